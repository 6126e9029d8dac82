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

        Assert.InRange(kept, 0.99 * due, due);
        Assert.DoesNotContain(flight.Events, happened => happened.Response == Response.Safe);
        Assert.DoesNotContain(flight.Periods, period => period.Notes.HasFlag(PeriodNotes.SamplesLost));
        Assert.False(flight.Model.Stage.CableStrained);
    }
}
