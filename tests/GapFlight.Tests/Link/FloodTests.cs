using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;
using GapFlight.Hal.Sim;
using GapFlight.Link;

namespace GapFlight.Tests.Link;

/// <summary>Everything is sent before anything is read, which is the worst that a flood can do.</summary>
public sealed class FloodTests : IDisposable
{
    private readonly UdpClient ground = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly CommandQueue commands = new();
    private readonly GroundLink link;
    private readonly IPEndPoint address;
    private int count;

    public FloodTests()
    {
        int groundPort = ((IPEndPoint)ground.Client.LocalEndPoint!).Port;
        var settings = new LinkSettings { CommandPort = 0, TelemetryPort = groundPort };
        link = new GroundLink(settings, commands, new CommandHistory(new VirtualClock()), TimeProvider.System);
        address = link.Uplink.Listen();
    }

    public void Dispose()
    {
        link.Dispose();
        ground.Dispose();
    }

    [Fact]
    public void SafeGetsThroughBehindThousandsOfNoOpsAndEveryOtherIsTakenOrCounted()
    {
        const int NoOps = 30_000;
        for (int i = 0; i < NoOps; i++)
            Send(CommandId.Noop);
        Send(CommandId.Safe);
        for (int read = 0; !commands.HoldsSafe; read++)
        {
            Assert.InRange(read + link.Uplink.Overflows, 0, NoOps);
            link.Uplink.Receive();
        }

        Assert.NotEqual(0, link.Uplink.Overflows);
        Assert.Equal(NoOps, CommandQueue.Capacity + commands.Drops + link.Uplink.Overflows);
    }

    [Fact]
    public void SafeKeepsItsPlaceAmongOtherCommands()
    {
        // The kernel begins to note times of arrival a moment after it is asked to.
        link.Uplink.Receive();
        CommandId[] sent = [CommandId.Recover, CommandId.Safe, CommandId.Recover, CommandId.Start, CommandId.Safe];
        Array.ForEach(sent, Send);
        Assert.All(sent, id =>
        {
            link.Uplink.Receive();
            Assert.True(commands.TryTake(out Command taken));
            Assert.Equal(id, taken.Id);
        });
    }

    [Fact]
    public void ASecondRunCannotShareThePort() =>
        Assert.Contains(
            "Is another run using it?",
            Assert.Throws<IOException>(() => new CommandPort(address)).Message,
            StringComparison.Ordinal
        );

    private void Send(CommandId id)
    {
        var command = Telecommand.Of(new Command(id));
        count = (count + 1) & SpacePacket.CountMask;
        ground.Send(SpacePacket.Command(100, count, Acknowledge.Completion, command.Type, command.Body), address);
    }
}
