using GapFlight.Analysis.Reconstruction;
using GapFlight.Ground.Periods;
using GapFlight.Ground.Sources;
using GapFlight.Science;
using GapFlight.Science.Text;
using Finding = GapFlight.Analysis.Systematics.Finding;
using SystematicKind = GapFlight.Analysis.Systematics.SystematicKind;

namespace GapFlight.Ground;

/// <summary>The acceleration at every sample time, free of bias and bridged through the flips.</summary>
public sealed class Reconstruction
{
    private readonly IReadOnlyList<Finding> findings;
    private readonly bool keepsJumping;

    private Reconstruction(ReconstructionTotals totals, SideSearch search)
    {
        Totals = totals;
        (findings, keepsJumping) = search.Result();
    }

    /// <summary>The mean acceleration along Y. NaN for an axis that the record lacks.</summary>
    public Estimate MeanYMps2 => Totals.Mean(0);

    /// <summary>The mean acceleration along Z. NaN for an axis that the record lacks.</summary>
    public Estimate MeanZMps2 => Totals.Mean(1);

    /// <summary>The integral of the acceleration along Y over <see cref="UsedTimeS"/>.</summary>
    public Estimate VelocityChangeYMps => Totals.VelocityChange(0);

    /// <summary>The integral of the acceleration along Z over <see cref="UsedTimeS"/>.</summary>
    public Estimate VelocityChangeZMps => Totals.VelocityChange(1);

    /// <summary>The time that has values.</summary>
    public double UsedTimeS => Totals.CoveredS;

    /// <summary>What the series leaves out or does not follow.</summary>
    public IReadOnlyList<string> Warnings => [.. Emptiness(), .. Doubts()];

    internal ReconstructionTotals Totals { get; }

    /// <summary>Streams the series, and returns what it comes to.</summary>
    /// <param name="recording">Of a sensor that flips.</param>
    /// <param name="pointMade">Receives the points in order.</param>
    /// <param name="everyS">Set to get the mean over each span of this length, and not every sample.</param>
    /// <param name="startS">When one such span starts, on the record's own clock. Null for its first period.</param>
    /// <exception cref="InputException">The record cannot be read, or holds too few flips.</exception>
    public static Reconstruction Of(
        Recording recording,
        Action<SeriesPoint> pointMade,
        double? everyS = null,
        decimal? startS = null
    )
    {
        ArgumentNullException.ThrowIfNull(recording);
        ArgumentNullException.ThrowIfNull(pointMade);
        if (everyS is <= 0 or double.NaN or double.PositiveInfinity)
            throw new InputException($"{Setting.EveryS} {everyS}: a positive number is needed.");
        if (startS is not null && everyS is null)
        {
            throw new InputException(
                $"{Setting.StartS} says where the spans of {Setting.EveryS} start, so it needs {Setting.EveryS}."
            );
        }

        recording.WarnIfCalibrationIsIdle("reconstruct");
        SamplePass pass = recording.Begin();
        var settings = new ReconstructionSettings
        {
            Axes = recording.Axes,
            DwellsFromAngle = pass.Dwells,
            NoiseY = recording.Settings.NoiseOf(0),
            NoiseZ = recording.Settings.NoiseOf(1),
            EveryS = everyS,
            StartS = startS is { } givenS ? recording.FromOrigin(givenS) : FlownStartS(recording),
        };
        using var search = new SideSearch(recording);
        ReconstructionTotals totals = Solve(new Reconstructor(settings, pointMade), recording, pass, search);
        recording.WarnOf(pass.Doubts());
        return totals.CoveredS == 0
            ? throw new InputException($"{recording.Name}: {WhyNothing(totals, recording)}")
            : new Reconstruction(totals, search);
    }

    /// <summary>A fault is noticed some time after it begins, so none of its period's samples is trusted.</summary>
    private static IEnumerable<Sample> WithoutFaults(Recording recording, SamplePass pass)
    {
        IEnumerable<PeriodResult> periods = (recording as StoredRun)?.Reader.Periods() ?? [];
        var faulty = new Queue<PeriodResult>(periods.Where(period => (period.Flags & PeriodFlags.Fault) != 0));
        foreach (Sample sample in recording.Settled(pass))
        {
            while (faulty.TryPeek(out PeriodResult? past) && past.EndS <= sample.TimeS)
                faulty.Dequeue();
            bool isInFault = faulty.TryPeek(out PeriodResult? next) && next.StartS <= sample.TimeS;
            bool isDoubted = isInFault && sample.Status == SampleStatus.Valid;
            yield return isDoubted ? sample with { Status = SampleStatus.Faulty } : sample;
        }
    }

    private static double? FlownStartS(Recording recording) =>
        (recording as StoredRun)?.Reader.Grids() is [var first, ..] ? first.StartS : null;

    private static ReconstructionTotals Solve(
        Reconstructor reconstructor,
        Recording recording,
        SamplePass pass,
        SideSearch search
    )
    {
        try
        {
            foreach (Sample sample in WithoutFaults(recording, pass))
            {
                reconstructor.Add(sample);
                search.Reach(sample.TimeS);
            }

            return reconstructor.Complete();
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"{recording.Name}: {problem.Message}");
        }
    }

    private static string WhyNothing(ReconstructionTotals totals, Recording recording)
    {
        string cause =
            $"its {totals.Samples} sample(s) hold no two flips between usable dwells, "
            + "so signal and bias cannot be told apart.";
        if (totals.Saturated > 0)
            return $"{cause} {totals.Saturated} of them lie at the sensor's range.";
        if (totals.Askew > 0)
            return $"{cause} With one axis, only dwells near 0 and 180 degrees count. Check {Setting.AngleUnit}.";
        string advice =
            recording is StoredRun ? "" : $" Check {Setting.Angle}, {Setting.AngleUnit} and {Setting.Valid}.";
        return $"{cause}{advice} For a sensor at rest, use gapflight characterize.";
    }

    internal IEnumerable<string> Emptiness()
    {
        if (Totals.Faulty > 0)
            yield return $"{Totals.Faulty} sample(s) of periods with a fault were left out.";
        double uncoveredS = Totals.ToS - Totals.FromS - Totals.CoveredS;
        if (uncoveredS > Totals.ResolutionS)
        {
            yield return $"{Durations.Format(uncoveredS)} of the record is left empty. "
                + "There the samples are missing or unusable for too long, or no flip tells signal from bias.";
        }
    }

    internal IEnumerable<string> Doubts()
    {
        foreach (IGrouping<SystematicKind, Finding> alike in findings.GroupBy(finding => finding.Kind))
        {
            Finding largest = alike.MaxBy(finding => finding.SizeMps2)!;
            yield return $"{largest.ShortCause} puts up to {Figures.Of(largest.SizeMps2, digits: 2)} into the "
                + "series, which sigma leaves out. gapflight demod gives the remedy.";
        }

        if (keepsJumping)
        {
            yield return "The readings keep jumping. If the bias does that, the series takes a part for signal, and "
                + "its sigma can be several times too small. gapflight demod gives periods whose sigma covers it.";
        }

        if (Totals.Saturated > 0)
        {
            yield return $"{Totals.Saturated} sample(s) at the sensor's range were left out. "
                + "If the acceleration itself drove them there, the series misses its peaks.";
        }

        if (Totals.Askew > 0)
            yield return $"{Totals.Askew} sample(s) far from 0 and 180 degrees were left out, as they need both axes.";
        if (double.IsNaN(Totals.Axes[0].VelocityMps + Totals.Axes[1].VelocityMps))
        {
            yield return "With one axis a pointing error cannot be corrected: "
                + "sin(angle) times the other component stays in the result.";
        }

        for (int axis = 0; axis < 2; axis++)
        {
            if (Totals.Axes[axis].UnresolvedS > 0)
            {
                yield return $"For {Durations.Format(Totals.Axes[axis].UnresolvedS)}, {"YZ"[axis]} holds more fast "
                    + "scatter than the sensor's noise explains. The series does not follow it, and sigma includes it.";
            }
        }
    }
}
