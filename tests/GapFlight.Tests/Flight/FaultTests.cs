using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Hal.Sim;
using GapFlight.Science;

namespace GapFlight.Tests.Flight;

public class FaultTests
{
    private static Response[] Responses(TestFlight flight, EventId id) =>
        [.. flight.Events.Where(e => e.Id == id).Select(e => e.Response)];

    // The stage is in mid-flip at 650 s, and at rest at 700 s.
    [Theory]
    [InlineData("stage_stall", 650, "stage_stalled", "Retry ResetDevice Safe", true)]
    [InlineData("stage_runaway", 650, "stage_runaway", "Retry Safe", false)]
    [InlineData("stage_reversed", 650, "stage_reversed", "Retry Safe", false)]
    [InlineData("drive_silent", 700, "drive_failed", "ResetDevice ResetDevice ResetDevice Safe", true)]
    [InlineData("encoder_error", 650, "encoder_error", "Retry ResetDevice ResetDevice Safe", true)]
    [InlineData("encoder_jump", 700, "encoder_jump", "Retry ResetDevice Safe", true)]
    [InlineData("encoder_frozen", 700, "encoder_frozen", "Flag ResetDevice Safe", true)]
    [InlineData("adc_dead", 700, "adc_dead", "Flag ResetDevice ResetDevice Safe", true)]
    [InlineData("adc_stuck", 700, "adc_stuck", "Flag ResetDevice ResetDevice Safe", true)]
    [InlineData("overheat", 700, "temperature_out_of_range", "Flag Safe", true)]
    [Trait("Speed", "Slow")]
    public void ALastingFaultClimbsToSafeModeAndIsLeftOnlyWhereThatIsSafe(
        string fault,
        double atS,
        string monitor,
        string ladder,
        bool recovers
    )
    {
        using TestFlight flight = new TestFlight(
            $"sim.fault.kind={fault} sim.fault.start_s={atS} sim.fault.duration_s=25 sim.fault.size=1"
        ).RunTo(atS + 24);
        Assert.True(Names.TryParse(monitor, out EventId id));
        Assert.Equal((ladder, Mode.Safe), (string.Join(' ', Responses(flight, id)), flight.Mode));
        Assert.False(flight.Model.Stage.Powered);
        flight.RunTo(1810);
        Assert.Equal(recovers ? Mode.Measuring : Mode.Safe, flight.Mode);
        Assert.Equal([false, true, !recovers], flight.Periods.Select(p => p.Flags != PeriodFlags.None));
    }

    [Fact]
    public void ASlipIsFlaggedAndPutRight()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=stage_slip sim.fault.start_s=700 sim.fault.size=1e-4"
        ).RunTo(710);
        Assert.Equal([Response.Retry], Responses(flight, EventId.StageSlipped));
        Assert.Equal(Math.PI, flight.Model.Stage.AngleRad, 1e-5);
        Assert.Equal([PeriodFlags.None, PeriodFlags.Fault], flight.RunTo(1205).Periods.Select(p => p.Flags));
    }

    [Theory]
    [InlineData("adc_saturated", "adc_saturated", "Flag ResetDevice Flag", PeriodFlags.Fault | PeriodFlags.Saturated)]
    [InlineData("adc_reset", "adc_reset", "Flag", PeriodFlags.Fault)]
    [InlineData("thermometer_dead", "thermometer_silent", "Report", PeriodFlags.None)]
    [Trait("Speed", "Slow")]
    public void SomeFaultsNeverStopTheMeasurement(string fault, string monitor, string ladder, PeriodFlags flags)
    {
        using TestFlight flight = new TestFlight(
            $"sim.fault.kind={fault} sim.fault.start_s=700 sim.fault.duration_s=35"
        ).RunTo(1205);
        Assert.True(Names.TryParse(monitor, out EventId id));
        Assert.Equal(
            (ladder, flags, 0),
            (string.Join(' ', Responses(flight, id)), flight.Periods[1].Flags, flight.Housekeeping.Recoveries)
        );
    }

    [Fact]
    public void AnEncoderThatJumpsInMidFlipIsNeverBelieved()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=encoder_jump sim.fault.start_s=650 sim.fault.size=-0.15"
        ).RunTo(1400);
        Assert.Equal((Mode.Safe, 1), (flight.Mode, Responses(flight, EventId.SafeModePersists).Length));
        Assert.Equal(flight.Model.Stage.AngleRad, flight.Housekeeping.AngleRad, 0.05);
    }

    [Fact]
    public void OnlyAcceptAngleMakesAJumpBelieved()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=encoder_jump sim.fault.start_s=10 sim.fault.size=1"
        ).RunTo(20);
        flight.Commands.TrySubmit(new Command(CommandId.Recover));
        Assert.Equal((Mode.Safe, CommandStage.Failed), (flight.RunTo(30).Mode, flight.Reports[^1].Stage));
        Assert.Equal(0, flight.Housekeeping.AngleRad, 1e-4);

        flight.Commands.TrySubmit(new Command(CommandId.AcceptAngle));
        flight.RunTo(31).Commands.TrySubmit(new Command(CommandId.Recover));
        Assert.Equal(Mode.Standby, flight.RunTo(40).Mode);
        Assert.Equal(1, flight.Housekeeping.AngleRad, 1e-4);
    }

    [Fact]
    public void ASlipWithinALooseToleranceStillFlagsItsPeriod()
    {
        using var flight = new TestFlight(
            "stage.tolerance_rad=1e-3 sim.fault.kind=stage_slip sim.fault.start_s=10 sim.fault.size=1e-4"
        );
        Assert.Equal(PeriodFlags.Fault, flight.RunTo(605).Periods[0].Flags);
    }

    [Fact]
    public void AFaultShorterThanItsPersistenceCostsNothing()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=encoder_error sim.fault.start_s=650 sim.fault.duration_s=0.2"
        ).RunTo(1205);
        Assert.DoesNotContain(flight.Events, e => e.Severity > Severity.Info);
        Assert.Equal(400, flight.Periods[1].SamplesUsed);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void RecoveriesWaitLongerEachTimeAndHaveACap()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=stage_stall sim.fault.start_s=650 health.max_recoveries=3"
        ).RunTo(9000);
        double[] safeS = [.. flight.Events.Where(e => e.Response == Response.Safe).Select(e => e.TimeS)];
        Assert.Equal(
            [30, 60, 120],
            flight
                .Events.Where(e => e.Id == EventId.RecoveryStarted)
                .Zip(safeS, (e, fromS) => Math.Round(e.TimeS - fromS))
        );
        Assert.Equal((Mode.Safe, 1), (flight.Mode, Responses(flight, EventId.RecoveriesUsedUp).Length));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void AnHourWithoutSafeModeRestoresTheRecoveries()
    {
        using var flight = new TestFlight("health.max_recoveries=1");
        flight.Inject(RigFault.Overheat, 700, 20);
        flight.Inject(RigFault.Overheat, 4500, 20);
        Assert.Equal((Mode.Measuring, 2), (flight.RunTo(4600).Mode, Responses(flight, EventId.RecoveryStarted).Length));
    }

    [Fact]
    public void AJammedLockIsRetriedAndNeverSteppedAgainst()
    {
        using TestFlight flight = new TestFlight(
            "sim.fault.kind=lock_jammed sim.fault.start_s=-9 sim.fault.duration_s=35"
        ).RunTo(20);
        Assert.Equal([Response.Retry, Response.ResetDevice, Response.Safe], Responses(flight, EventId.LockJammed));
        Assert.Equal((Mode.Measuring, 0), (flight.RunTo(100).Mode, flight.Model.Stage.StepsWhileLocked));
    }

    [Fact]
    public void ALockThatClosesByItselfStopsTheStage()
    {
        using TestFlight flight = new TestFlight("").RunTo(50);
        flight.Model.Stage.LockCommanded = true;
        Assert.Equal((Mode.Safe, 1), (flight.RunTo(51).Mode, Responses(flight, EventId.LockNotOpen).Length));
    }

    [Fact]
    public void AStagePushedTowardsACableLimitIsSafedAndCanBeBroughtBack()
    {
        using TestFlight flight = new TestFlight("sequence.startup=standby").RunTo(1);
        for (int push = 0; push < 28; push++)
            flight.Inject(RigFault.StageSlip, 2 + push, size: -0.015);
        Assert.Equal((Mode.Safe, 1), (flight.RunTo(1000).Mode, Responses(flight, EventId.CableLimit).Length));
        flight.Send("recover");
        flight.Send("home");
        Assert.Equal(0, flight.Model.Stage.AngleRad, 1e-5);
    }

    [Fact]
    public void ASlowStageTimesOutIntoSafeMode()
    {
        using TestFlight flight = new TestFlight("sim.stage.step_rad=2.6e-6 sim.stage.initial_angle_rad=3").RunTo(300);
        Assert.Equal([Response.Retry, Response.Safe], Responses(flight, EventId.MoveTimedOut));
        Assert.False(flight.Model.Stage.Powered);
    }

    [Fact]
    public void ADeadAccelerometerNeverLetsTheLockOpen()
    {
        using TestFlight flight = new TestFlight("sim.fault.kind=adc_dead sim.fault.start_s=-9").RunTo(500);
        Assert.Equal((Mode.Safe, true, 0), (flight.Mode, flight.Model.Stage.LockCommanded, flight.StoredSamples.Count));
    }

    [Theory]
    [InlineData((int)StorageState.Full, (int)EventId.DiskFull, true)]
    [InlineData((int)StorageState.Failing, (int)EventId.DiskFailing, true)]
    [InlineData((int)StorageState.Slow, (int)EventId.DiskSlow, false)]
    [Trait("Speed", "Slow")]
    public void WhileTheDiskRefusesNothingIsReportedAndNothingIsLost(int state, int id, bool safes)
    {
        using TestFlight flight = new TestFlight("").RunTo(590);
        flight.Disk = (StorageState)state;
        flight.RunTo(650);
        Assert.Equal((safes, 0), (flight.Mode == Mode.Safe, flight.Periods.Count));
        Assert.NotEmpty(Responses(flight, (EventId)id));
        flight.Disk = StorageState.Working;
        flight.RunTo(1203);
        Assert.Equal((Mode.Measuring, 2), (flight.Mode, flight.Periods.Count));
        Assert.Equal(
            Enumerable.Range(0, 1200).Select(i => i + 0.5),
            flight.StoredSamples.Take(1200).Select(s => s.TimeS)
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void AStepOfTheWallClockIsReportedAndChangesNoResult()
    {
        using TestFlight stepped = new TestFlight("").RunTo(50);
        using TestFlight steady = new TestFlight("").RunTo(605);
        stepped.WallClockOffsetS -= 3600;
        Assert.Equal(steady.Periods, stepped.RunTo(605).Periods);
        Assert.Equal(-3600, Assert.Single(stepped.Events, e => e.Id == EventId.WallClockStepped).Value);
    }

    [Theory]
    [InlineData(650)]
    [InlineData(700)]
    [Trait("Speed", "Slow")]
    public void ALongPauseIsFlaggedAndShiftsNoLaterPeriod(double atS)
    {
        using TestFlight flight = new TestFlight("").RunTo(atS);
        flight.Clock.Freeze(45_000_000_000);
        flight.RunTo(1805);
        Assert.Equal(
            [(false, 0), (true, 600), (false, 1200)],
            flight.Periods.Select(p => (p.Flags.HasFlag(PeriodFlags.Fault), (int)p.StartS))
        );
        Assert.Equal((400, 899), (flight.Periods[2].SamplesUsed, flight.Housekeeping.Overruns));
        Assert.Equal([EventId.LoopPaused], flight.Events.Where(e => e.Id >= EventId.StageStalled).Select(e => e.Id));
    }
}
