using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of reconstruct.</summary>
internal static class SeriesPage
{
    public static Page Of(SeriesHistory history, ChartView view, string input, string figures) =>
        new Page($"reconstruction: {input}", "The acceleration at every sample time, free of bias.")
            .Charts(history.Charts(view))
            .Listing("Figures", figures);
}
