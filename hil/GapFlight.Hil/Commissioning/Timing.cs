using GapFlight.Analysis.Design;
using GapFlight.Analysis.Noise;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Science;

namespace GapFlight.Hil.Commissioning;

/// <summary>Picks the masking and the period from what was measured.</summary>
internal static class Timing
{
    // Periods as multiples of the masking. Minutes at rest cannot show slow drift, and white noise alone would ask for
    // a period without end. At the last of these, masking costs only 15 % of the precision.
    private static readonly double[] Multiples = [1.5, 2, 3, 4];

    // A stage that hops flips in seconds, and wears by each flip. Its periods are multiples of no less than this.
    private const double LeastHoppingBasisS = 150;

    // The readings are averaged to about this rate, since only slow noise bears on the period.
    private const double StudyHz = 2;
    private const double RoundS = 10;

    public static Found Masking(FlightSettings settings)
    {
        // Rounding must not leave a turn a hair short.
        const double SpareShare = 1.02;
        int turns = settings.Sequence.Pattern == PatternKind.Square ? 2 : 4;
        double turnS = FlightPlan.TurnTimeS(settings, Math.PI);
        return new Found(
            Math.Ceiling(SpareShare * turns * turnS),
            $"{turns} flips of {turnS:F1} s, each with its ring-down and the filter's span"
        );
    }

    public static Found Period(FlightSettings settings, double maskingS, AccelerationReading[][] atRest)
    {
        double basisS = Math.Max(maskingS, settings.Stage.Hops is null ? 0 : LeastHoppingBasisS);
        double PeriodS(double multiple) => RoundS * Math.Ceiling(multiple * basisS / RoundS);
        Pattern PatternOf(double periodS) =>
            (settings.Sequence with { PeriodS = periodS, MaskingS = maskingS }).BuildPattern();

        NoiseModel[] models = settings.Noise is { } given ? [given] : Models(atRest);
        if (models.Length == 0)
            return new Found(PeriodS(3), $"three times {basisS} s, since the record at rest gave no noise model");
        double rateHz = settings.Accelerometer.SampleRateHz;
        PeriodSearch[] searches = [.. models.Select(model => new PeriodSearch(PatternOf, maskingS, model, rateHz))];
        double bestS = Multiples
            .Select(PeriodS)
            .MinBy(periodS => searches.Max(search => search.SigmaInAnHour(periodS, FitMethod.Ls)));
        string noise = settings.Noise is null ? "the noise measured at rest" : "the [noise] model";
        (double shortestS, double longestS) = (PeriodS(Multiples[0]), PeriodS(Multiples[^1]));
        return new Found(bestS, $"the most precise with {noise}, from {shortestS} to {longestS} s");
    }

    /// <summary>One for each axis, or none if the record is too short or restless.</summary>
    private static NoiseModel[] Models(AccelerationReading[][] axes)
    {
        double stepS = Nanoseconds.ToSeconds(axes[0][^1].TimeNs - axes[0][0].TimeNs) / (axes[0].Length - 1);
        int block = Math.Max(1, (int)(1 / (StudyHz * stepS)));
        double Mean(int axis, int index) =>
            axes[axis][(index * block)..((index + 1) * block)].Average(reading => reading.ValueMps2);

        var record = new StaticRecord(SensorAxes.Both);
        for (int index = 0; index < axes.Min(axis => axis.Length) / block; index++)
            record.Add(new Sample(index * block * stepS, 0, Mean(0, index), Mean(1, index)));
        try
        {
            return [.. new NoiseStudy(record, null).Axes.Select(axis => axis.Model)];
        }
        catch (ArgumentException)
        {
            return [];
        }
    }
}
