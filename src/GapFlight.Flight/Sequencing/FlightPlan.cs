using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Sequencing;

/// <summary>Why settings cannot be flown, and the profile key to change.</summary>
internal sealed record PlanProblem(string Key, string Text);

/// <summary>Decides, before anything moves, whether the stage can fly a pattern.</summary>
internal static class FlightPlan
{
    private const double DayS = 86_400;

    // The gaps between bursts add this much to the travel time.
    private const double TravelAllowance = 1.03;
    private const int FewestDwellSamples = 2;

    // For advice on a pattern that masks nothing yet: the default one turns this often.
    private const int TurnsPerPeriod = 4;

    /// <summary>
    /// The time that a turn takes out of the record: travel, approach, ring-down, and the filter's span.
    /// </summary>
    public static double TurnTimeS(FlightSettings settings, double turnRad) =>
        MoveTimeS(settings.Stage, turnRad)
        + settings.Stage.SettleS
        + (2 * Decimator.GuardS(settings.Accelerometer.SampleRateHz));

    public static double MoveTimeS(StageSettings stage, double turnRad) =>
        (TravelAllowance * stage.TravelRad(turnRad) / stage.NominalSpeedRadPerS()) + stage.ApproachS;

    /// <summary>Null unless the pattern lets errors in that flips and a carousel keep out.</summary>
    public static string? AngleWarning(SequenceSettings sequence) =>
        sequence.Pattern == PatternKind.Custom && !sequence.BuildPattern().OnlyFlips
            ? "With dwells away from 0 and 180 degrees, the quadratic term no longer acts as a bias, "
                + "and unequal scale errors mix the axes. The paper advises against them."
            : null;

    /// <summary>The whole revolutions that the pattern's travel adds up to.</summary>
    public static double TurnsPerDay(FlightSettings settings) =>
        LegsRad(settings).Sum() / Math.Tau * DayS / settings.Sequence.PeriodS;

    public static PlanProblem? Check(FlightSettings settings)
    {
        bool custom = settings.Sequence.Pattern == PatternKind.Custom;
        string timingKey = custom ? "sequence.dwell_durations_s" : "sequence.masking_s";
        Pattern pattern;
        try
        {
            pattern = settings.Sequence.BuildPattern();
        }
        catch (ArgumentException problem)
        {
            return new PlanProblem(timingKey, problem.Message);
        }

        if (settings.Stage.CableMaxRad - settings.Stage.CableMinRad >= Math.Tau)
        {
            return new PlanProblem(
                "stage.cable_max_rad",
                "The cable limits must lie less than a turn apart, since the encoder counts one turn."
            );
        }

        if (pattern.PeriodS * settings.Accelerometer.SampleRateHz > Demodulator.MaxSamplesPerPeriod)
        {
            return new PlanProblem(
                "sequence.period_s",
                $"A period may hold at most {Demodulator.MaxSamplesPerPeriod} samples."
            );
        }

        return CheckReach(settings, pattern)
            ?? Enumerable
                .Range(0, pattern.Dwells.Count)
                .Select(index => CheckDwell(settings, pattern, index, timingKey))
                .FirstOrDefault(problem => problem is not null);
    }

    /// <summary>Null unless a stage that hops would be driven for more of the time than it is rated for.</summary>
    public static PlanProblem? CheckDuty(FlightSettings settings)
    {
        if (settings.Stage.Hops is not { } hops || Check(settings) is not null)
            return null;
        int count = LegsRad(settings).Sum(legRad => hops.CountFor((int)(legRad / hops.StepRad)));
        double shortestS = Math.Ceiling(count * hops.DrivenS / hops.RatedDuty);
        return settings.Sequence.PeriodS >= shortestS
            ? null
            : new PlanProblem(
                "sequence.period_s",
                $"The stage is rated to move for {100 * hops.RatedDuty:F0} % of the time, and makes {count} moves a "
                    + $"period. Lengthen the period to {shortestS} s or more."
            );
    }

    /// <summary>The length of each run in one direction. A turn backward that overshoots is two.</summary>
    private static IEnumerable<double> LegsRad(FlightSettings settings)
    {
        double overshootRad = settings.Stage.OvershootRad;
        double[] Legs(double turnRad) => turnRad < 0 ? [overshootRad - turnRad, overshootRad] : [turnRad];
        return settings.Sequence.BuildPattern().TurnsRad.SelectMany(Legs);
    }

    private static PlanProblem? CheckReach(FlightSettings settings, Pattern pattern)
    {
        StageSettings stage = settings.Stage;
        double lowestRad = pattern.Dwells.Min(dwell => dwell.AngleRad);
        double highestRad = pattern.Dwells.Max(dwell => dwell.AngleRad);
        if (stage.CanReach(lowestRad - stage.OvershootRad) && stage.CanReach(highestRad))
            return null;
        if (settings.Sequence.Pattern == PatternKind.Carousel)
            return FitCarousel(stage, highestRad - lowestRad);

        string inside = $"not {StageSettings.CableMarginRad} rad inside the cable limits.";
        if (stage.CanReach(lowestRad) && stage.CanReach(highestRad))
            return new("stage.overshoot_rad", $"So far below the dwell at {lowestRad:G4} rad, the stage is {inside}");
        return new(
            settings.Sequence.Pattern == PatternKind.Custom ? "sequence.dwell_angles_deg" : "stage.cable_max_rad",
            $"The dwell at {(stage.CanReach(lowestRad) ? highestRad : lowestRad):G4} rad is {inside}"
        );
    }

    private static PlanProblem FitCarousel(StageSettings stage, double spanRad)
    {
        double fromDeg = Math.Ceiling(double.RadiansToDegrees(stage.LowestTargetRad() + stage.OvershootRad));
        double toDeg = Math.Floor(double.RadiansToDegrees(stage.HighestTargetRad() - spanRad));
        if (fromDeg <= toDeg)
        {
            // Adding zero turns a rounded -0 into 0.
            return new(
                "sequence.first_position_deg",
                $"The carousel stays inside the cable limits only if this is from {fromDeg + 0.0} to {toDeg + 0.0}."
            );
        }

        double allowedDeg = double.RadiansToDegrees(stage.CableMaxRad - stage.CableMinRad);
        return new(
            "sequence.positions",
            $"This carousel needs cable limits that lie {allowedDeg + fromDeg - toDeg:F0}° apart, and they lie "
                + $"{allowedDeg:F0}° apart. Give the cables more slack, or use fewer positions or another pattern."
        );
    }

    private static PlanProblem? CheckDwell(FlightSettings settings, Pattern pattern, int index, string timingKey)
    {
        Dwell dwell = pattern.Dwells[index];
        Dwell next = pattern.Dwells[(index + 1) % pattern.Dwells.Count];
        if (dwell.DurationS * settings.Accelerometer.SampleRateHz < FewestDwellSamples)
        {
            return new(
                timingKey,
                $"A dwell of {dwell.DurationS:G3} s holds fewer than {FewestDwellSamples} samples. Lengthen the period."
            );
        }

        double plannedS = next.StartS - dwell.EndS + (next.StartS < dwell.StartS ? pattern.PeriodS : 0);
        double neededS = TurnTimeS(settings, next.AngleRad - dwell.AngleRad);
        if (next.AngleRad == dwell.AngleRad || plannedS >= neededS)
            return null;

        double enoughS = Math.Ceiling(
            pattern.MaskingS > 0 ? pattern.MaskingS * neededS / plannedS : TurnsPerPeriod * neededS
        );
        return new PlanProblem(
            timingKey,
            "The stage cannot fly this pattern: "
                + $"a turn has {plannedS:G4} s but needs {neededS:G4} s with its ring-down and the filter's span. "
                + $"Mask at least {enoughS} s a period."
        );
    }
}
