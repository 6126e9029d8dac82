using GapFlight.Analysis.Calibration;
using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of calibrate.</summary>
internal static class CalibrationPage
{
    public static string Of(TumbleStudy study, string input, string profile) =>
        new Page("GapFlight calibration", input)
            .Charts([
                Residuals(study, "angle", "degrees", visit => double.RadiansToDegrees(visit.AngleRad)) with
                {
                    Note = "One point a dwell, less the fit and the drift. A curve is an error that the model lacks.",
                },
                Residuals(study, "time", "s", visit => visit.TimeS) with
                {
                    Note = "A curve here is a wandering bias, which the sigmas allow for.",
                },
            ])
            .Listing("Profile", profile)
            .ToString();

    private static Chart Residuals(TumbleStudy study, string against, string xUnit, Func<VisitResidual, double> x)
    {
        VisitResidual[] visits = [.. study.Residuals.OrderBy(x)];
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
            [.. study.Axes.Select(Points)]
        );
    }
}
