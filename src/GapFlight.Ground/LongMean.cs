using GapFlight.Analysis.Periods;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Ground;

/// <summary>The mean and the velocity change over the periods that carry no flag.</summary>
public sealed class LongMean
{
    private static readonly Estimate Unknown = new(double.NaN, double.NaN);

    private LongMean(PeriodStudy study) => Study = study;

    /// <summary>The mean acceleration along Y. NaN for an axis that the record lacks.</summary>
    public Estimate MeanYMps2 => Study.Axes[0]?.Mean.Mean(0) ?? Unknown;

    /// <summary>The mean acceleration along Z. NaN for an axis that the record lacks.</summary>
    public Estimate MeanZMps2 => Study.Axes[1]?.Mean.Mean(1) ?? Unknown;

    /// <summary>The integral of the acceleration along Y over <see cref="UsedTimeS"/>.</summary>
    public Estimate VelocityChangeYMps => Study.Axes[0]?.Mean.VelocityChange(0) ?? Unknown;

    /// <summary>The integral of the acceleration along Z over <see cref="UsedTimeS"/>.</summary>
    public Estimate VelocityChangeZMps => Study.Axes[1]?.Mean.VelocityChange(1) ?? Unknown;

    /// <summary>How many periods count.</summary>
    public long PeriodsUsed => Study.AnyMean.Used;

    /// <summary>How many are flagged, and left out.</summary>
    public long PeriodsFlagged => Study.AnyMean.LeftOut;

    /// <summary>The length of the periods that count.</summary>
    public double UsedTimeS => Study.AnyMean.UsedTimeS;

    /// <summary>What casts doubt on the mean.</summary>
    public IReadOnlyList<string> Warnings => [.. Doubts()];

    internal PeriodStudy Study { get; }

    /// <summary>Averages periods as <c>gapflight analyze</c> does, with the correlations between them.</summary>
    /// <param name="periods">In rising order.</param>
    /// <param name="source">Its noise model, if it has one, gives the correlations. Otherwise the data do.</param>
    /// <exception cref="ArgumentException">No period can be used, or they are out of order.</exception>
    public static LongMean Of(IReadOnlyList<PeriodResult> periods, Recording? source = null)
    {
        ArgumentNullException.ThrowIfNull(periods);
        if (periods.Skip(1).Zip(periods, (later, earlier) => later.Index <= earlier.Index).Contains(true))
            throw new ArgumentException("The periods must come from one record, in rising order.");
        return MeasuredWith(source is { HasProfile: true } ? source.Settings : null, periods);
    }

    /// <summary>From the first period that counts to the last, with the holes between them bridged.</summary>
    internal (Estimate VelocityMps, double HolesS) WholeSpan(int axis)
    {
        if (Study.Axes[axis] is not { } study)
            return (Unknown, 0);
        IEnumerable<Piece> pieces = Study
            .Periods.Where(period => period.Flags == PeriodFlags.None)
            .Select(period => new Piece(period.StartS, period.EndS, period[axis].MeanMps2, period[axis].SigmaMps2));
        var bridge = new HoleBridge([.. pieces]);
        return (bridge.Whole(study.Mean.VelocityChange(axis)), bridge.HolesS);
    }

    internal static LongMean MeasuredWith(FlightSettings? settings, IReadOnlyList<PeriodResult> periods) =>
        new(new PeriodStudy(periods, settings is null ? null : OriginOf(settings)));

    private static PeriodOrigin OriginOf(FlightSettings settings) =>
        new(
            settings.Sequence.PeriodS,
            settings.Sequence.BuildPattern,
            settings.Noise is null ? null : axis => settings.Predict(axis)!.Correlations
        );

    private IEnumerable<string> Doubts()
    {
        for (int axis = 0; axis < 2 && Study.SinusoidHz is null; axis++)
        {
            if (Study.Axes[axis]?.Scatter is { ExceedsNoise: true } scatter)
            {
                yield return $"On {"YZ"[axis]} the periods scatter by {scatter.OverSigma:G3} times their sigma: "
                    + "the acceleration changes, or sigma is too small.";
            }
        }
    }
}
