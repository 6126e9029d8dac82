using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Hal.Sim;
using GapFlight.Science;
using GapFlight.Tests.Campaign;

namespace GapFlight.Tests.Flight;

/// <summary>What a restart comes back to. The stage is in mid-flip at 12 s, and at rest at 30 s.</summary>
public class RestartTests
{
    private const string Quick = Scenario.QuickStage + " ";

    private static void AssertStaysStill(TestFlight flight, Mode mode, double forS = 100)
    {
        long steps = flight.Model.Stage.TotalSteps;
        flight.RunTo(flight.NowS + forS);
        Assert.Equal((mode, steps), (flight.Mode, flight.Model.Stage.TotalSteps));
    }

    private static string WhyHeld(TestFlight flight) => flight.Events.Last(e => e.Id == EventId.RestartHeld).Text;

    [Theory]
    [InlineData("paper", "safe", (int)Mode.Safe, "a safe command")]
    [InlineData("paper", "stop", (int)Mode.Standby, "last command was stop")]
    [InlineData("paper", "stop,move 1", (int)Mode.Standby, "last command was move")]
    [InlineData("paper", "safe,recover", (int)Mode.Standby, "last command was recover")]
    [InlineData("paper", "stop,lock", (int)Mode.Locked, "last command was lock")]
    [InlineData(Rigs.Emulated + " devices.lock=none", "stop,lock", (int)Mode.Locked, "last command was lock")]
    public void ARestartComesBackToTheLastCommandAndSaysWhy(string rig, string commands, int mode, string why)
    {
        using TestFlight flight = new TestFlight(rig + Quick).RunTo(12);
        flight.LatchWriteS = 0.7;
        foreach (string command in commands.Split(','))
            Assert.Equal(CommandStage.Completed, flight.Send(command).Stage);
        AssertStaysStill(flight.Crash(), (Mode)mode);
        AssertStaysStill(flight.Crash(), (Mode)mode);
        Assert.Contains(why, WhyHeld(flight), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("stage_runaway")]
    [InlineData("stage_reversed")]
    public void AFaultThatNeedsACommandOutlivesTheProcessWithItsCause(string fault)
    {
        using var flight = new TestFlight(
            $"{Quick} sim.fault.kind={fault} sim.fault.start_s=10 sim.fault.duration_s=15"
        );
        AssertStaysStill(flight.RunTo(30).Crash(), Mode.Safe, forS: 200);
        Assert.Contains(fault, WhyHeld(flight), StringComparison.Ordinal);
        SafeStatus safe = flight.Housekeeping.Safe;
        Assert.Equal((fault, SafeExit.Command), (Names.Of(safe.Fault!.Value), safe.Exit));
        Assert.Equal(fault == "stage_runaway" ? 2u : 4u, flight.Housekeeping.Faults);
        flight.Send("recover");
        flight.Send("start");
        Assert.Equal(Mode.Measuring, flight.Crash().RunTo(flight.NowS + 20).Mode);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData("sequence.startup=standby", true)]
    public void ARunThatWasMeasuringMeasuresAgain(string profile, bool killed)
    {
        using TestFlight flight = new TestFlight(Quick + profile).RunTo(1);
        flight.Send("start");
        flight.RunTo(12).End(killed);
        flight.Clock.Sleep(5);
        Assert.Equal(PeriodFlags.None, flight.Resume().RunTo(320).Periods[1].Flags);
    }

    [Fact]
    public void TheDriveStopsAtOnceButTheAnswerWaitsForTheDisk()
    {
        using TestFlight flight = new TestFlight(Quick).RunTo(12);
        flight.Disk = StorageState.Slow;
        flight.Commands.TrySubmit(new Command(CommandId.Safe));
        flight.Step();
        Assert.False(flight.Model.Stage.Powered);
        Assert.Equal(CommandStage.Accepted, flight.RunTo(15).Reports[^1].Stage);
        flight.Disk = StorageState.Working;
        Assert.Equal(CommandStage.Completed, flight.RunTo(15.2).Reports[^1].Stage);
    }

    [Fact]
    public void ACommandThatTheDiskRefusesActsAndSaysSo()
    {
        using TestFlight flight = new TestFlight(Quick).RunTo(12);
        flight.Disk = StorageState.Failing;
        Assert.Equal((Reason.NotLatched, Mode.Safe), (flight.Send("safe").Reason, flight.Mode));
        flight.Disk = StorageState.Working;
        AssertStaysStill(flight.RunTo(14).Crash(), Mode.Safe);
    }

    [Fact]
    public void ARestartDoesNotLaunderAJumpedEncoder()
    {
        using var flight = new TestFlight(
            $"{Quick} sim.fault.kind=encoder_jump sim.fault.start_s=30 sim.fault.size=-1"
        );
        AssertStaysStill(flight.RunTo(30.1).Crash(), Mode.Safe);
        Assert.Equal(CommandStage.Failed, flight.Send("recover").Stage);
        AssertStaysStill(flight.Crash(), Mode.Safe);
        Assert.Equal(Math.PI, flight.Housekeeping.AngleRad, 1e-3);

        flight.Send("stop");
        flight.Send("accept_angle");
        AssertStaysStill(flight.Crash(), Mode.Standby);
        Assert.Equal(Math.PI - 1, flight.Housekeeping.AngleRad, 1e-3);
    }

    [Fact]
    public void AProcessThatKeepsCrashingStopsHoming()
    {
        using var flight = new TestFlight($"{Quick} sim.stage.initial_angle_rad=3 sim.stage.initially_locked=false");
        for (int life = 0; life < 20; life++)
            flight.RunTo(flight.NowS + 3).Crash();
        Assert.Equal(3, flight.Events.Count(e => e is { Id: EventId.ModeChanged, Value: (int)Mode.Homing }));
        Assert.Equal(EventId.RestartLoop, flight.RunTo(flight.NowS + 2).Housekeeping.Safe.Fault);

        // Once a process lives, it was only a bad night for the mains.
        Assert.Equal(Mode.Measuring, flight.RunTo(flight.NowS + 60).Mode);
    }

    [Fact]
    public void AProcessThatDiesWheneverItMovesEndsUpWaitingForAPerson()
    {
        using var flight = new TestFlight($"{Quick} health.max_recoveries=2");
        int deaths = 0;
        while (flight.NowS < 1000)
        {
            flight.Step();
            if (!flight.Model.Stage.Stepping)
                continue;
            flight.Crash();
            deaths++;
        }

        Assert.Equal((3 + 2, SafeExit.Command), (deaths, flight.Housekeeping.Safe.Exit));
    }

    [Fact]
    public void CleanEndsAndLongLivesAreNoCrashLoop()
    {
        using var flight = new TestFlight(Quick);
        for (int life = 0; life < 10; life++)
        {
            bool killed = life >= 6;
            flight.RunTo(flight.NowS + (killed ? 610 : 3)).End(killed);
            flight.Resume();
        }

        Assert.DoesNotContain(flight.Events, e => e is { Id: EventId.ModeChanged, Value: (int)Mode.Safe });
    }

    [Theory]
    [InlineData(4.28)]
    [InlineData(-0.6)]
    public void AStageThatStartsOutsideItsLimitsNeverMoves(double angleRad)
    {
        using var flight = new TestFlight(
            $"sim.stage.initial_angle_rad={angleRad} sim.stage.cable_min_rad=-7 sim.stage.cable_max_rad=7"
        );
        AssertStaysStill(flight, Mode.Safe);
        Assert.Contains("Turn it back by hand", flight.Housekeeping.Safe.Text, StringComparison.Ordinal);
        Assert.Equal(CommandStage.Failed, flight.Send("recover").Stage);
        Assert.Equal(0, flight.Model.Stage.TotalSteps);
    }

    [Fact]
    public void SafeModeSaysWhenItWillRetry()
    {
        using var flight = new TestFlight(
            $"{Quick} sim.fault.kind=overheat sim.fault.start_s=30 sim.fault.duration_s=20"
        );
        Assert.Equal(SafeExit.FaultClearing, flight.RunTo(45).Housekeeping.Safe.Exit);
        SafeStatus safe = flight.RunTo(55).Housekeeping.Safe;
        Assert.Equal((SafeExit.Timer, EventId.TemperatureOutOfRange), (safe.Exit, safe.Fault));
        Assert.Equal(safe.RetryS, flight.RunTo(80).Events.Single(e => e.Id == EventId.RecoveryStarted).TimeS, 0.06);
        Assert.Equal(SafeStatus.NotSafe, flight.Housekeeping.Safe);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void ALatchedFaultIsRecalledOnScheduleAndALastingOneIsNoFlood()
    {
        using var flight = new TestFlight($"{Quick} sim.fault.kind=stage_reversed sim.fault.start_s=10 loop.tick_hz=5");
        flight.Inject(RigFault.ThermometerDead, 0);
        flight.RunTo(24 * 3600);
        Assert.Equal(
            [10, 20, 40, 80, 160, 320, 640, 1000, 1360],
            flight.Events.Where(e => e.Id == EventId.SafeModePersists).Select(e => Math.Round(e.Value / 60))
        );

        using TestFlight measuring = new TestFlight("sim.fault.kind=thermometer_dead").RunTo(3 * 3600);
        FlightEvent[] told = [.. measuring.Events.Where(e => e.Id == EventId.ThermometerSilent)];
        Assert.Equal(3 + 5, told.Length);
        Assert.InRange(told.Sum(e => 1 + e.HeldBack), 315, 325);
    }
}
