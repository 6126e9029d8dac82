using GapFlight.Analysis.Calibration;
using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of calibrate.</summary>
internal static class CalibrationPage
{
    public static Page Of(TumbleStudy study, string input, string profile)
    {
        static double Degrees(VisitResidual visit) => double.RadiansToDegrees(visit.AngleRad);
        Chart before = Residuals(study.Axes, study.ResidualsBefore, "angle", "degrees", Degrees) with
        {
            Id = "residuals-before",
            Title = "Residuals before the fit",
            Note = "One point a dwell, less a perfect sensor's reading and the mean bias.",
        };
        Chart after = Residuals(study.Axes, study.Residuals, "angle", "degrees", Degrees) with
        {
            Note = "One point a dwell, less the fit and the drift. A curve is an error that the model lacks.",
        };
        Chart inTime = Residuals(study.Axes, study.Residuals, "time", "s", visit => visit.TimeS) with
        {
            Note = "A curve here is a wandering bias, which the sigmas allow for.",
        };
        return new Page($"calibration: {input}", "From a tumble under gravity.")
            .Charts([before, after, inTime])
            .Listing("Profile", profile);
    }

    private static Chart Residuals(
        int[] axes,
        IEnumerable<VisitResidual> residuals,
        string against,
        string xUnit,
        Func<VisitResidual, double> x
    )
    {
        VisitResidual[] visits = [.. residuals.OrderBy(x)];
        (double scale, string unit) = Chart.UnitFor(visits.SelectMany(visit => (double[])[visit.YMps2, visit.ZMps2]));
        Series Points(int axis) =>
            new(
                $"{"yz"[axis]}",
                visits.Select(visit => (axis == 0 ? visit.YMps2 : visit.ZMps2) / scale),
                axis,
                LineStyle.Points
            );
        return new Chart(
            $"residuals-{against}",
            $"Residuals against {against}",
            $"{against} ({xUnit})",
            $"residual ({unit})",
            visits.Select(x),
            [.. axes.Select(Points)]
        );
    }
}
