using System.Net;
using GapFlight.Flight.Commands;
using GapFlight.Hal.Sim;
using GapFlight.Link;
using GapFlight.Science;
using GapFlight.Tests.Campaign;

namespace GapFlight.Tests.Link;

public class CommandHistoryTests
{
    private readonly VirtualClock clock = new();
    private readonly CommandQueue queue = new();
    private CommandHistory history;

    public CommandHistoryTests() => history = new CommandHistory(clock);

    // Each step is "command count", and then "@port" if that changes. An x marks a refusal.
    [Theory]
    [InlineData("recover 1, start 2, safe 3, recover 1 x, start 2 x, recover 4")]
    [InlineData("recover 0, safe 1, recover 0 x")]
    [InlineData("recover 7, safe 9 @2, recover 7 @1 x")]
    [InlineData("safe 2, recover 1 x, recover 3")]
    [InlineData("stop 5, home 3 x, start 4 x, start 6")]
    [InlineData("safe 1, recover 2, safe 1, safe 0")]
    [InlineData("stop 16382, start 0, home 16383 x, stop 16382 x, stop 1")]
    [InlineData("stop 16383, safe 2, recover 0 x, start 1 x, recover 3")]
    [InlineData("stop 1, start 2, stop 1 @2, start 2")]
    [InlineData("stop 1, start 2, safe 3, recover 1, home 2, start 2 x, start 3")]
    [InlineData("stop 10, start 11, stop 1, start 2, start 11 x")]
    [InlineData("stop 900, start 901, stop 40, start 41")]
    [InlineData("start 0, start 0, safe 0, recover 0, safe 0, recover 0, start 0")]
    [InlineData("start 5, stop 5, start 5, stop 5")]
    public void CopiesAndLatecomersAreRefusedAndEveryKindOfSenderGoesOn(string steps)
    {
        int port = 1;
        foreach (string[] words in steps.Split(", ").Select(step => step.Split(' ')))
        {
            port = words.FirstOrDefault(word => word[0] == '@') is { } given ? given[1] - '0' : port;
            clock.Sleep(2);
            Reason reason = Judge(words[0], int.Parse(words[1], null), port);
            Assert.True((reason != Reason.None) == (words[^1] == "x"), $"{string.Join(' ', words)}: {reason}");
        }
    }

    [Fact]
    public void ASenderThatNeverCountsIsSparedOnlyAnImmediateEcho()
    {
        Assert.Equal([Reason.None, Reason.Duplicate], [Judge("start", 0), Judge("start", 0)]);
        Assert.Equal([Reason.None, Reason.None], [Judge("noop", 0), Judge("noop", 0)]);
    }

    [Fact]
    public void RunsOfTheCommandLineAreOrderedByTheirClock()
    {
        Reason At(string name, double sentS, int port)
        {
            (int count, int source) = ClockStamp.At(TimeSpan.FromDays(57) + TimeSpan.FromSeconds(sentS));
            return Judge(name, count, port, source);
        }

        Assert.Equal(Reason.None, At("safe", 100, port: 2));
        Assert.Equal(Reason.Stale, At("recover", 99.9, port: 1));
        Assert.Equal(Reason.None, At("recover", 101, port: 3));
        Assert.Equal(Reason.Duplicate, At("recover", 101, port: 4));

        // The computer has booted again, and its count lies an hour back.
        Assert.Equal(Reason.None, At("start", -3500, port: 5));
    }

    [Fact]
    public void TheHistorySurvivesPollingAndARestartButNotAnHour()
    {
        Judge("recover", 1);
        for (int count = 2; count < 1000; count++)
            Assert.Equal(Reason.None, Judge("noop", count));
        List<(HeardCommand, bool)> saved = history.Save();
        history = new CommandHistory(clock);
        history.Restore(saved);
        Assert.Equal(Reason.Duplicate, Judge("recover", 1));
        clock.Sleep(3601);
        Assert.Equal(Reason.None, Judge("recover", 1));
    }

    [Fact]
    public void ACommandThatFoundTheQueueFullMayBeSentAgain()
    {
        while (queue.TrySubmit(new Command(CommandId.Noop))) { }

        Assert.Equal(Reason.QueueFull, Judge("stop", 7));
        while (queue.TryTake(out _)) { }

        Assert.Equal([Reason.None, Reason.Duplicate], [Judge("stop", 7), Judge("stop", 7)]);
    }

    private Reason Judge(string name, int count, int port = 1, int source = 0)
    {
        Assert.True(Names.TryParse(name, out CommandId id));
        byte[] packet = PoorLink.Packet(new Command(id), count, source);
        if (!history.TrySubmit(packet, new IPEndPoint(IPAddress.Loopback, port), new Command(id), queue))
            return Reason.QueueFull;
        Assert.True(queue.TryTake(out Command judged));
        return judged.Refusal;
    }
}
