using GapFlight.Flight.Motion;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux.LaunchLock;
using MathNet.Numerics.Statistics;

namespace GapFlight.Hil.Acceptance;

/// <summary>The acceptance procedures of the encoder, the lock and the drive.</summary>
internal static class StageProcedures
{
    public const string OneWayOnly =
        "The stage turns one way only. Check the drive's direction line, and that nothing holds the stage.";

    // The step at one angle may lie a tenth below its mean over a flip. A far longer one would overshoot.
    private const double ShortestStepShare = 0.9;
    private const double LongestStepShare = 3;

    // Suggested values leave room for a stage that slows with age or cold.
    public const double SuggestedStepShare = 0.85;
    private const double SuggestedMaskingShare = 1.02;

    // A step under this share of the nominal one is no motion, and its sign is that of the encoder's noise.
    private const double DeadStepShare = 0.02;

    // The step is measured in a few bursts, each of at most this many steps and this nominal length.
    private const int Bursts = 4;
    private const int MostBurstSteps = 100;
    private const double LongestBurstRad = 0.02;

    // A slow drive breaks the time plan sooner than a fast one does.
    private const double SlowestRateShare = 0.9;
    private const double FastestRateShare = 1.3;

    // An encoder at rest that shows fewer values than this is too quiet to be told from a frozen one.
    private const int FewestLiveValues = 4;

    // A lock that pushes the stage further than this is not aligned with home.
    private const double LargestLockShiftRad = 0.01;

    // Past this angle the servo has learnt the step, and its bursts have their full length.
    private const double FullBurstsFromRad = 0.3;

    public static void EncoderNoise(Bench bench, ProcedureResult result)
    {
        List<double> anglesRad = [];
        int errors = 0;
        for (int i = 0; i < 200; i++)
        {
            bench.Tick();
            if (bench.AngleIsFresh)
                anglesRad.Add(bench.AngleRad);
            else
                errors++;
        }

        result.Measure("errors", errors, "of 200 readings", 0, 0);
        result.Measure("noise", anglesRad.StandardDeviation(), "rad rms", 0, bench.Settings.Stage.ToleranceRad / 4);
        bool flickers = anglesRad.Distinct().Count() >= FewestLiveValues;
        result.Suggestions.Add(new("health.frozen_encoder_s", flickers ? new HealthSettings().FrozenEncoderS : 0));
    }

    public static void StepSize(Bench bench, ProcedureResult result)
    {
        StageSettings stage = bench.Settings.Stage;
        (double forwardRad, double backwardRad) = MeasureSteps(bench);
        double shortestRad = ShortestStepShare * stage.NominalStepRad;
        result.Measure("forward_step", forwardRad, "rad", shortestRad, LongestStepShare * stage.NominalStepRad);
        result.Measure("backward_step", backwardRad, "rad", shortestRad, LongestStepShare * stage.NominalStepRad);
        if (Diagnose(bench, forwardRad, backwardRad) is { } fault)
        {
            result.Remark = fault;
            return;
        }

        bench.Suggested = stage with { NominalStepRad = SuggestedStepShare * Math.Min(forwardRad, backwardRad) };
        result.Suggestions.Add(new("stage.nominal_step_rad", bench.Suggested.NominalStepRad));

        // A stage that hops has no rate of stepping. Its flips show whether it keeps to the plan.
        if (!result.Measurements.All(step => step.Passed) || stage.Hops is not null)
            return;
        double rateHz = MeasureRateHz(bench, Math.Max(forwardRad, backwardRad));
        double slowestHz = SlowestRateShare * stage.StepRateHz;
        result.Measure("step_rate", rateHz, "Hz", slowestHz, FastestRateShare * stage.StepRateHz);
        if (!result["step_rate"].Passed)
            result.Suggestions.Add(new("stage.step_rate_hz", rateHz));
    }

    /// <summary>Short bursts, open loop, so that a stage wired the wrong way round goes nowhere far.</summary>
    public static (double ForwardRad, double BackwardRad) MeasureSteps(Bench bench)
    {
        int steps = BurstSteps(bench);
        double StepRad(int direction)
        {
            double firstRad = bench.Burst(direction * steps) / (direction * steps);
            if (firstRad < -DeadStepShare * bench.Settings.Stage.NominalStepRad)
                return firstRad;
            double restRad = Enumerable.Range(1, Bursts - 1).Sum(_ => bench.Burst(direction * steps));
            return (firstRad + (restRad / (direction * steps))) / Bursts;
        }

        int inward = Inward(bench);
        double inwardRad = StepRad(inward);
        double outwardRad = StepRad(-inward);
        return inward > 0 ? (inwardRad, outwardRad) : (outwardRad, inwardRad);
    }

    /// <summary>Null if the stage follows its steps both ways, however long they are.</summary>
    public static string? Diagnose(Bench bench, double forwardRad, double backwardRad)
    {
        double deadRad = DeadStepShare * bench.Settings.Stage.NominalStepRad;
        if (Math.Min(forwardRad, backwardRad) > deadRad)
            return null;
        if (Math.Max(Math.Abs(forwardRad), Math.Abs(backwardRad)) <= deadRad)
            return NoMotion(Bursts * BurstSteps(bench));
        if (Math.Max(forwardRad, backwardRad) >= -deadRad)
            return OneWayOnly;
        return "The drive and the encoder disagree on direction, and this cannot tell which is wrong. Do not guess: "
            + "reversing the wrong one mirrors the cable limits. Run gapflight commission, which shows the sense.";
    }

    public static string NoMotion(int steps) =>
        $"The encoder saw no motion in {steps} steps. Check the drive's power and cable, that nothing holds the "
        + "stage, and that the encoder turns with it.";

    /// <summary>
    /// A long burst less a short one, which takes the link's delay out. The bound on a burst's time rests on this rate.
    /// </summary>
    public static double MeasureRateHz(Bench bench, double longestStepRad)
    {
        // Long enough for a tick to matter little. Half as much again still fits in half of the least cable range.
        const double LongestS = 4;
        const double FurthestRad = 0.8;
        int inward = Inward(bench);
        double Timed(int steps)
        {
            double startS = bench.NowS;
            bench.Burst(inward * steps);
            bench.Burst(-inward * steps);
            return (bench.NowS - startS) / 2;
        }

        double mostSteps = Math.Min(LongestS * bench.Settings.Stage.StepRateHz, FurthestRad / longestStepRad);
        int longSteps = (int)Math.Max(2, mostSteps);
        bench.Burst(inward * longSteps / 2);
        return (longSteps - 1) / (Timed(longSteps) - Timed(1));
    }

    public static void LockRelease(Bench bench, ProcedureResult result)
    {
        if (bench.Rig.Lock is NoLock)
            throw new ProcedureEndedException(Verdict.Skipped, "This rig has no lock.");
        bench.Rig.Lock.Release();
        double releaseS = WaitForLock(bench, LockState.Released);
        result.Measure("release_time", releaseS, "s", 0, bench.Settings.Stage.LockTimeoutS);
    }

    public static void LockCycle(Bench bench, ProcedureResult result)
    {
        if (bench.Rig.Lock is NoLock)
            throw new ProcedureEndedException(Verdict.Skipped, "This rig has no lock.");
        bench.MoveTo(0);
        double homeRad = bench.AngleRad;
        bench.Rig.Lock.Engage();
        result.Measure("engage_time", WaitForLock(bench, LockState.Engaged), "s", 0, bench.Settings.Stage.LockTimeoutS);
        LockRelease(bench, result);
        result.Measure("shift", Math.Abs(bench.AngleRad - homeRad), "rad", 0, LargestLockShiftRad);
    }

    public static void Flip(Bench bench, ProcedureResult result)
    {
        FlightSettings settings = bench.Settings;
        bench.MoveTo(0);
        List<(double TimeS, double ErrorRad)> flips = [];
        for (int flip = 1; flip <= 4; flip++)
        {
            MoveStatus status = bench.Move(flip % 2 * Math.PI);
            if (status is not (MoveStatus.Landed or MoveStatus.LandedAtBest))
                throw new ProcedureEndedException(Verdict.Failed, $"Flip {flip} ended as: {status}.");

            // What counts is where the stage stays, not where it landed.
            bench.Wait(settings.Stage.SettleS + 1);
            flips.Add((bench.Servo.LastMoveS, bench.AngleRad - bench.Servo.TargetRad));
        }

        double slowestS = flips.Max(flip => flip.TimeS);
        double plannedS = FlightPlan.MoveTimeS(settings.Stage, Math.PI);
        result.Measure("slowest_flip", slowestS, "s", 0, plannedS);
        double worstRad = flips.Max(flip => Math.Abs(flip.ErrorRad));
        double spreadOutRad = Math.Abs(flips[0].ErrorRad - flips[2].ErrorRad);
        double spreadHomeRad = Math.Abs(flips[1].ErrorRad - flips[3].ErrorRad);
        double toleranceRad = settings.Stage.ToleranceRad;
        result.Measure("worst_error", worstRad, "rad", 0, toleranceRad);

        // Steps are aimed at half the tolerance, and hops are left anywhere within it.
        double widestRad = (settings.Stage.Hops is null ? 1.5 : 2) * toleranceRad;
        result.Measure("repeatability", Math.Max(spreadOutRad, spreadHomeRad), "rad", 0, widestRad);
        if (settings.Sequence.Pattern == PatternKind.Custom)
            return;
        double lateS = Math.Max(0, slowestS - FlightPlan.MoveTimeS(bench.Suggested, Math.PI));
        double maskingS = settings
            .Sequence.TurnsRad()
            .Sum(turnRad => FlightPlan.TurnTimeS(settings with { Stage = bench.Suggested }, turnRad) + lateS);
        result.Suggestions.Add(new("sequence.masking_s", Math.Ceiling(SuggestedMaskingShare * maskingS)));
    }

    public static void StopDuringFlip(Bench bench, ProcedureResult result)
    {
        StageSettings stage = bench.Settings.Stage;
        bench.MoveTo(0);

        // Early in a long burst, where a drive that ignored the stop would have the furthest to go.
        long stepsSeen = 0;
        double burstAtS = double.PositiveInfinity;
        bool WellIntoBurst()
        {
            bool fullBurstBegan = bench.AngleRad > FullBurstsFromRad && bench.Servo.StepsForward != stepsSeen;
            if (fullBurstBegan && double.IsInfinity(burstAtS))
                burstAtS = bench.NowS;
            stepsSeen = bench.Servo.StepsForward;
            return bench.NowS > burstAtS + Math.Min(0.15, stage.MaxBurstS / 4);
        }

        MoveStatus status = bench.Move(Math.PI, WellIntoBurst);
        if (status != MoveStatus.Moving)
        {
            throw new ProcedureEndedException(
                Verdict.RigError,
                $"The flip ended as {status} before it could be stopped."
            );
        }

        double stoppedS = bench.NowS;
        double stoppedRad = bench.AngleRad;
        double lastRad = bench.AngleRad;
        double movedS = bench.NowS;
        bench.Servo.Halt(bench.NowS);
        while (bench.NowS < stoppedS + stage.MaxBurstS + 2)
        {
            bench.Tick();
            if (Math.Abs(bench.AngleRad - lastRad) > stage.ToleranceRad)
            {
                lastRad = bench.AngleRad;
                movedS = bench.NowS;
            }
        }

        // Nothing ends a hop, so a stop must take effect with the one that is under way.
        double allowedS = Math.Max(bench.Limits.MaxStopS, stage.Hops?.TimeS ?? 0);
        double allowedRad = stage.Hops is { } hops
            ? hops.LongestRad + hops.MissRad
            : 2 * stage.NominalSpeedRadPerS() * allowedS;
        result.Measure("stop_time", movedS - stoppedS, "s", 0, allowedS);
        result.Measure("overrun", Math.Abs(lastRad - stoppedRad), "rad", 0, allowedRad);
        bench.MoveTo(0);
    }

    private static int Inward(Bench bench)
    {
        StageSettings stage = bench.Settings.Stage;
        return bench.AngleRad < (stage.CableMinRad + stage.CableMaxRad) / 2 ? 1 : -1;
    }

    /// <summary>Enough to stand clear of the scatter of a stage that hops.</summary>
    private static int BurstSteps(Bench bench) =>
        bench.Settings.Stage.Hops is { } hops
            ? (int)Math.Ceiling(LongestBurstRad / hops.StepRad)
            : (int)Math.Clamp(LongestBurstRad / bench.Settings.Stage.NominalStepRad, 1, MostBurstSteps);

    private static double WaitForLock(Bench bench, LockState wanted) =>
        bench.WaitFor(() => bench.Rig.Lock.Poll() == wanted, 2 * bench.Settings.Stage.LockTimeoutS);
}
