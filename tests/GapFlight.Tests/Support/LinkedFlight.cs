using System.Net;
using System.Net.Sockets;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Hosting;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Link;

namespace GapFlight.Tests.Support;

/// <summary>
/// A test flight with a real run file and a real link on loopback. The link's workers take their turns on the caller's
/// thread, so all of it follows the virtual clock.
/// </summary>
internal sealed class LinkedFlight : IDisposable
{
    private static readonly DateTimeOffset Began = DateTimeOffset.FromUnixTimeSeconds(1_800_000_000);

    private readonly string database;
    private readonly UdpClient antenna = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly UdpClient telemetry = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly VirtualClock pace = new();
    private GroundLink? link;
    private Resender resender = null!;
    private IPEndPoint commandAddress = null!;

    public LinkedFlight(string words, string folder)
    {
        Directory.CreateDirectory(folder);
        database = Path.Combine(folder, RunSchema.FileName);
        antenna.Client.ReceiveBufferSize = 2 << 20;
        RunFile.Create(database, new Dictionary<string, string> { ["profile"] = Rigs.Profile(words).ToToml() });
        Flight = new TestFlight(words, eachProcess: Open);
    }

    public TestFlight Flight { get; }

    /// <summary>Hands a datagram to the uplink, which reads it at once.</summary>
    public void Send(byte[] packet)
    {
        antenna.Send(packet, commandAddress);
        link!.Uplink.Receive();
    }

    /// <summary>Lets the resender use its share of this much time.</summary>
    public void Resend(double seconds)
    {
        for (double untilS = pace.NowS() + seconds; pace.NowS() < untilS && resender.Status.Resends > 0;)
            resender.SendNext();
    }

    /// <summary>What has come back to the sender.</summary>
    public List<byte[]> Answers() => Drain(antenna);

    public List<byte[]> Telemetry() => Drain(telemetry);

    public void Dispose()
    {
        Flight.Stored.File?.Dispose();
        Flight.Dispose();
        link?.Dispose();
        antenna.Dispose();
        telemetry.Dispose();
    }

    private static List<byte[]> Drain(UdpClient socket)
    {
        List<byte[]> packets = [];
        for (IPEndPoint? from = null; socket.Available > 0;)
            packets.Add(socket.Receive(ref from));
        return packets;
    }

    private GroundLink Open(TestFlight flight)
    {
        link?.Dispose();
        flight.Stored.File ??= new RunFile(database);
        double startS = Math.Max(0, flight.RunTimeS);
        flight.Stored.File.RecordStart(startS, Began.AddSeconds(startS), "test", "", RestartCause.Killed);
        int port = ((IPEndPoint)telemetry.Client.LocalEndPoint!).Port;
        var settings = new LinkSettings { CommandPort = 0, TelemetryPort = port };
        link = new GroundLink(settings, flight.Commands, flight.History, TimeProvider.System);
        resender = link.ResendFrom(new LiveRun(database, flight.Archiver, Began), pace);
        commandAddress = link.Uplink.Listen();
        return link;
    }
}
