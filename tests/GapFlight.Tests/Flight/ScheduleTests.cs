using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Scheduling;
using GapFlight.Hal;
using Moq;

namespace GapFlight.Tests.Flight;

public sealed class ScheduleTests : IDisposable
{
    private const double ZeroUnixS = 1.8e9;

    private TestFlight flight = new TestFlight("fast-stage").RunTo(1);
    private uint nextId;

    public void Dispose() => flight.Dispose();

    [Fact]
    public void EntriesActOnceOnTimeAndInOrderThroughKills()
    {
        Plan((60, "stop"), (90, "move 1"), (90, "noop"), (150, "start"), (30, "set period_s 300"));
        foreach (double killS in (double[])[20, 61, 100, 160])
            flight.RunTo(killS).Crash();
        flight.RunTo(200);
        Assert.Equal(["set period_s 300", "stop", "move 1", "noop", "start"], Acted().Select(each => each.Text));
        Assert.All(Acted().Zip([30, 60, 90, 90, 150]), pair =>
            Assert.InRange(pair.First.TimeS - pair.Second, -1e-6, 0.11)
        );
        Assert.Equal((Mode.Measuring, 0), (flight.Mode, Missed().Length));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void OfWhatAnOutageOrAStepHasSkippedOnlyStopAndSafeAct(bool isOutage)
    {
        Plan((50, "stop"), (60, "move 2"), (70, "start"), (80, "safe"), (500, "noop"));
        if (isOutage)
        {
            flight.End(killed: true);
            flight.Clock.Sleep(100);
            flight.Resume();
        }
        else
        {
            flight.WallClockOffsetS += 100;
        }

        flight.RunTo(flight.NowS + 20).Crash().RunTo(600);
        Assert.Equal(["stop", "safe", "noop"], Acted().Select(each => each.Text));
        Assert.Equal([2.0, 3.0], Missed().Select(missed => missed.Value));
        Assert.Equal(Mode.Safe, flight.Mode);
    }

    [Fact]
    public void AClockThatIsSetBackRepeatsNothingEvenOnAFullDisk()
    {
        Plan((10, "noop"), (20, "stop"));
        flight.Disk = StorageState.Full;
        flight.RunTo(30).End(killed: true);
        flight.Disk = StorageState.Working;
        flight.Resume(wallClockStepS: -1000).RunTo(40);
        Assert.Equal(CommandStage.Completed, Insert(-900, "get period_s").Stage);
        flight.Crash().RunTo(1100);
        Assert.Equal(["noop", "stop", "get period_s"], Acted().Select(each => each.Text));
    }

    [Fact]
    public void AClockThatIsAYearAheadForHalfASecondCostsNothing()
    {
        Plan((10.2, "noop"), (50, "safe"));
        flight.RunTo(10).WallClockOffsetS += 3e7;
        flight.RunTo(10.5).WallClockOffsetS -= 3e7;
        Assert.Equal(Mode.Measuring, flight.RunTo(40).Mode);
        Assert.Equal("noop", Assert.Single(Acted()).Text);
        Assert.Empty(Missed());
    }

    [Theory]
    [InlineData(50, "recover", (int)Reason.NotSchedulable)]
    [InlineData(50, "accept_angle", (int)Reason.NotSchedulable)]
    [InlineData(50, "enable_schedule", (int)Reason.NotSchedulable)]
    [InlineData(0, "stop", (int)Reason.InThePast)]
    [InlineData(50, "move 9", (int)Reason.OutOfRange)]
    [InlineData(50, "set period_s 0", (int)Reason.OutOfRange)]
    [InlineData(50, "mask stage_runaway", (int)Reason.NotMaskable)]
    public void WhatCanNeverActIsRefusedAtInsertion(double timeS, string text, int reason) =>
        Assert.Equal((Reason)reason, Insert(timeS, text).Reason);

    [Fact]
    public void AnEntryMeetsTheSameChecksAsAnyCommand()
    {
        Plan((10, "lock"), (20, "safe"), (30, "start"));
        Assert.Equal(Mode.Safe, flight.RunTo(60).Mode);
        Assert.Collection(
            Missed(),
            missed => Assert.Contains("stop it first", missed.Text, StringComparison.Ordinal),
            missed => Assert.Contains("recover first", missed.Text, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AFullScheduleRefusesAndEveryEntryThatItDropsHasItsEvent()
    {
        Plan([.. Enumerable.Range(0, Schedule.Capacity).Select(i => (1000.0 + i, "noop"))]);
        Assert.Equal(Reason.ScheduleFull, Insert(5000, "stop").Reason);
        flight.WallClockOffsetS += 1e4;
        flight.RunTo(flight.NowS + 2);
        Assert.InRange(Missed().Select(missed => missed.Value).Distinct().Count(), 1000, int.MaxValue);
        Assert.Equal(Schedule.Capacity, Missed().Length);
    }

    [Fact]
    public void TheSameEntryTwiceIsOneAndAnotherWithItsIdIsRefused()
    {
        Plan((50, "noop"));
        nextId = 0;
        Assert.Equal(CommandStage.Completed, Insert(50, "noop").Stage);
        nextId = 0;
        Assert.Equal(Reason.IdInUse, Insert(50, "stop").Reason);
        Assert.Equal(1, flight.Send("list_schedule").Listing!.Value.Timetable.Count);
    }

    [Fact]
    public void DeletingDisablingAndResettingOutliveAKill()
    {
        Plan((20, "stop"), (40, "safe"), (60, "noop"), (100, "stop"));
        Assert.Equal(Reason.NoSuchEntry, flight.Send("unschedule 9").Reason);
        flight.Send("unschedule 1");
        flight.Send("disable_schedule");
        flight.Crash().RunTo(50).Send("enable_schedule");
        flight.Crash().RunTo(70).Send("reset_schedule");
        flight.Crash().RunTo(120);
        Assert.Equal("noop", Assert.Single(Acted()).Text);
        Assert.Contains("disabled", Assert.Single(Missed()).Text, StringComparison.Ordinal);
        Assert.Equal((Mode.Measuring, false), (flight.Mode, flight.Housekeeping.Schedule.Timetable.IsEnabled));
    }

    [Fact]
    public void AMaskedMonitorIsSilentAcrossRestartsUntilItIsUnmasked()
    {
        flight.Dispose();
        var dead = new Mock<IThermometer>();
        dead.Setup(part => part.ReadC()).Returns(double.NaN);
        flight = new TestFlight("fast-stage", rig => rig with { Thermometer = dead.Object }).RunTo(40);
        int Trips() => flight.Events.Count(raised => raised.Id == EventId.ThermometerSilent);
        const uint Bit = 1 << (116 - 100);
        Assert.Equal((1, Bit), (Trips(), flight.Housekeeping.Faults));

        Assert.Equal(CommandStage.Completed, flight.Send("mask thermometer_silent").Stage);
        flight.Crash().RunTo(200);
        Assert.Equal((1, 0u, Bit), (Trips(), flight.Housekeeping.Faults, flight.Housekeeping.Masked));

        flight.Send("unmask thermometer_silent");
        flight.RunTo(240);
        Assert.Equal((2, Bit, 0u), (Trips(), flight.Housekeeping.Faults, flight.Housekeeping.Masked));
    }

    [Theory]
    [InlineData("stage_runaway")]
    [InlineData("cable_limit")]
    [InlineData("temperature_out_of_range")]
    [InlineData("loop_paused")]
    public void AMonitorThatGuardsTheStageCannotBeMasked(string monitor) =>
        Assert.Equal(Reason.NotMaskable, flight.Send($"mask {monitor}").Reason);

    private (string Text, double TimeS)[] Acted() =>
        [
            .. flight
                .Reports.Where(report => report is { Stage: CommandStage.Accepted, Command.Token: "planned" })
                .Select(report => (report.Command.Text, report.TimeS)),
        ];

    private FlightEvent[] Missed() => [.. flight.Events.Where(raised => raised.Id == EventId.PlannedCommandMissed)];

    private void Plan(params (double TimeS, string Text)[] lines) =>
        Assert.All(lines, line => Assert.Equal(CommandStage.Completed, Insert(line.TimeS, line.Text).Stage));

    private CommandReport Insert(double timeS, string text)
    {
        Assert.Null(CommandCatalog.Parse(text.Split(' '), out Command command));
        var entry = new ScheduleEntry(++nextId, ZeroUnixS + timeS, command with { Token = "planned" });
        return flight.Send(new Command(CommandId.Schedule) { Entry = entry });
    }
}
