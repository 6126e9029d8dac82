using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Science;

namespace GapFlight.Tests.Flight;

public class CommandTests
{
    private static void AssertEnds(TestFlight flight, string command, Reason reason, Mode mode)
    {
        CommandReport report = flight.Send(command);
        Assert.Equal(
            (reason, reason == Reason.None, mode),
            (report.Reason, report.Stage == CommandStage.Completed, flight.Mode)
        );
    }

    [Fact]
    public void AnOperatorGoesFromLockedToMeasuringAndBack()
    {
        using var flight = new TestFlight("sequence.startup=locked");
        AssertEnds(flight, "unlock", Reason.Starting, Mode.SelfTest);
        flight.RunTo(5);
        AssertEnds(flight, "start", Reason.Locked, Mode.Locked);
        AssertEnds(flight, "recover", Reason.NotInSafeMode, Mode.Locked);
        AssertEnds(flight, "unlock", Reason.None, Mode.Standby);
        AssertEnds(flight, "unlock", Reason.NotLocked, Mode.Standby);
        AssertEnds(flight, "move 3.51", Reason.OutOfRange, Mode.Standby);
        AssertEnds(flight, "move -0.36", Reason.OutOfRange, Mode.Standby);
        AssertEnds(flight, "move 1.5", Reason.None, Mode.Standby);
        Assert.Equal(1.5, flight.Model.Stage.AngleRad, 1e-5);
        AssertEnds(flight, "home", Reason.None, Mode.Standby);
        Assert.Equal(0, flight.Model.Stage.AngleRad, 1e-5);
        AssertEnds(flight, "start", Reason.None, Mode.Measuring);
        AssertEnds(flight, "move 1", Reason.Busy, Mode.Measuring);
        flight.RunTo(650);
        AssertEnds(flight, "stop", Reason.None, Mode.Standby);
        Assert.False(flight.Model.Stage.Powered);
        AssertEnds(flight, "lock", Reason.None, Mode.Locked);
        Assert.Equal(0, flight.Model.Stage.AngleRad, 1e-5);
        Assert.Equal((LockState.Engaged, 0), (flight.Model.Stage.Lock, flight.Model.Stage.StepsWhileLocked));
        Assert.DoesNotContain(flight.Events, e => e.Id is EventId.LockJammed or EventId.LandedOutsideTolerance);
        Assert.Equal(
            [Mode.SelfTest, Mode.Locked, Mode.Unlocking, Mode.Standby, Mode.Positioning],
            flight.Events.Where(e => e.Id == EventId.ModeChanged).Select(e => (Mode)e.Value).Take(5)
        );
    }

    [Fact]
    public void AnAutomaticRecoveryStartsNothingThatWasNotMeasuring()
    {
        using TestFlight flight = new TestFlight("sequence.startup=standby").RunTo(1);
        flight.Inject(RigFault.StageStall, 2, 10);
        Assert.Equal(CommandStage.Failed, flight.Send("move 3").Stage);
        long steps = flight.Model.Stage.TotalSteps;
        Assert.Equal((Mode.Standby, steps), (flight.RunTo(200).Mode, flight.Model.Stage.TotalSteps));
    }

    [Fact]
    public void ALandingOutsideTheToleranceIsReported()
    {
        using TestFlight flight = new TestFlight("stage.min_amplitude=1").RunTo(1200);
        Assert.InRange(Math.Abs(flight.Events.First(e => e.Id == EventId.LandedOutsideTolerance).Value), 1e-5, 5e-5);
    }

    [Fact]
    public void SafeStopsAMoveAndHoldsUntilRecover()
    {
        using TestFlight flight = new TestFlight("sequence.startup=standby").RunTo(1);
        flight.Commands.TrySubmit(new Command(CommandId.Move, Value: 3));
        flight.RunTo(5);
        AssertEnds(flight, "home", Reason.Busy, Mode.Positioning);
        AssertEnds(flight, "safe", Reason.None, Mode.Safe);
        Assert.Equal(Reason.Interrupted, flight.Reports.Last(report => report.Command.Id == CommandId.Move).Reason);
        long steps = flight.Model.Stage.TotalSteps;
        flight.RunTo(4000);
        AssertEnds(flight, "start", Reason.InSafeMode, Mode.Safe);
        AssertEnds(flight, "noop", Reason.None, Mode.Safe);
        AssertEnds(flight, "recover", Reason.None, Mode.Standby);
        Assert.Equal((steps, Mode.Standby), (flight.RunTo(4100).Model.Stage.TotalSteps, flight.Mode));
    }

    [Fact]
    public void ACommandThatAFaultOvertakesFails()
    {
        using TestFlight flight = new TestFlight("sequence.startup=standby").RunTo(1);
        flight.Inject(RigFault.StageStall, 3);
        AssertEnds(flight, "move 2", Reason.Fault, Mode.Safe);
        flight.Disk = StorageState.Full;
        AssertEnds(flight, "save", Reason.NotSaved, Mode.Safe);
    }

    [Theory]
    [InlineData((int)StorageState.Working, "Command completed: save")]
    [InlineData(
        (int)StorageState.Full,
        "Command not carried out: save, because the parameter file could not be written"
    )]
    public void ASaveEndsInAnEventSoThatACommandFileHearsOfIt(int disk, string text)
    {
        using TestFlight flight = new TestFlight("").RunTo(1);
        flight.Disk = (StorageState)disk;
        flight.Send("save");
        Assert.Equal(
            text,
            Assert.Single(flight.Events, e => e.Id is EventId.CommandCompleted or EventId.CommandFailed).Text
        );
    }

    [Fact]
    public void ParametersAreValidatedAndTakeEffectAtTheNextBoundary()
    {
        using TestFlight flight = new TestFlight("").RunTo(700);
        AssertEnds(flight, "set period_s 0", Reason.OutOfRange, Mode.Measuring);
        AssertEnds(flight, "set masking_s 100", Reason.CannotFly, Mode.Measuring);
        AssertEnds(flight, "set period_s 900", Reason.None, Mode.Measuring);
        AssertEnds(flight, "set masking_s 300", Reason.None, Mode.Measuring);
        AssertEnds(flight, "set settle_s 25", Reason.None, Mode.Measuring);
        Assert.Equal((900, 1e-5), (flight.Send("get period_s").Value, flight.Send("get tolerance_rad").Value));
        flight.RunTo(3005);
        Assert.Equal(
            [(0, 400), (600, 400), (1200, 600), (2100, 600)],
            flight.Periods.Select(p => ((int)p.StartS, p.SamplesUsed))
        );
        Assert.All(flight.Periods, p => Assert.Equal(1e-7, p.Y.MeanMps2, 4 * p.Y.SigmaMps2));
        Assert.Equal(
            [(1200, "sequence.period_s"), (1200, "sequence.masking_s"), (1200, "stage.settle_s")],
            flight.Events.Where(e => e.Id == EventId.ParameterApplied).Select(e => ((int)e.TimeS, e.Detail))
        );
        Assert.Equal(25, flight.Instrument.Executive.SettleS);
    }

    [Fact]
    public void AFullQueueIsCountedAndStillTakesSafe()
    {
        using TestFlight flight = new TestFlight("").RunTo(1);
        Assert.Equal(
            CommandQueue.Capacity,
            Enumerable.Range(0, 100).Count(_ => flight.Commands.TrySubmit(new Command(CommandId.Noop)))
        );
        AssertEnds(flight, "safe", Reason.None, Mode.Safe);
        Assert.Equal(100 - CommandQueue.Capacity, flight.RunTo(3).Housekeeping.CommandDrops);
    }

    [Fact]
    public void AFloodOfOneEventIsThrottledCountedAndHidesNoOther()
    {
        using TestFlight flight = new TestFlight("").RunTo(1);
        for (int i = 0; i < 100; i++)
            flight.Send("start");
        flight.Send("noop");
        FlightEvent[] refusals = [.. flight.RunTo(30).Events.Where(e => e.Id == EventId.CommandFailed)];
        Assert.InRange(refusals.Length, EventLog.Burst, EventLog.Burst + 2);
        Assert.Equal(100, refusals.Sum(e => 1 + e.HeldBack));
        Assert.Contains(flight.Events, e => e.Id == EventId.CommandCompleted);
    }

    [Fact]
    public void TheStageNeverStepsNearAKeptSample()
    {
        using var flight = new TestFlight("sequence.mask=motion sim.stage.initial_angle_rad=1");
        List<double> steppingS = [];
        for (long steps = 0; flight.NowS < 1300; flight.Step())
        {
            if (steps != (steps = flight.Model.Stage.TotalSteps))
                steppingS.Add(flight.NowS);
        }

        // A sample sees 1.5 s to either side, and the ring-down is given 3 s.
        double[] keptS = [.. flight.StoredSamples.Where(s => s.Status == SampleStatus.Valid).Select(s => s.TimeS)];
        Assert.All(keptS, timeS =>
            Assert.DoesNotContain(steppingS, stepS => stepS > timeS - 4.5 && stepS < timeS + 1.5)
        );
        Assert.InRange(flight.Periods[1].SamplesUsed, 435, 455);
    }
}
