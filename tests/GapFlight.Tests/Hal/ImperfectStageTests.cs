using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Modes;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;
using GapFlight.Science;

namespace GapFlight.Tests.Hal;

/// <summary>Stages that miss, give up, overheat or are switched off.</summary>
public class ImperfectStageTests : Workspace
{
    // Its flips begin at 52.6, 202.6, 387.6 and 537.6 s, and take 3 s.
    private const string Elliptec = "emulated-elliptec adxl355.rate_hz=15.625";

    // It is in mid-flip at 70 s, and at rest at 170 s.
    private const string Amc = "emulated-amc adxl355.rate_hz=15.625";

    [Theory]
    [InlineData("")]
    [InlineData("emulator.dead_band_counts=12 emulator.scatter_counts=8")]
    [InlineData("emulator.scatter_counts=20")]
    [InlineData("emulator.dead_band_counts=40 emulator.short_counts=30")]
    [InlineData("emulator.dead_band_counts=12 emulator.scatter_counts=8 stage.tolerance_rad=1e-4")]
    public void AnElliptecFlipsInAtMostTwelveMovesAndFiveSeconds(string unit)
    {
        using var flight = new TestFlight($"{Elliptec} emulator.timeout_share=0 sequence.startup=standby {unit}");
        ElliptecModule stage = flight.RunTo(1).Rig.Emulator!.Elliptec!;
        for (int flip = 1; flip <= 48; flip++)
        {
            int moves = stage.Moves;
            Assert.Equal(CommandStage.Completed, flight.Send($"move {flip % 2 * Math.PI}").Stage);
            Assert.InRange(stage.Moves - moves, 8, 12);
            Assert.InRange(flight.Instrument.Executive.Servo.LastMoveS, 1.6, 5);
            Assert.Equal(flip % 2 * Math.PI, flight.Model.Stage.AngleRad, 3e-3);
        }

        Assert.DoesNotContain(flight.Events, happened => happened.Id >= EventId.StageStalled);
    }

    [Theory]
    [InlineData("emulator.scatter_counts=20 emulator.dead_band_counts=12 emulator.move_s=0.3")]
    [InlineData("emulator.timeout_share=0.02")]
    public void CommissionAndHilTakeTheirLimitsFromTheStage(string unit)
    {
        string[] rig = Rigs.Arguments($"{Elliptec} hil.noise_s=70 hil.dwell_s=10 {unit}");
        string[] commission = ["commission", "--out", At("my.toml"), .. rig];
        AssertRefused(Try([.. commission, "--home"]), "--went");
        Run([.. commission, "--went", "y-to-z", "--forward-deg", "200", "--backward-deg", "20"]);
        Run("hil", "--config", At("my.toml"), "--out", At("hil"));
        Assert.InRange(Rigs.Profile(At("my.toml")).Flight.Sequence.MaskingS, 35, 70);
    }

    [Fact]
    public void AMoveThatTimesOutIsAnEventAndANote()
    {
        using var flight = new TestFlight($"{Elliptec} emulator.timeout_share=0{Rigs.PerfectBearing}");
        foreach (double startS in (double[])[53, 203, 388, 538])
            Afflict(flight, ChipFault.MovesTimeOut, startS, 0.5);
        flight.RunTo(1205);
        Assert.Equal(
            [(PeriodFlags.None, true), (PeriodFlags.None, false)],
            flight.Periods.Select(period => (period.Flags, period.Notes.HasFlag(PeriodNotes.Retried)))
        );
        Assert.Equal(flight.Periods[1].SamplesUsed, flight.Periods[0].SamplesUsed);
        Assert.Contains(flight.Events, happened => happened.Id == EventId.MoveRepeated);
        Assert.All(flight.Events, happened => Assert.Equal(Severity.Info, happened.Severity));
    }

    /// <summary>The paper's stage is in mid-flip at 650 s, and at rest at 700 s.</summary>
    [Theory]
    [InlineData("stage_stall", 650, 0.52, PeriodFlags.None)]
    [InlineData("encoder_error", 650, 0.4, PeriodFlags.None)]
    [InlineData("drive_silent", 650, 0.5, PeriodFlags.None)]
    [InlineData("encoder_error", 700, 0.4, PeriodFlags.Fault)]
    public void ARetryFlagsOnlyIfItTouchesAKeptSample(string fault, double atS, double forS, PeriodFlags flags)
    {
        using var flight = new TestFlight("");
        Assert.True(Names.TryParse(fault, out RigFault kind));
        flight.Inject(kind, atS, forS);
        PeriodResult period = flight.RunTo(1205).Periods[1];
        Assert.Contains(flight.Events, happened => happened.Response is Response.Retry or Response.ResetDevice);
        Assert.Equal((flags, flags == PeriodFlags.None), (period.Flags, period.Notes.HasFlag(PeriodNotes.Retried)));
        Assert.Equal(flight.Truth.Of(1)[0], period[0].MeanMps2, 5 * period[0].SigmaMps2);
    }

    /// <summary>Its count leaps as a hop of 0.39 rad runs: past the hop's end, or behind its start.</summary>
    [Theory]
    [InlineData(0.01, (int)EventId.StageRunaway)]
    [InlineData(0.1, (int)EventId.EncoderJump)]
    [InlineData(-0.45, (int)EventId.EncoderJump)]
    public void AnElliptecThatLeavesItsWayIsCaught(double leapRad, int expected)
    {
        using TestFlight flight = new TestFlight(Elliptec).RunTo(53);
        ElliptecModule stage = flight.Rig.Emulator!.Elliptec!;
        for (int moves = stage.Moves; stage.Moves == moves;)
            flight.Step();
        flight.Inject(RigFault.EncoderJump, flight.NowS, size: leapRad);
        Assert.Contains(flight.RunTo(60).Events, happened => happened.Id == (EventId)expected);
    }

    [Fact]
    public void AHotElliptecIsLeftToCoolAndThenGoesOn()
    {
        using var flight = new TestFlight(Elliptec);
        Afflict(flight, ChipFault.ControllerTooHot, 53, 1);
        ElliptecModule stage = flight.RunTo(53.5).Rig.Emulator!.Elliptec!;
        int moves = stage.Moves;
        Assert.Equal((Mode.Safe, moves), (flight.RunTo(352).Mode, stage.Moves));
        FlightEvent cause = Assert.Single(flight.Events, happened => happened.Response == Response.Safe);
        Assert.Contains("too hot", cause.Text, StringComparison.Ordinal);
        Assert.Equal(Mode.Measuring, flight.RunTo(420).Mode);
    }

    [Theory]
    [InlineData((int)ChipFault.AmcSwitchedOff, 70, "", "was switched off")]
    [InlineData((int)ChipFault.AmcSwitchedOff, 170, "", "was switched off")]
    [InlineData((int)ChipFault.AmcSwitchedOff, 70, "emulator.fault=amc_without_pro", "was switched off")]
    [InlineData((int)ChipFault.AmcEndOfTravel, 70, "emulator.fault=amc_old_firmware", "end-of-travel")]
    [InlineData((int)ChipFault.AmcShortCircuit, 70, "", "short circuit")]
    [InlineData((int)ChipFault.ControllerTooHot, 70, "", "too hot")]
    public void AnAmcsOutputThatGoesOffStaysOffUntilACommand(int fault, double atS, string keys, string cause)
    {
        using var flight = new TestFlight($"{Amc} {keys}");
        Afflict(flight, (ChipFault)fault, atS, 5);
        AmcAxis axis = flight.RunTo(atS + 1.2).Rig.Emulator!.Amc!.Axis;
        FlightEvent first = flight.Events.First(happened => happened.Id >= EventId.StageStalled);
        Assert.Equal((EventId.DriveTripped, Response.Safe), (first.Id, first.Response));
        Assert.Contains(cause, first.Text, StringComparison.Ordinal);

        flight.RunTo(atS + 100).Crash().RunTo(atS + 200);
        Assert.Equal((Mode.Safe, 1, false), (flight.Mode, axis.Starts, axis.OutputIsOn));
        Assert.Equal(CommandStage.Completed, flight.Send("recover").Stage);
        Assert.Equal(CommandStage.Completed, flight.Send("move 1").Stage);
        Assert.Equal(2, axis.Starts);
    }

    [Fact]
    public void ATripTakesOverASafeModeThatWouldHaveEndedByItself()
    {
        using var flight = new TestFlight(Amc);
        flight.Inject(RigFault.AdcDead, 150, 20);
        Afflict(flight, ChipFault.AmcSwitchedOff, 175, 1);
        Assert.Equal(Mode.Safe, flight.RunTo(174).Mode);
        Assert.Equal((Mode.Safe, false), (flight.RunTo(400).Mode, flight.Rig.Emulator!.Amc!.Axis.OutputIsOn));
        Assert.Equal(CommandStage.Completed, flight.Send("recover").Stage);
    }

    private static void Afflict(TestFlight flight, ChipFault fault, double startS, double durationS) =>
        flight.Rig.Emulator!.World.Add(
            new EmulatorSettings
            {
                Fault = fault,
                StartS = startS,
                DurationS = durationS,
            }
        );
}
