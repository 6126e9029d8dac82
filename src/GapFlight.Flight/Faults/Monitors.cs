using GapFlight.Flight.Acquisition;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Settings;
using GapFlight.Hal;

namespace GapFlight.Flight.Faults;

/// <summary>Says, each tick, which conditions of the fault table hold.</summary>
internal sealed class Monitors(
    Rig rig,
    FlightSettings settings,
    Executive executive,
    AngleTracker angle,
    Sampler sampler,
    FaultProtection protection
)
{
    private const double SelfTestLimitS = 15;
    private const double PauseS = 1;
    private const double WallClockStepS = 0.5;

    // Encoder noise must not count as closing on a cable limit.
    private const double CableSlackRad = StageSettings.CableGuardRad / 20;

    private double lastTickS = double.NaN;
    private double wallClockOffsetS = double.NaN;
    private double leastRoomRad;
    private long misses;

    public void CheckAll(double nowS, bool overran, IHostHealth host)
    {
        CheckHost(nowS, overran, host);
        CheckStage();
        CheckEncoder();
        CheckSensors(nowS);

        Mode mode = executive.TopMode;
        bool lockMoves = mode is Mode.Locking or Mode.Unlocking;
        bool mustBeFree = mode is Mode.Standby or Mode.Homing or Mode.Positioning or Mode.Measuring;
        protection.Check(EventId.LockJammed, lockMoves && executive.TimeInModeS > settings.Stage.LockTimeoutS);
        protection.Check(EventId.LockNotOpen, mustBeFree && executive.Lock != LockState.Released);
        protection.Check(EventId.SelfTestFailed, mode == Mode.SelfTest && executive.TimeInModeS > SelfTestLimitS);
    }

    /// <summary>Follows the executive's turn, so that a failed move is answered before the next burst.</summary>
    public void CheckMove()
    {
        MoveStatus? failure = executive.MoveFailure;
        protection.Check(EventId.StageStalled, failure == MoveStatus.Stalled, angle.AngleRad);
        protection.Check(EventId.StageRunaway, failure == MoveStatus.Runaway, angle.AngleRad);
        protection.Check(EventId.StageReversed, failure == MoveStatus.Reversed, angle.AngleRad);
        protection.Check(EventId.MoveTimedOut, failure == MoveStatus.TimedOut, angle.AngleRad);
        if (executive.Servo.Misses != misses)
            protection.NoteMiss(angle.AngleRad);
        misses = executive.Servo.Misses;
    }

    private void CheckStage()
    {
        double slipRad = angle.AngleRad - executive.LandedRad;
        bool resting = executive.Mode is Mode.Dwell or Mode.Settling;

        // Even a slip within the landing tolerance shakes the sensor.
        protection.Check(EventId.StageSlipped, resting && Math.Abs(slipRad) > settings.Health.SlipRad, slipRad);
        protection.Check(EventId.DriveFailed, executive.Drive == DriveState.Failed);
        protection.Check(EventId.DriveTripped, executive.Drive == DriveState.Tripped);

        // A stage found inside the guard may be brought out of it, but may go no further in.
        double roomRad = settings.Stage.RoomRad(angle.AngleRad);
        double allowedRad = Math.Min(StageSettings.CableGuardRad, roomRad - CableSlackRad);
        bool idle = executive.Mode is Mode.Boot or Mode.SelfTest or Mode.Safe;
        leastRoomRad = idle ? allowedRad : Math.Max(leastRoomRad, allowedRad);
        protection.Check(EventId.CableLimit, roomRad < leastRoomRad, angle.AngleRad);

        // Out there the angle may be a whole turn wrong, so nobody knows which way is back.
        bool startsOutside = executive.Mode == Mode.SelfTest && angle.Fresh && roomRad < 0;
        protection.Check(EventId.OutsideCableLimits, startsOutside, angle.AngleRad);
    }

    private void CheckEncoder()
    {
        protection.Check(EventId.EncoderError, angle.Status == EncoderStatus.Error);
        protection.Check(EventId.EncoderWarning, angle.Status == EncoderStatus.Warning);
        protection.Check(EventId.EncoderJump, angle.Jumped);
        protection.Check(EventId.EncoderFrozen, angle.Frozen);
    }

    private void CheckSensors(double nowS)
    {
        AccelerometerWatch watch = sampler.Watch;
        double silentS = nowS - watch.HeardUntilS;
        double temperatureC = sampler.TemperatureC;
        protection.Check(EventId.AdcDead, silentS > sampler.LatencyS, silentS);
        protection.Check(EventId.AdcStuck, watch.Stuck);

        // A flip may saturate a sound sensor, so it neither trips this monitor nor clears it.
        bool flips = executive.Mode is Mode.Rotating or Mode.Settling;
        if (!flips || !protection.HasTripped(EventId.AdcSaturated))
            protection.Check(EventId.AdcSaturated, watch.Saturated && executive.Mode == Mode.Dwell);
        protection.Check(EventId.AdcReset, watch.TakeReset());
        protection.Check(
            EventId.TemperatureOutOfRange,
            temperatureC < settings.Health.MinTemperatureC || temperatureC > settings.Health.MaxTemperatureC,
            temperatureC
        );
        protection.Check(EventId.ThermometerSilent, rig.Thermometer is not null && double.IsNaN(temperatureC));
    }

    private void CheckHost(double nowS, bool overran, IHostHealth host)
    {
        protection.Check(EventId.LoopPaused, nowS - lastTickS > PauseS, nowS - lastTickS);
        protection.Check(EventId.LoopOverruns, overran);
        lastTickS = nowS;

        StorageState storage = host.Storage;
        protection.Check(EventId.DiskSlow, storage == StorageState.Slow);
        protection.Check(EventId.DiskFull, storage == StorageState.Full);
        protection.Check(EventId.DiskFailing, storage == StorageState.Failing);

        double offsetS = host.WallClockOffsetS;
        double stepS = offsetS - wallClockOffsetS;
        protection.Check(EventId.WallClockStepped, Math.Abs(stepS) > WallClockStepS, stepS);
        wallClockOffsetS = offsetS;
    }
}
