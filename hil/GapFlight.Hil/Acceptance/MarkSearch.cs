using GapFlight.Flight.Motion;
using GapFlight.Flight.Settings;
using GapFlight.Hal.Linux;

namespace GapFlight.Hil.Acceptance;

/// <summary>Turns a stage until it has passed its reference mark, and brings it back.</summary>
internal static class MarkSearch
{
    // The angle is only as good as the person's word, so the search keeps that much further from the cables' limits.
    private const double MarginRad = StageSettings.CableGuardRad + BackgroundStage.StatedWithinRad;

    /// <exception cref="ProcedureEndedException">A move failed, or the mark is out of reach.</exception>
    public static void Run(Bench bench, BackgroundStage stage, double startRad)
    {
        StageSettings limits = bench.Settings.Stage;
        double[] endsRad =
        [
            Math.Min(startRad, limits.CableMinRad + MarginRad),
            Math.Max(startRad, limits.CableMaxRad - MarginRad),
        ];

        // An overshoot would use up that margin.
        bench.Servo.OvershootRad = 0;
        try
        {
            foreach (double endRad in endsRad.OrderBy(endRad => Math.Abs(endRad - startRad)))
            {
                MoveStatus status = bench.Move(endRad, () => stage.IsReferenced);
                bench.Servo.Halt(bench.NowS);
                if (status is not (MoveStatus.Moving or MoveStatus.Landed or MoveStatus.LandedAtBest))
                {
                    throw new ProcedureEndedException(
                        Verdict.RigError,
                        $"The search ended as: {status}. Check the cables, the angle that you gave, "
                            + "and stage.nominal_step_rad."
                    );
                }
            }

            bench.MoveTo(startRad);
        }
        finally
        {
            bench.Servo.Halt(bench.NowS);
        }

        if (!stage.IsReferenced)
        {
            throw new ProcedureEndedException(
                Verdict.Failed,
                $"The reference mark is not between {endsRad[0]:F2} and {endsRad[1]:F2} rad, as far as cables allow. "
                    + "Take the sensor off, turn the rotator by half a turn, and mount the sensor again."
            );
        }
    }
}
