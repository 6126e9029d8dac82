using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using Moq;

namespace GapFlight.Tests.Flight;

/// <summary>What each change of mode does to the drive and the lock. The first flip runs from 36 s to 65 s.</summary>
public class ExecutiveTests
{
    [Fact]
    public void TheFirstTickStopsWhatAnEarlierProcessLeftRunning()
    {
        using var flight = new TestFlight("sim.stage.initially_locked=false");
        flight.Model.Stage.StartBurst(4000, 1);
        flight.Step();
        Assert.False(flight.Model.Stage.Powered);
    }

    [Fact]
    public void SafeIsObeyedEvenBeforeSelfTest()
    {
        using var flight = new TestFlight("");
        Assert.Equal((CommandStage.Completed, Mode.Safe), (flight.Send("safe").Stage, flight.Mode));
    }

    [Fact]
    public void AFaultElsewhereStopsABurstInTheSameTickAndTheNextMoveOpensWithAProbe()
    {
        using TestFlight flight = new TestFlight("").RunTo(45);
        flight.Disk = StorageState.Full;
        StepUntil(flight, () => flight.Mode == Mode.Safe);
        Assert.False(flight.Model.Stage.Powered);

        long steps = flight.Instrument.Executive.Servo.StepsForward;
        flight.Disk = StorageState.Working;
        StepUntil(flight, () => flight.Instrument.Executive.Servo.StepsForward > steps);
        Assert.Equal(20, flight.Instrument.Executive.Servo.StepsForward - steps);
    }

    [Fact]
    public void ABurstIsNotLeftToRunBlind()
    {
        using TestFlight flight = new TestFlight("").RunTo(45);
        long steps = flight.Instrument.Executive.Servo.StepsForward;
        StepUntil(flight, () => flight.Instrument.Executive.Servo.StepsForward > steps);
        flight.Inject(RigFault.EncoderError, flight.NowS);
        Assert.False(flight.RunTo(flight.NowS + 0.4).Model.Stage.Powered);
    }

    [Theory]
    [InlineData("unlock", true, 3, 0)]
    [InlineData("lock", false, 0, 3)]
    public void AJammedLockIsDrivenAgainTheSameWay(string command, bool locked, int releases, int engages)
    {
        var jammed = new Mock<ILaunchLock>();
        jammed.Setup(part => part.Poll()).Returns(locked ? LockState.Engaged : LockState.Released);
        using TestFlight flight = new TestFlight("sequence.startup=locked sim.stage.initially_locked=false", rig =>
            rig with
            {
                Lock = jammed.Object,
            }
        ).RunTo(1);
        Assert.Equal(Reason.Fault, flight.Send(command).Reason);
        jammed.Verify(part => part.Release(), Times.Exactly(releases));
        jammed.Verify(part => part.Engage(), Times.Exactly(engages));
    }

    [Fact]
    public void AFastStageThatFinishesItsBurstAfterAStopHasNotJumped()
    {
        using var flight = new TestFlight("fast-stage loop.tick_hz=20", rig =>
            rig with
            {
                Drive = Rigs.Crippled(rig.Drive, stops: false),
            }
        );
        StepUntil(flight, () => flight.Model.Stage.AngleRad > 1);
        long steps = flight.Instrument.Executive.Servo.StepsForward;
        StepUntil(flight, () => flight.Instrument.Executive.Servo.StepsForward > steps);
        flight.Send("stop");
        Assert.True(flight.RunTo(flight.NowS + 0.2).Model.Stage.Stepping);
        Assert.DoesNotContain(flight.RunTo(flight.NowS + 5).Events, e =>
            e.Response != Response.Report || e.Id == EventId.EncoderJump
        );
    }

    private static void StepUntil(TestFlight flight, Func<bool> condition)
    {
        for (double untilS = flight.NowS + 100; !condition(); flight.Step())
            Assert.True(flight.NowS < untilS, "It never happened.");
    }
}
