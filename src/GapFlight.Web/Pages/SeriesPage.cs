using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of reconstruct.</summary>
internal static class SeriesPage
{
    public static string Of(SeriesHistory history, ChartView view, string input, string figures) =>
        new Page("GapFlight reconstruction", input).Charts(history.Charts(view)).Listing("Figures", figures).ToString();
}
