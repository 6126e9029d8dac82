using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;
using GapFlight.Flight.Sequencing;
using GapFlight.Hal;

namespace GapFlight.Host.Profiles;

internal sealed record WebSettings
{
    [Description("Where to listen. Any but a loopback address needs `token_file`.")]
    [ChangesSamples(false)]
    public string Address { get; init; } = "127.0.0.1";

    [Range(0, 65_535), Description("Its port, or 0 for any free one.")]
    [ChangesSamples(false)]
    public int Port { get; init; } = 8080;

    [Description(
        "A file with a secret of at least 16 characters, which every request must then carry. "
            + "It is a file so that no run stores it."
    )]
    [ChangesSamples(false)]
    public string TokenFile { get; init; } = "";

    [Description("Host names by which the console may be reached, beside `localhost` and IP addresses.")]
    [ChangesSamples(false)]
    public string[] HostNames { get; init; } = [];

    public PlanProblem? Check()
    {
        if (!IPAddress.TryParse(Address, out IPAddress? address))
            return new("web.address", "It must be an IP address.");
        if (!IPAddress.IsLoopback(address) && TokenFile.Length == 0)
            return new("web.address", "The console moves hardware, so this address needs a token in web.token_file.");
        return null;
    }
}
