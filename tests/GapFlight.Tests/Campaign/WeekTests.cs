using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Science;
using Xunit.Abstractions;

namespace GapFlight.Tests.Campaign;

/// <summary>Each shipped emulated bench, with its imperfections. tests/week.sh flies the whole week.</summary>
public class WeekTests(ITestOutputHelper output)
{
    private const string RatedElliptec = "emulated-elliptec emulator.scatter_counts=20 emulator.dead_band_counts=12";

    /// <summary>GAPFLIGHT_WEEK_HOURS says for how long.</summary>
    [Theory]
    [InlineData("emulated-elliptec")]
    [InlineData(RatedElliptec)]
    [InlineData("emulated-amc")]
    [InlineData("emulated-iio")]
    [InlineData("emulated-bench")]
    [Trait("Speed", "Slow")]
    public void ABenchKeepsItsPeriodsAndStaysOutOfSafeMode(string bench)
    {
        int hours = int.Parse(Environment.GetEnvironmentVariable("GAPFLIGHT_WEEK_HOURS") ?? "1", null);
        using TestFlight flight = new TestFlight(bench).RunTo((3600.0 * hours) + 5);
        int due = (int)(3600 * hours / flight.Profile.Flight.Sequence.PeriodS);
        int kept = flight.Periods.Count(period => period.Flags == PeriodFlags.None);
        int retried = flight.Periods.Count(period => period.Notes.HasFlag(PeriodNotes.Retried));
        var flags = flight.Periods.Where(period => period.Flags != PeriodFlags.None).CountBy(period => period.Flags);
        var faults = flight.Events.Where(happened => happened.Id >= EventId.StageStalled).CountBy(e => e.Id);
        output.WriteLine($"{bench}: kept {kept} of {due} periods in {hours} h, {retried} of them with a retry.");
        output.WriteLine($"Flags: {string.Join(' ', flags)}. Faults: {string.Join(' ', faults)}.");
        output.WriteLine($"Scatter over sigma: {ScatterOverSigma(flight, 0):F2}, {ScatterOverSigma(flight, 1):F2}.");

        // Now and then a landing passes for a step. In a short flight, one such period is already more than 1 %.
        int mayLose = Math.Min(1, flight.Periods.Count(period => period.Flags == PeriodFlags.BiasStep));
        Assert.InRange(due - kept, 0, Math.Max(mayLose, 0.01 * due));
        Assert.DoesNotContain(flight.Events, happened => happened.Response == Response.Safe);
        Assert.DoesNotContain(flight.Periods, period => period.Notes.HasFlag(PeriodNotes.SamplesLost));
        Assert.False(flight.Model.Stage.CableStrained);
    }

    /// <summary>About the mean error, which is the bearing's false tilt.</summary>
    private static double ScatterOverSigma(TestFlight flight, int axis)
    {
        PeriodResult[] kept = [.. flight.Periods.Where(period => period.Flags == PeriodFlags.None)];
        double ErrorMps2(PeriodResult period) => period[axis].MeanMps2 - flight.Truth.Of(period.Index)[axis];
        double falseMps2 = kept.Average(ErrorMps2);
        return kept.Select(period => (ErrorMps2(period) - falseMps2) / period[axis].SigmaMps2).Rms();
    }
}
