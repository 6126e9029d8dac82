using GapFlight.Analysis.Reconstruction;
using GapFlight.Cli.Tables;
using GapFlight.Host;
using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Web.Plots;

namespace GapFlight.Cli.Reconstruct;

/// <summary>Streams a run or a table through the reconstruction.</summary>
/// <param name="everyS">The length of the spans to average over, or null for every sample.</param>
/// <param name="startS">When a span starts, on the record's clock. Null for the start of its first period.</param>
internal sealed class ReconstructSession(SampleSource source, double? everyS, decimal? startS, Terminal terminal)
{
    public SeriesSummary Run(TextWriter csv)
    {
        if (startS is not null && everyS is null)
            throw new InputException("--start says where the spans of --every start, so it needs --every.");
        source.WarnIfRecalibrated("reconstruct", terminal);
        var history = new SeriesHistory(everyS);
        void Write(SeriesPoint point)
        {
            if (history.IsEmpty)
                SeriesTable.WriteHeader(csv);
            history.Add(point);
            SeriesTable.Write(csv, point with { TimeS = point.TimeS + source.OriginS });
        }

        PositionedSamples? positions = source.FindPositions(periodS: null, terminal);
        var reconstructor = new Reconstructor(Settings(positions?.Dwells), Write);
        ReconstructionTotals totals = Reconstruct(reconstructor, source.Samples(positions));
        foreach (string warning in positions?.Warnings() ?? [])
            terminal.Warn(warning);
        if (totals.CoveredS == 0)
            throw new InputException($"{source.Name}: {WhyNothing(totals)}");
        return new SeriesSummary(totals, history, source.OriginS, everyS);
    }

    private string WhyNothing(ReconstructionTotals totals)
    {
        string cause =
            $"its {totals.Samples} sample(s) hold no two flips between usable dwells, "
            + "so signal and bias cannot be told apart.";
        if (totals.Saturated > 0)
            return $"{cause} {totals.Saturated} of them lie at the sensor's range.";
        if (totals.Askew > 0)
            return $"{cause} With one axis, only dwells near 0 and 180 degrees count. Check --angle-unit.";
        string advice = source.Table is null ? "" : " Check --angle, --angle-unit and --valid.";
        return $"{cause}{advice} For a sensor at rest, use gapflight characterize.";
    }

    private ReconstructionSettings Settings(DwellRule? dwells) =>
        new()
        {
            Axes = source.Axes,
            DwellsFromAngle = dwells,
            NoiseY = source.Settings.NoiseOf(0),
            NoiseZ = source.Settings.NoiseOf(1),
            EveryS = everyS,
            StartS = startS is { } givenS ? source.FromOrigin(givenS) : FlownStartS(),
        };

    private double? FlownStartS() => source.Run?.Grids() is [var first, ..] ? first.StartS : null;

    private ReconstructionTotals Reconstruct(Reconstructor reconstructor, IEnumerable<Sample> samples)
    {
        try
        {
            foreach (Sample sample in samples)
                reconstructor.Add(sample);
            return reconstructor.Complete();
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"{source.Name}: {problem.Message}");
        }
    }
}
