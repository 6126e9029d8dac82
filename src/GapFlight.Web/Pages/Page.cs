using System.Text;
using System.Text.Json.Nodes;
using GapFlight.Web.Plots;
using static GapFlight.Web.Pages.Html;

namespace GapFlight.Web.Pages;

/// <summary>Builds one HTML file that needs nothing else.</summary>
internal sealed class Page(string title, string subtitle)
{
    private readonly StringBuilder body = new();
    private readonly List<Chart> charts = [];

    /// <summary>Ends a finished page with a line of text. No escaped text can hold the tag that is sought.</summary>
    public static string WithFooter(string page, string text) =>
        page.Insert(page.IndexOf("</main>", StringComparison.Ordinal), $"{Tag("p.detail.made-by", text)}");

    public Page Tiles(params IEnumerable<(string Label, string Value, string Detail)> tiles) =>
        Add(Tag("section.tiles", tiles.Select(Tile)));

    public Page Charts(IEnumerable<Chart> plots)
    {
        charts.AddRange(plots);
        return Add(Tag("section.charts", [("id", "charts")]));
    }

    public Page Table(string heading, string note, string[] columns, IReadOnlyCollection<string[]> rows)
    {
        Html table = Tag("table", rows.Select(row => Row("td", row)).Prepend(Row("th", columns)));
        return Card(heading, note, rows.Count == 0 ? "" : Scrolling("div", table));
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
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            {Tag("title", title)}
            <style>{EmbeddedAssets.Find("uPlot.min.css")}{EmbeddedAssets.Find("style.css")}</style>
            <style>{EmbeddedAssets.Find("report.css")}</style>
            </head>
            <body>
            <header><div>{Tag("h1", title)}{Tag("p.detail", subtitle)}</div></header>
            <main>{body}</main>
            <script>/* {EmbeddedAssets.Find("uPlot.LICENSE")} */{EmbeddedAssets.Find("uPlot.iife.min.js")}</script>
            <script>{EmbeddedAssets.Find("times.js")}{EmbeddedAssets.Find("axes.js")}</script>
            <script>{EmbeddedAssets.Find("marks.js")}{EmbeddedAssets.Find("charts.js")}
            showCharts(document.getElementById("charts"), {ChartsJson});</script>
            <script>{EmbeddedAssets.Find("timeline.js")}</script>
            </body>
            </html>

            """;

    // The default encoder escapes "<", so no text in a chart can end the script.
    private string ChartsJson => new JsonArray([.. charts.Select(chart => chart.ToJson())]).ToJsonString();

    private static Html Tile((string Label, string Value, string Detail) tile) =>
        Tag("div.card.tile", Tag("h2", tile.Label), Tag("p.value", tile.Value), Tag("p.detail", tile.Detail));

    private static Html Row(string cellTag, string[] cells) => Tag("tr", cells.Select(cell => Tag(cellTag, cell)));

    private static Html Scrolling(string element, Html content) =>
        Tag($"{element}.scroll", [("tabindex", "0")], content);
}
