using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;
using GapFlight.Flight.Sequencing;
using GapFlight.Hal;

namespace GapFlight.Link;

internal sealed record LinkSettings
{
    [Range(0, 2046), Description("The application process ID of every packet.")]
    [ChangesSamples(false)]
    public int Apid { get; init; } = 100;

    [Description("Where telemetry goes.")]
    [ChangesSamples(false)]
    public string TelemetryAddress { get; init; } = "127.0.0.1";

    [Range(1, 65_535), Description("Its port.")]
    [ChangesSamples(false)]
    public int TelemetryPort { get; init; } = 10_015;

    [Description("Where to listen for commands. Any but a loopback address needs `allowed_senders`.")]
    [ChangesSamples(false)]
    public string CommandAddress { get; init; } = "127.0.0.1";

    [Range(0, 65_535), Description("Its port, or 0 for any free one.")]
    [ChangesSamples(false)]
    public int CommandPort { get; init; } = 10_025;

    [Description("The addresses from which commands are taken. Empty for loopback only.")]
    [ChangesSamples(false)]
    public string[] AllowedSenders { get; init; } = [];

    [Range(1, 1000), Description("The most packets a second in which what the run has stored is sent again.")]
    [ChangesSamples(false)]
    public int ResendPerS { get; init; } = 50;

    /// <summary>Where to send commands. An instrument that listens on every address is tried on loopback.</summary>
    public IPEndPoint ReachedAt()
    {
        var address = IPAddress.Parse(CommandAddress);
        if (address.Equals(IPAddress.Any))
            address = IPAddress.Loopback;
        if (address.Equals(IPAddress.IPv6Any))
            address = IPAddress.IPv6Loopback;
        return new IPEndPoint(address, CommandPort);
    }

    public PlanProblem? Check()
    {
        if (!IPAddress.TryParse(TelemetryAddress, out IPAddress? telemetry))
            return new("link.telemetry_address", "It must be an IP address.");
        if (!IPAddress.TryParse(CommandAddress, out IPAddress? commands))
            return new("link.command_address", "It must be an IP address.");
        if (telemetry.AddressFamily != commands.AddressFamily)
            return new("link.telemetry_address", "Both addresses must be IPv4, or both IPv6.");
        if (AllowedSenders.FirstOrDefault(sender => !IPAddress.TryParse(sender, out _)) is { } odd)
            return new("link.allowed_senders", $"\"{odd}\" is not an IP address.");
        if (IPAddress.IsLoopback(commands) || AllowedSenders.Length > 0)
            return null;
        return new(
            "link.command_address",
            "PUS has no authentication, so this address needs link.allowed_senders. A tunnel is safer."
        );
    }
}
