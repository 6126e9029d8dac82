using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Net.Sockets;
using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Amc;

internal sealed record AmcSettings : IDeviceSettings
{
    // Of the ECR3030, ECR4040 and ECR5050. The controller gives more.
    private const double RatedV = 45;

    public static Driver Driver { get; } =
        Driver.Of<AmcSettings, AmcStage>("amc", "An attocube AMC100 or AMC300 with a rotator.", Open);

    [Description("The controller's IP address. It has no default.")]
    [ChangesSamples(false)]
    public string Address { get; init; } = "";

    [Range(1, 65_535), Description("Its port for JSON-RPC.")]
    [ChangesSamples(false)]
    public int Port { get; init; } = 9090; // p. 6

    [Range(1, 3), Description("The axis that has the rotator, as the controller's web page numbers them.")]
    [ChangesSamples(false)]
    public int Axis { get; init; } = 1;

    [
        Range(0.0, 359_999_999.0),
        Description(
            "The count, in microdegrees, at an angle of zero. `doctor` shows the present count. "
                + "At 0 a Linux rig does not move."
        )
    ]
    [ChangesSamples(true)]
    public long ZeroCount { get; init; }

    [Description("Says that a `zero_count` of 0 is meant, and is not the shipped placeholder.")]
    [ChangesSamples(false)]
    public bool ZeroConfirmed { get; init; }

    [Description("Whether the count falls as the sensor turns from its y axis towards its z axis.")]
    [ChangesSamples(true)]
    public bool Reversed { get; init; }

    [Range(1.0, 60.0), Description("The full amplitude of a step. ECR rotators are rated to 45 V.")]
    [ChangesSamples(false)]
    public double AmplitudeV { get; init; } = 30;

    [Range(1e-6, 1e-2), Description("Without /PRO, what one step of the servo means. Keep it near the real step.")]
    [ChangesSamples(false)]
    public double StepRad { get; init; } = 50e-6;

    [Range(0.01, 2.0), Description("Wait for a reply. A call is tried four times, and a move never twice.")]
    [ChangesSamples(false)]
    public double TimeoutS { get; init; } = 0.1;

    public bool ZeroIsUnset => ZeroCount == 0 && !ZeroConfirmed;

    public (string Zero, string Confirmed, string Sense)? AngleKeys => ("zero_count", "zero_confirmed", "reversed");

    public string? DriveSenseKey => "reversed";

    /// <summary>The output's start is waited out even after an answer that has waited for it.</summary>
    public double WakeS => 2 * AmcOutput.StartS;

    public (string Key, string Text)? Caution =>
        AmplitudeV > RatedV
            ? ("amplitude_v", $"{AmplitudeV} V can damage an ECR rotator, which is rated to {RatedV} V. Lower it.")
            : null;

    public (string Key, string Text)? Check(double stepRateHz) =>
        Address.Length > 0 && Peer() is null
            ? ("address", "It must be an IP address in numbers, with no port. A name is not looked up.")
            : null;

    /// <summary>Null without a whole address. The library alone would take "10.1" for 10.0.0.1.</summary>
    public IPEndPoint? Peer()
    {
        if (!IPAddress.TryParse(Address, out IPAddress? address) || Address.StartsWith('['))
            return null;
        bool isWhole = address.AddressFamily != AddressFamily.InterNetwork || address.ToString() == Address;
        return isWhole ? new IPEndPoint(address, Port) : null;
    }

    private static AmcStage Open(AmcSettings settings, DriverContext context) =>
        new(
            () => BenchBuses.Of(context).OpenTcp(settings.Peer(), "amc.address"),
            settings,
            context.StepRateHz,
            context.Clock
        );
}
