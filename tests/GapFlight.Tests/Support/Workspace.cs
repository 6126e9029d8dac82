using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GapFlight.Cli;

namespace GapFlight.Tests.Support;

/// <summary>A scratch folder, and the command line run inside this process.</summary>
public abstract class Workspace : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("gapflight-test-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Write(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    private protected static Outcome Try(params string[] args)
    {
        using StringWriter output = new();
        using StringWriter error = new();
        int code = App.Run(args, new Terminal(output, TextWriter.Synchronized(error)));
        return new Outcome(code, output.ToString(), error.ToString());
    }

    private protected static Outcome Run(params string[] args)
    {
        Outcome outcome = Try(args);
        Assert.True(outcome.Code == 0, $"exit {outcome.Code}: {outcome.Error}{outcome.Output}");
        return outcome;
    }

    /// <summary>Checks for exit 2 and a one-line message that holds each of these.</summary>
    private protected static void AssertRefused(Outcome outcome, params string[] mentions)
    {
        Assert.True(outcome.Code == 2, $"exit {outcome.Code}: {outcome.Error}");
        string message = Assert.Single(outcome.Error.Split('\n'), line =>
            line.StartsWith("error: ", StringComparison.Ordinal)
        );
        Assert.All(mentions, mention => Assert.Contains(mention, message, StringComparison.Ordinal));
    }

    /// <summary>Flies into a folder of this name. Arguments with an equals sign are profile keys.</summary>
    protected string Fly(string name, string duration, params string[] more)
    {
        Run(["run", "--out", At(name), "--duration", duration, .. Keys(more)]);
        return At(name);
    }

    protected static string[] Keys(params string[] args) =>
        [.. args.SelectMany(arg => arg.Contains('=') ? ["--set", arg] : new[] { arg })];
}

internal sealed record Outcome(int Code, string Output, string Error)
{
    public Table Table => new(Output);

    /// <summary>A table of periods without the three columns that export appends, as periods.csv has it.</summary>
    public string AsFlown => Regex.Replace(Output, @"(,[^,\n]*){3}\n", "\n");

    public JsonNode Json => JsonNode.Parse(Output)!;

    public double this[string key] => (double)Json[key]!;
}

/// <summary>Plain CSV, read without the product's own reader.</summary>
internal sealed class Table(string text)
{
    private readonly string[][] rows =
    [
        .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')),
    ];

    public int Count => rows.Length - 1;

    public double[] this[string column] =>
        [
            .. Text(column)
                .Select(cell => cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture)),
        ];

    public static Table Load(params string[] path) => new(File.ReadAllText(Path.Combine(path)));

    public string[] Text(string column) => [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], column)])];
}
