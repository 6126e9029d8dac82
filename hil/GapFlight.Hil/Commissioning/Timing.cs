using GapFlight.Analysis.Design;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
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

    private const double RoundS = 10;

    public static Found Masking(FlightSettings settings)
    {
        // Rounding must not leave a turn a hair short.
        const double SpareShare = 1.02;
        double[] turnsRad = settings.Sequence.TurnsRad();
        double turnS = turnsRad.Max(turnRad => FlightPlan.TurnTimeS(settings, turnRad));
        return new Found(
            Math.Ceiling(SpareShare * turnsRad.Length * turnS),
            $"{turnsRad.Length} moves of {turnS:F1} s, each with its ring-down and the filter's span"
        );
    }

    public static Found Period(FlightSettings settings, double maskingS, IEnumerable<NoiseModel> models)
    {
        double basisS = Math.Max(maskingS, settings.Stage.Hops is null ? 0 : LeastHoppingBasisS);
        double PeriodS(double multiple) => RoundS * Math.Ceiling(multiple * basisS / RoundS);
        Pattern PatternOf(double periodS) =>
            (settings.Sequence with { PeriodS = periodS, MaskingS = maskingS }).BuildPattern();

        double rateHz = settings.Accelerometer.SampleRateHz;
        PeriodSearch[] searches = [.. models.Select(model => new PeriodSearch(PatternOf, maskingS, model, rateHz))];
        double bestS = Multiples
            .Select(PeriodS)
            .MinBy(periodS => searches.Max(search => search.SigmaInAnHour(periodS, FitMethod.Ls)));
        (double shortestS, double longestS) = (PeriodS(Multiples[0]), PeriodS(Multiples[^1]));
        SequenceSettings best = settings.Sequence with { PeriodS = bestS, MaskingS = maskingS };
        double turns = FlightPlan.TurnsPerDay(settings with { Sequence = best });
        return new Found(bestS, $"the most precise from {shortestS} to {longestS} s, at {turns:F0} turns a day");
    }
}
