using GapFlight.Analysis.Reconstruction;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Web.Plots;
using GapFlight.Web.Verdicts;

namespace GapFlight.Web.Pages;

/// <summary>The report's plots of the reconstructed acceleration, or the reason why there are none.</summary>
internal sealed class RunSeries
{
    // About as many as a plot has pixels.
    private const int MostPoints = 1000;

    // 46 days at 1 Hz. This bounds the time that a longer run's report spends here.
    private const double MostSamples = 4e6;

    // Means over whole periods need no finer a series than this, which is solved several times faster.
    private const int CoarseNodesPerFlip = 16;

    public RunSeries(RunReader run, FlightSettings settings, TimeAccount account, ChartView view)
    {
        // The rest of the report is needed most when a run is too odd for this part.
        try
        {
            Charts = [.. Reconstruct(run, settings, account, view)];
            if (Charts.Count == 0)
                Problem = "There is none: the samples hold too few flips between usable dwells.";
        }
        catch (Exception problem)
        {
            Problem = $"It could not be reconstructed. {problem.Message}";
        }
    }

    public IReadOnlyList<Chart> Charts { get; } = [];

    public string? Problem { get; }

    private static IEnumerable<Chart> Reconstruct(
        RunReader run,
        FlightSettings settings,
        TimeAccount account,
        ChartView view
    )
    {
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        (double startS, double toS) = view.Window ?? (0, account.ToS);
        (double fromS, double recordedS) = LatestPart(account, startS, toS, MostSamples * stepS);
        double everyS = SpanFor(recordedS, stepS, settings.Sequence.PeriodS);
        var history = new SeriesHistory(everyS);
        var reconstruction = new ReconstructionSettings
        {
            NoiseY = settings.NoiseOf(0),
            NoiseZ = settings.NoiseOf(1),
            EveryS = everyS,
            StartS = 0,
            NodesPerFlip = everyS >= settings.Sequence.PeriodS ? CoarseNodesPerFlip : Cadence.FineNodesPerFlip,
        };
        var exclusions = new Exclusions(run.Notes);
        var reconstructor = new Reconstructor(reconstruction, point => history.Add(point));
        foreach (Sample sample in run.Samples(fromS).TakeWhile(sample => sample.TimeS <= toS))
            reconstructor.Add(exclusions.Apply(sample, stepS));
        reconstructor.Complete();
        string part = fromS > startS ? " Only the run's end is shown, and gapflight reconstruct gives it all." : "";
        view = view with { Window = (fromS, toS) };
        return history.Accelerations(view).Select(chart => chart with { Note = chart.Note + part });
    }

    /// <summary>The start and the length of the last part of the record. Outages do not count.</summary>
    private static (double FromS, double RecordedS) LatestPart(
        TimeAccount account,
        double fromS,
        double toS,
        double mostS
    )
    {
        double recordedS = 0;
        foreach (StoredProcess process in account.Processes.Reverse())
        {
            double startS = Math.Max(fromS, process.FromS);
            recordedS += Math.Max(0, Math.Min(toS, process.ToS) - startS);
            if (recordedS > mostS)
                return (startS + recordedS - mostS, mostS);
        }

        return (fromS, recordedS);
    }

    /// <summary>Whole steps, and in a long run whole periods, so that the flips do not beat with the points.</summary>
    private static double SpanFor(double recordedS, double stepS, double periodS)
    {
        double leastS = Math.Max(stepS, recordedS / MostPoints);
        double unitS = leastS > periodS / 4 ? periodS : stepS;
        return Math.Ceiling(leastS / unitS) * unitS;
    }
}
