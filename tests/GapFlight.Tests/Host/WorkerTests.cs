using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Science;

namespace GapFlight.Tests.Host;

/// <summary>The workers at the shipped rates, on the virtual clock.</summary>
public class WorkerTests
{
    private static int FeedsIn(TestFlight flight, double seconds) =>
        -flight.Feeds + flight.RunTo(flight.NowS + seconds).Feeds;

    private static IEnumerable<EventId> EventsOf(TestFlight flight, WorkerId id) =>
        flight
            .Events.Where(e => e.Id is >= EventId.WorkerSilent and <= EventId.WorkerRecovered && e.Value == (int)id)
            .Select(e => e.Id);

    [Theory]
    [InlineData((int)WorkerId.Demodulator)]
    [InlineData((int)WorkerId.Archive)]
    [InlineData((int)WorkerId.Latches)]
    public void ASilentEssentialWorkerIsNamedAndAfterAMinuteStarvesTheWatchdog(int number)
    {
        var id = (WorkerId)number;
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Hang(id);
        Assert.InRange(FeedsIn(flight, 59), 105, 119);
        Assert.Equal([EventId.WorkerSilent], EventsOf(flight, id));
        Assert.True(flight.Housekeeping.Host.IsDown(id));
        FeedsIn(flight, 1.5);
        Assert.Equal(0, FeedsIn(flight, 30));

        flight.Release(id);
        Assert.NotEqual(0, FeedsIn(flight, 2));
        Assert.Equal([EventId.WorkerSilent, EventId.WorkerRecovered], EventsOf(flight, id));
        Assert.Equal(PeriodFlags.None, Assert.Single(flight.RunTo(610).Periods).Flags);
    }

    [Fact]
    public void ASaveThatHangsFailsAndHoldsNothingElseUp()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Hang(WorkerId.Parameters);
        flight.Commands.TrySubmit(new Command(CommandId.Save));
        Assert.Equal(CommandStage.Completed, flight.Send("noop").Stage);
        Assert.InRange(FeedsIn(flight, 600), 1090, 1200);
        Assert.Equal(Reason.NotSaved, flight.Reports.Last(report => report.Command.Id == CommandId.Save).Reason);
        Assert.Single(flight.Stored.Periods);

        double sentS = flight.NowS;
        Assert.Equal(CommandStage.Completed, flight.Send("safe").Stage);
        Assert.InRange(flight.NowS - sentS, 0, 0.2);
    }

    [Fact]
    public void SafeActsAtOnceAndSaysSoIfTheLatchesHang()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Hang(WorkerId.Latches);
        Assert.Equal(Reason.NotLatched, flight.Send("safe").Reason);
        Assert.Equal(100, flight.Reports.Single(report => report.Stage == CommandStage.Accepted).TimeS, 0.1);
        Assert.Equal(Mode.Safe, flight.Mode);
    }

    [Fact]
    public void SafeActsInTheTickInWhichItArrivesBehindAFullQueue()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        while (flight.Commands.TrySubmit(new Command(CommandId.Noop))) { }

        Assert.True(flight.Commands.TrySubmit(new Command(CommandId.Safe)));
        flight.Step();
        Assert.Equal(Mode.Safe, flight.Mode);
    }

    [Fact]
    public void ABrokenLogIsToldOnceAndItsLinesComeWhenItIsMended()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Log.IsBroken = true;
        flight.RunTo(1100).Log.IsBroken = false;
        flight.RunTo(1300);
        Assert.Equal([EventId.WorkerFailed, EventId.WorkerRecovered], EventsOf(flight, WorkerId.Terminal));
        Assert.Equal(2, flight.Log.Lines.Count(line => line.StartsWith("period ", StringComparison.Ordinal)));
        Assert.All(flight.Periods, period => Assert.Equal(PeriodFlags.None, period.Flags));
    }

    [Fact]
    public void AProcessThatWasSuspendedBlamesNoWorker()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Hang(WorkerId.Archive);
        flight.Clock.Freeze(300_000_000_000);
        flight.Step();
        flight.Release(WorkerId.Archive);
        Assert.Empty(EventsOf(flight.RunTo(450), WorkerId.Archive));
    }

    [Fact]
    public void PeriodsThatAHungDemodulatorOwedAreMadeGoodAfterTheRestartEvenAcrossANewPeriod()
    {
        using TestFlight flight = new TestFlight("").RunTo(100);
        flight.Send("set period_s 700");
        flight.RunTo(590).Hang(WorkerId.Demodulator);
        flight.RunTo(1320).Crash().RunTo(1340);
        Assert.Equal(
            [(0, 600, PeriodFlags.None), (1, 1300, PeriodFlags.None)],
            flight.Stored.Periods.Select(period => (period.Index, period.EndS, period.Flags))
        );
    }

    [Fact]
    public void SamplesWaitForTheirIntervalAndPeriodsAndEventsDoNot()
    {
        using TestFlight flight = new TestFlight("loop.sample_sync_s=300").RunTo(10);
        int syncs = flight.Stored.Syncs;
        flight.RunTo(605);
        Assert.Single(flight.Stored.Periods);

        // After 300 s, after 600 s, and for the period.
        Assert.Equal(syncs + 3, flight.Stored.Syncs);
        flight.RunTo(700).Send("noop");
        Assert.Equal(699, flight.Stored.Samples[^1].TimeS, 2.0);
    }

    [Fact]
    public void AFaultTableThatWouldConfuseTwoMonitorsIsRefused()
    {
        FaultRule[] many =
        [
            .. Enumerable.Range(0, 33).Select(i => FaultTable.Rules[0] with { Id = EventId.StageStalled + i }),
        ];
        Assert.Contains(
            "32 fault bits",
            Assert.Throws<InvalidOperationException>(() => FaultTable.Checked(many)).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<InvalidOperationException>(() => FaultTable.Checked([.. FaultTable.Rules.SkipLast(1)]));
        Assert.Throws<InvalidOperationException>(() => FaultTable.Checked([.. FaultTable.Rules.Reverse()]));
    }
}
