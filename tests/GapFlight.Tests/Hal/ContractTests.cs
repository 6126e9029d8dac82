using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Host.Rigs;

namespace GapFlight.Tests.Hal;

public sealed class SimulatorContract() : ContractTests("emulated-bench rig.hal=sim");

public sealed class AdsAndAgilisContract() : ContractTests("emulated-bench");

public sealed class AdxlAndStepDirContract()
    : ContractTests("emulated-bench devices.accelerometer=adxl355 devices.drive=step_dir devices.thermometer=adxl355");

public sealed class IioAccelerometerContract() : ContractTests("emulated-iio devices.thermometer=max31865");

public sealed class IioAdcContract() : ContractTests("emulated-iio devices.thermometer=max31865" + IioTests.Adc);

public sealed class AmcContract() : ContractTests("emulated-bench devices.encoder=amc devices.drive=amc");

public sealed class AmcLoopContract()
    : ContractTests(
        "emulated-bench devices.encoder=amc devices.drive=amc emulator.fault=amc_without_pro amc.step_rad=22e-6"
    )
{
    protected override double? ClosedStepRad => 22e-6;
}

public sealed class ElliptecContract()
    : ContractTests(
        "emulated-bench devices.encoder=elliptec devices.drive=elliptec elliptec.step_rad=2.5e-4 "
            + "elliptec.hop_rad=0.05 emulator.short_counts=0 emulator.scatter_counts=0"
    )
{
    protected override double? ClosedStepRad => 2.5e-4;

    // Half of one of 143,360 counts, and the emulated sensor's noise.
    protected override double AngleToleranceRad => 2.3e-5;

    // It may end the hop that is under way, of 200 steps. Each takes over 0.2 s.
    protected override double MostSteps(double stoppedAfterS) => 200 * Math.Ceiling(stoppedAfterS / 0.2);
}

/// <summary>What flight code may rely on, whatever is behind the HAL.</summary>
public abstract class ContractTests : IDisposable
{
    private readonly OpenRig open;
    private readonly Rig rig;
    private readonly StageModel stage;

    protected ContractTests(string profile)
    {
        open = Rigs.Open(profile + Rigs.PerfectBearing);
        rig = open.RequireDevices();
        stage = open.Model!.Stage;
    }

    /// <summary>What a step means to a drive that closes its own loop, and so makes as many as it needs.</summary>
    protected virtual double? ClosedStepRad => null;

    protected virtual double AngleToleranceRad => 1e-6;

    private long StepsMade =>
        ClosedStepRad is { } stepRad ? (long)Math.Round(Math.Abs(stage.AngleRad) / stepRad) : stage.TotalSteps;

    public void Dispose()
    {
        open.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public void ReadingsComeInOrderAtTheStatedRateWithTheirTrueTimesAndValues()
    {
        rig.Record(1);
        double fromS = rig.Clock.NowS();
        List<AccelerationReading> readings = rig.Record(60);
        foreach ((Axis axis, double expected) in new[] { (Axis.Y, 0.05 + 1e-3), (Axis.Z, -0.03 - 4e-4) })
        {
            double[] timesS =
            [
                .. readings.Where(reading => reading.Axis == axis).Select(reading => reading.TimeNs / 1e9),
            ];
            Statistics.AssertWithin(0.02, 60 * rig.Accelerometer.RateHz, timesS.Length);
            Assert.All(timesS.Zip(timesS.Skip(1)), pair =>
                Assert.InRange((pair.Second - pair.First) * rig.Accelerometer.RateHz, 0.8, 1.2)
            );
            Assert.InRange(fromS + 60 - timesS[^1], 0, 0.2);
            Assert.Equal(
                expected,
                readings.Where(reading => reading.Axis == axis).Average(reading => reading.ValueMps2),
                1e-4
            );
        }

        Assert.All(readings, reading => Assert.Equal(ReadingFlags.None, reading.Flags));
    }

    [Fact]
    public void AJumpInTheSignalIsStampedWhenItHappened()
    {
        open.Model!.Faults.Add(
            new()
            {
                Kind = RigFault.BiasStep,
                StartS = 30,
                Size = 0.5,
            }
        );
        AccelerationReading[] y = [.. rig.Record(35).Where(reading => reading.Axis == Axis.Y)];
        Assert.InRange(y.Last(reading => reading.ValueMps2 < 0.3).TimeNs / 1e9, 29.85, 30.02);
        Assert.InRange(y.First(reading => reading.ValueMps2 > 0.3).TimeNs / 1e9, 29.98, 30.15);
    }

    [Theory]
    [InlineData((int)RigFault.AdcDead, ReadingFlags.AfterGap)]
    [InlineData((int)RigFault.AdcReset, ReadingFlags.AfterReset)]
    [InlineData((int)RigFault.AdcSaturated, ReadingFlags.Saturated)]
    public void TroubleIsFlaggedAndPasses(int fault, ReadingFlags flag)
    {
        open.Model!.Faults.Add(
            new()
            {
                Kind = (RigFault)fault,
                StartS = 5,
                DurationS = 4,
            }
        );
        List<AccelerationReading> readings = rig.Record(15);

        // The simulated sensor clips a little inside the ADXL355's own range, where flight code's limit catches it.
        Assert.Contains(readings, reading =>
            reading.Flags.HasFlag(flag) || (flag == ReadingFlags.Saturated && reading.ValueMps2 > 18.9)
        );
        Assert.Equal((ReadingFlags.None, null), (readings[^1].Flags, rig.Accelerometer.Problem));
        Assert.InRange(rig.Clock.NowS() - (readings[^1].TimeNs / 1e9), 0, 0.2);
    }

    [Fact]
    public void TheEncoderWrapsAndFollowsTheStage()
    {
        Assert.Equal(Math.Tau - 2.01e-4, Angle(), AngleToleranceRad);
        Unlock();
        Burst(2000);
        Assert.Equal(stage.AngleRad - 2.01e-4, Angle(), AngleToleranceRad);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(-1)]
    public void ABurstMakesItsStepsAndEndsByItself(int steps)
    {
        Unlock();
        rig.Drive.Move(steps, 1);
        Assert.Equal(DriveState.Busy, rig.Drive.Poll());
        rig.Drive.Move(5000, 1);
        rig.Clock.Sleep(2);
        Assert.Equal(
            (DriveState.Idle, Math.Abs(steps), Math.Sign(steps)),
            (PollAsInFlight(), (int)StepsMade, Math.Sign(stage.AngleRad))
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.012)]
    [InlineData(0.5)]
    public void AStopEndsABurstPromptlyAndTheDriveWorksAgain(double afterS)
    {
        Unlock();

        // A drive that powers up for its first burst would be stopped before it had begun.
        Burst(10);
        long stepsBefore = StepsMade;
        rig.Drive.Move(3000, 1);
        rig.Clock.Sleep(afterS);
        rig.Drive.Stop();
        rig.Clock.Sleep(3);
        Assert.Equal(DriveState.Idle, PollAsInFlight());
        long steps = StepsMade;
        Assert.InRange(steps - stepsBefore, 0, MostSteps(afterS));
        Assert.False(stage.Powered);
        double fromRad = stage.AngleRad;
        Burst(10);
        Assert.Equal(
            10,
            ClosedStepRad is { } stepRad ? Math.Round((stage.AngleRad - fromRad) / stepRad) : StepsMade - steps
        );
    }

    [Fact]
    public void TheLockIsFoundClosedAndOpensAndClosesOnlyWhenTold()
    {
        rig.Clock.Sleep(5);
        Assert.Equal(LockState.Engaged, rig.Lock.Poll());
        Unlock();
        rig.Lock.Engage();
        rig.Clock.Sleep(0.05);
        Assert.Equal(LockState.Unknown, rig.Lock.Poll());
        rig.Clock.Sleep(1);
        Assert.Equal((LockState.Engaged, LockState.Engaged), (rig.Lock.Poll(), stage.Lock));
    }

    [Fact]
    public void EveryDeviceWorksAfterAResetAndNothingHasMoved()
    {
        IDevice[] devices = [rig.Accelerometer, rig.Encoder, rig.Drive, rig.Lock, rig.Thermometer!];
        Array.ForEach(devices, device => device.Reset());
        rig.Record(3);
        Assert.NotEmpty(rig.Record(1));
        Assert.Equal(Math.Tau - 2.01e-4, Angle(), AngleToleranceRad);
        Assert.Equal(20, rig.Thermometer!.ReadC(), 0.1);
        Assert.Equal((DriveState.Idle, LockState.Engaged, 0), (rig.Drive.Poll(), rig.Lock.Poll(), stage.TotalSteps));
        Assert.All(devices, device => Assert.Null(device.Problem));
    }

    /// <summary>A stop takes a tenth of a second.</summary>
    protected virtual double MostSteps(double stoppedAfterS) => (stoppedAfterS + 0.1) * 1500;

    /// <summary>Behind a slow encoder, a drive that has ended is idle only once a newer angle has been read.</summary>
    private DriveState PollAsInFlight()
    {
        if (rig.Drive.Poll() == DriveState.Busy && rig.Encoder.Read().TimeNs is not null)
        {
            rig.Clock.Sleep(0.3);
            rig.Encoder.Read();
        }

        return rig.Drive.Poll();
    }

    private double Angle()
    {
        EncoderReading reading = default;
        for (int i = 0; i < 3; i++)
        {
            rig.Clock.Sleep(0.05);
            reading = rig.Encoder.Read();
        }

        Assert.Equal(EncoderStatus.Good, reading.Status);
        return reading.AngleRad;
    }

    private void Unlock()
    {
        rig.Lock.Release();
        rig.Clock.Sleep(1);
        Assert.Equal(LockState.Released, rig.Lock.Poll());
    }

    private void Burst(int steps)
    {
        rig.Drive.Move(steps, 1);
        rig.Clock.Sleep(4);
        Assert.Equal(DriveState.Idle, PollAsInFlight());
    }
}
