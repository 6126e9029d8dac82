using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of reconstruct.</summary>
internal static class SeriesPage
{
    public static string Of(SeriesHistory history, string input, string figures) =>
        new Page("GapFlight reconstruction", input).Charts(history.Charts()).Listing("Figures", figures).ToString();
}
