using System.Text;
using System.Text.Json.Nodes;
using GapFlight.Web.Plots;
using Microsoft.AspNetCore.StaticFiles;
using static GapFlight.Web.Pages.Html;

namespace GapFlight.Web.Pages;

/// <summary>Builds one HTML file that needs nothing else.</summary>
/// <param name="title">Follows the product's name.</param>
internal sealed class Page(string title, string subtitle)
{
    private const string Head = """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        """;

    private static readonly string[] Scripts =
        ["times.js", "axes.js", "marks.js", "readout.js", "figure.js", "charts.js", "timeline.js"];

    private readonly StringBuilder body = new();
    private readonly List<Chart> charts = [];

    /// <summary>What the terminal was told as the result was made. It is shown first.</summary>
    public IReadOnlyCollection<string> Warnings { get; set; } = [];

    public string Footer { get; set; } = "";

    /// <summary>Whether a text begins as the pages of every release do, and so is nobody's own work.</summary>
    public static bool IsOurs(TextReader text)
    {
        string opening = $"{Head}\n<title>GapFlight ";
        char[] found = new char[opening.Length];
        return text.ReadBlock(found) == found.Length && opening.AsSpan().SequenceEqual(found);
    }

    /// <summary>Whether other programs would take a file of this name for something that a page is not.</summary>
    public static bool IsNameOfOtherFormat(string path) =>
        new FileExtensionContentTypeProvider().TryGetContentType(path, out string? type) && type != "text/html";

    public Page Tiles(params IEnumerable<(string Label, string Value, string Detail)> tiles) =>
        Add(Tag("section.tiles", tiles.Select(Tile)));

    public Page Charts(IEnumerable<Chart> plots)
    {
        charts.AddRange(plots);
        return Add(Tag("section.charts", [("id", "charts")]));
    }

    public Page Table(string heading, string note, string[] columns, IReadOnlyCollection<string[]> rows) =>
        Card(heading, note, TableOf(columns, rows));

    /// <summary>A table that the reader opens or closes.</summary>
    public Page Folded(string heading, string note, string[] columns, IReadOnlyCollection<string[]> rows, bool isOpen)
    {
        Html[] content = [Tag("summary", Tag("h2", heading)), Tag("p.detail", note), TableOf(columns, rows)];
        return Add(Tag("details.card", isOpen ? [("open", "")] : [], content));
    }

    public Page Card(string heading, string note, params IEnumerable<Html> content) =>
        Add(Tag("section.card", [Tag("h2", heading), Tag("p.detail", note), .. content]));

    public Page Listing(string heading, string text) =>
        Add(Tag("section.card", Tag("h2", heading), Scrolling("pre", text)));

    public Page Add(Html html)
    {
        body.Append(html).Append('\n');
        return this;
    }

    public override string ToString() =>
        $"""
            {Head}
            {Tag("title", $"GapFlight {title}")}
            <style>{EmbeddedAssets.Find("uPlot.min.css")}{EmbeddedAssets.Find("style.css")}</style>
            <style>{EmbeddedAssets.Find("report.css")}</style>
            </head>
            <body>
            <header><div>{Tag("h1", $"GapFlight {title}")}{Tag("p.detail", subtitle)}</div></header>
            <main>{WarningCard}{body}{Tag("p.detail.made-by", Footer)}</main>
            <script>/* {EmbeddedAssets.Find("uPlot.LICENSE")} */{EmbeddedAssets.Find("uPlot.iife.min.js")}</script>
            <script>{string.Concat(Scripts.Select(EmbeddedAssets.Find))}
            showCharts(document.getElementById("charts"), {ChartsJson});</script>
            </body>
            </html>

            """;

    // The default encoder escapes "<", so no text in a chart can end the script.
    private string ChartsJson => new JsonArray([.. charts.Select(chart => chart.ToJson())]).ToJsonString();

    private Html WarningCard =>
        Warnings.Count == 0
            ? ""
            : Tag("section.card.warnings", Tag("h2", "Warnings"), Tag("ul", Warnings.Select(text => Tag("li", text))));

    private static Html TableOf(string[] columns, IReadOnlyCollection<string[]> rows) =>
        rows.Count == 0
            ? ""
            : Scrolling("div", Tag("table", rows.Select(row => Row("td", row)).Prepend(Row("th", columns))));

    private static Html Tile((string Label, string Value, string Detail) tile) =>
        Tag("div.card.tile", Tag("h2", tile.Label), Tag("p.value", tile.Value), Tag("p.detail", tile.Detail));

    private static Html Row(string cellTag, string[] cells) => Tag("tr", cells.Select(cell => Tag(cellTag, cell)));

    private static Html Scrolling(string element, Html content) =>
        Tag($"{element}.scroll", [("tabindex", "0")], content);
}
