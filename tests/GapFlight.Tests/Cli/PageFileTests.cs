using System.Net;

namespace GapFlight.Tests.Cli;

/// <summary>Where a page may be written, and what it repeats of the terminal.</summary>
public sealed class PageFileTests : Workspace
{
    [Theory]
    [InlineData("fig.png")]
    [InlineData("fig.PDF")]
    [InlineData("fig.svg")]
    [InlineData("fig.csv")]
    public void ANameThatPromisesAnotherFormatIsRefused(string name)
    {
        AssertRefused(Try("design", "--plot", At(name)), At("fig.html"), "SVG");
        AssertRefused(Try("report", Fly("run", "1min"), "--out", At(name)), At("fig.html"));
        Assert.False(File.Exists(At(name)));
    }

    [Fact]
    public void OnlyAPageOfOursIsOverwritten()
    {
        const string Own = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<title>GapFlight and me</title>\n";
        AssertRefused(Try("design", "--plot", Write("mine.html", Own)), "not overwritten");
        Assert.Equal(Own, File.ReadAllText(At("mine.html")));
        Run("design", "--plot", At("page"));
        Run("report", Fly("run", "1min"), "--out", At("page"));
        Assert.Contains("<title>GapFlight report", File.ReadAllText(At("page")), StringComparison.Ordinal);
    }

    [Fact]
    public void APageRepeatsEveryWarningOfTheTerminal()
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, 2000)
            .Select(second => $"{second},{(second / 100 % 2 == 0 ? 1 : -1) + (0.01 * random.NextDouble())}");
        string table = Write("steps.csv", string.Join('\n', rows.Prepend("t_s,m_y")));
        string[] warnings =
        [
            .. Run("reconstruct", table, "--json", "--plot", At("series.html"))
                .Error.Split('\n')
                .Where(line => line.StartsWith("warning: ", StringComparison.Ordinal))
                .Select(line => line["warning: ".Length..]),
        ];
        Assert.Contains(warnings, text => text.Contains("sign of the result is not known", StringComparison.Ordinal));
        string page = WebUtility.HtmlDecode(File.ReadAllText(At("series.html")));
        Assert.All(warnings, text => Assert.Contains($"<li>{text}</li>", page, StringComparison.Ordinal));
    }
}
