using System.Collections.Concurrent;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GapFlight.Cli;

/// <summary>Results go to <paramref name="Out"/>, and progress and warnings to <paramref name="Error"/>.</summary>
/// <param name="IsInteractive">Whether a person is watching the progress.</param>
/// <param name="OutIsScreen">Whether results go to a screen, and not to a file or pipe.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false, bool OutIsScreen = false)
{
    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Null unless a person can type answers.</summary>
    public TextReader? In { get; init; }

    /// <summary>Of the verb that is running. Each JSON result and each page states it.</summary>
    public Provenance? Provenance { get; init; }

    /// <summary>Those of the verb that is running, which its page repeats.</summary>
    public ConcurrentQueue<string> Warnings { get; init; } = [];

    /// <summary>The same as <see cref="Error"/>, except that a write that fails throws.</summary>
    public TextWriter Log { get; private init; } = Error;

    /// <summary>Its output is buffered. Flush it where a failure to write can still become a message.</summary>
    public static Terminal OfThisProcess()
    {
        var output = new StreamWriter(new AbandonableStream(Console.OpenStandardOutput()), bufferSize: 1 << 16)
        {
            NewLine = "\n",
        };
        var errors = new StreamWriter(new AbandonableStream(Console.OpenStandardError())) { AutoFlush = true };

        // In a log each message stays on one line, where a search finds it whole.
        TextWriter log = TextWriter.Synchronized(Console.IsErrorRedirected ? errors : new WrappingWriter(errors));
        bool canAsk = !Console.IsInputRedirected && !Console.IsErrorRedirected;
        return new Terminal(output, new ForgivingWriter(log), !Console.IsErrorRedirected, !Console.IsOutputRedirected)
        {
            Log = log,
            In = canAsk ? Console.In : null,
        };
    }

    public static void WriteJson(TextWriter writer, JsonNode node) => writer.WriteLine(node.ToJsonString(Indented));

    public void Warn(string text)
    {
        Warnings.Enqueue(text);
        Error.WriteLine($"warning: {text}");
    }

    public void WriteJson(JsonNode node)
    {
        if (node is JsonObject result && Provenance is not null)
            result["provenance"] = Provenance.ToJson();
        WriteJson(Out, node);
    }
}
