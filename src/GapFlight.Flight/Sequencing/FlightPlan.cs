using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Sequencing;

/// <summary>Why settings cannot be flown, and the profile key to change.</summary>
internal sealed record PlanProblem(string Key, string Text);

/// <summary>Decides, before anything moves, whether the stage can fly a pattern.</summary>
internal static class FlightPlan
{
    public const string OtherAnglesWarning =
        "With dwells away from 0 and 180 degrees, the quadratic term no longer acts as a bias, "
        + "and unequal scale errors mix the axes. The paper advises against them.";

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
        (TravelAllowance * Math.Abs(turnRad) / stage.NominalSpeedRadPerS()) + stage.ApproachS;

    public static PlanProblem? Check(FlightSettings settings)
    {
        bool custom = settings.Sequence.Pattern == PatternKind.Custom;
        string timingKey = custom ? "sequence.dwell_durations_s" : "sequence.masking_s";
        string angleKey = custom ? "sequence.dwell_angles_deg" : "stage.cable_max_rad";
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

        return Enumerable
            .Range(0, pattern.Dwells.Count)
            .Select(index => CheckDwell(settings, pattern, index, timingKey, angleKey))
            .FirstOrDefault(problem => problem is not null);
    }

    /// <summary>Null unless a stage that hops would be driven for more of the time than it is rated for.</summary>
    public static PlanProblem? CheckDuty(FlightSettings settings)
    {
        if (settings.Stage.Hops is not { } hops || Check(settings) is not null)
            return null;
        Pattern pattern = settings.Sequence.BuildPattern();
        double TurnRad(Dwell dwell, int index) =>
            pattern.Dwells[(index + 1) % pattern.Dwells.Count].AngleRad - dwell.AngleRad;
        int count = pattern.Dwells.Select(TurnRad).Sum(turnRad => hops.CountFor((int)(turnRad / hops.StepRad)));
        double shortestS = Math.Ceiling(count * hops.DrivenS / hops.RatedDuty);
        return pattern.PeriodS >= shortestS
            ? null
            : new PlanProblem(
                "sequence.period_s",
                $"The stage is rated to move for {100 * hops.RatedDuty:F0} % of the time, and makes {count} moves a "
                    + $"period. Lengthen the period to {shortestS} s or more."
            );
    }

    private static PlanProblem? CheckDwell(
        FlightSettings settings,
        Pattern pattern,
        int index,
        string timingKey,
        string angleKey
    )
    {
        Dwell dwell = pattern.Dwells[index];
        Dwell next = pattern.Dwells[(index + 1) % pattern.Dwells.Count];
        if (!settings.Stage.CanReach(dwell.AngleRad))
        {
            return new(
                angleKey,
                $"The dwell at {dwell.AngleRad:G4} rad is not "
                    + $"{StageSettings.CableMarginRad} rad inside the cable limits."
            );
        }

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
