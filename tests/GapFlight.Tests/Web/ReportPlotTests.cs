using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Web.Pages;
using GapFlight.Web.Plots;
using GapFlight.Web.Verdicts;

namespace GapFlight.Tests.Web;

public sealed class ReportPlotTests : Workspace
{
    [Fact]
    public void TheAllanDeviationReachesAcrossNoHoleAndMixesNoLengths()
    {
        // Neighbours differ by 2 nm/s², for a deviation of √2. The level jumps at each kind of hole.
        static PeriodResult Period(int index, double levelMps2, double lengthS = 600, PeriodFlags flags = 0)
        {
            var axis = new AxisResult(levelMps2 + (index % 2 == 0 ? 1e-9 : -1e-9), 1e-9, 0, 0);
            return new(index, index * 600, (index * 600) + lengthS, 400, axis, axis, flags, PeriodNotes.None);
        }

        Chart chart = NoiseCharts.Allan([
            .. Enumerable.Range(0, 6).Select(index => Period(index, 0)),
            Period(6, 0, flags: PeriodFlags.Fault),
            .. Enumerable.Range(7, 6).Select(index => Period(index, 1e-6)),
            .. Enumerable.Range(20_000, 6).Select(index => Period(index, 2e-6)),
            .. Enumerable.Range(20_006, 6).Select(index => Period(index, 3e-6, lengthS: 300)),
        ]);
        Assert.Equal([600, 1200], chart.X);
        Assert.Equal("nm/s²", chart.YLabel);
        Assert.Equal(Math.Sqrt(2), chart.Series[0].Values.First(), 1e-6);
        Assert.Equal(0, chart.Series[0].Values.Last(), 1e-6);
    }

    [Fact]
    public void TheReconstructedAccelerationFollowsTheTruthAndLeavesOutWhatWasLost()
    {
        string[] sine = ["sim.signal.kind=sinusoid", "sim.signal.period_s=3600", "sim.signal.amplitude_y_mps2=5e-9"];
        string run = Fly("run", "3h", [.. sine, "--commands", Write("script", "1h stop\n2h start")]);
        using var reader = new RunReader(run);
        FlightSettings settings = Profile.Of(reader).Flight;
        Chart chart = new RunSeries(reader, settings, new TimeAccount(reader, settings), new()).Charts[0];
        Assert.Equal("from its mean (nm/s²)", chart.YLabel);
        (double TimeS, double Value)[] points = [.. chart.X.Zip(chart.Series[0].Values)];
        Assert.DoesNotContain(points, point => point.TimeS is > 3700 and < 7100 && double.IsFinite(point.Value));
        (double TimeS, double Value)[] known = [.. points.Where(point => double.IsFinite(point.Value))];
        Assert.InRange(known.Length, 0.6 * points.Length, 0.7 * points.Length);
        Assert.All(known, point => Assert.Equal(5 * double.SinPi(point.TimeS / 1800), point.Value, 0.3));
    }

    [Fact]
    public void AFailureToReconstructDoesNotLoseTheReport()
    {
        // Samples a hundred times further apart than the profile says are more than the series' spans can take.
        string run = Fly("run", "1200");
        RunDatabase.Query(run, "DELETE FROM samples WHERE CAST(t_s AS INTEGER) % 100 <> 99");
        string page = Run("report", run).Output;
        Assert.Contains("It could not be reconstructed. Spans of", page, StringComparison.Ordinal);
        Assert.Contains("Mean along Y", page, StringComparison.Ordinal);
    }
}
