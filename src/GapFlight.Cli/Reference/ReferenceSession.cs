using GapFlight.Flight.Faults;
using GapFlight.Flight.Latching;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hil.Acceptance;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Cli.Reference;

/// <summary>Gives a stage with its own encoder its true angle after a power-up, on a person's word.</summary>
internal static class ReferenceSession
{
    private const double ReadyWithinS = 10;
    private const long PollNs = 10_000_000;

    /// <param name="statedRad">Where the person sees the stage standing.</param>
    /// <param name="recover">Whether they allow a rig that was left in safe mode, or locked, to move.</param>
    /// <returns>What the stage says of itself afterwards.</returns>
    public static string Run(Profile profile, double statedRad, bool recover)
    {
        profile.RequireSoundWiring();
        using var stop = new StopSignals();
        using var rig = new OpenRig(profile, realtime: false, clockStartS: 0);
        Latches latches = new LatchPlaces(profile.Rig, null).Read()?.Latches ?? default;
        return Run(rig, profile, statedRad, recover ? null : latches, stop.Token);
    }

    /// <param name="latches">Null if a person has overruled them, and a closed lock.</param>
    public static string Run(
        OpenRig rig,
        Profile profile,
        double statedRad,
        Latches? latches,
        CancellationToken interrupted
    )
    {
        if (!profile.Flight.Stage.CanReach(statedRad))
        {
            throw new InputException(
                "--at-deg: that is not well inside the cable limits. Turn the stage by hand first."
            );
        }

        Rig devices = rig.Devices ?? rig.RequireDevices();
        BackgroundStage stage = rig.Stage
            ?? throw new InputException("This rig's encoder needs no reference. Only amc and elliptec do.");

        double readingRad = statedRad + profile.Flight.Calibration.EncoderOffsetRad;
        stage.Assume(readingRad);
        WaitUntilReady(stage, rig.Clock);
        if (!stage.IsReferenced)
        {
            RequireLeaveToMove(devices, latches);
            Search(new Bench(devices, profile.Flight, profile.Hil, interrupted), stage, statedRad);
        }

        stage.Reset();
        WaitUntilReady(stage, rig.Clock);
        if (StageChecks.ZeroIsUnset(profile))
            return $"{stage.Identity}. If it stands at home, that count is your {StageChecks.ZeroKey(profile)}.";
        double offRad = Math.Abs(Math.IEEERemainder(stage.Read().AngleRad - readingRad, Math.Tau));
        string off = $"{double.RadiansToDegrees(offRad):F1}° from the angle that you gave";
        return offRad <= BackgroundStage.StatedWithinRad
            ? $"{stage.Identity}, which is {off}."
            : throw new DeviceException(
                $"The stage has its reference, which puts it {off}. "
                    + $"Check that angle and {StageChecks.ZeroKey(profile)} before you run."
            );
    }

    private static void WaitUntilReady(BackgroundStage stage, IClock clock)
    {
        double untilS = clock.NowS() + ReadyWithinS;
        while (stage.Poll() == DriveState.Busy && clock.NowS() < untilS)
            clock.SleepUntil(clock.NowNs + PollNs);
        if (stage.Poll() != DriveState.Idle)
        {
            throw new DeviceException(
                $"The stage has no reference: {stage.Problem ?? "it did not become ready in time"}."
            );
        }
    }

    private static void RequireLeaveToMove(Rig devices, Latches? latches)
    {
        if (latches is not { } held)
            return;
        const string Cure = "Once you have looked at the rig, add --recover. Nothing has moved.";
        if (held.WaitsForCommand)
        {
            throw new DeviceException(
                $"The rig was left in safe mode, because {SafeStatus.CauseText(held.Fault)}. {Cure}"
            );
        }

        if (held.Locked || devices.Lock.Poll() != LockState.Released)
            throw new DeviceException($"The stage is locked, and must turn to find its reference mark. {Cure}");
    }

    private static void Search(Bench bench, BackgroundStage stage, double statedRad)
    {
        try
        {
            if (bench.Rig.Lock.Poll() != LockState.Released)
                bench.Rig.Lock.Release();
            bench.WaitFor(() => bench.Rig.Lock.Poll() == LockState.Released, bench.Settings.Stage.LockTimeoutS);
            MarkSearch.Run(bench, stage, statedRad);
        }
        catch (ProcedureEndedException ended)
        {
            throw new DeviceException(ended.Message);
        }
    }
}
