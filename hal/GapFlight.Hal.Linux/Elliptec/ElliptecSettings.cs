using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Elliptec;

internal sealed record ElliptecSettings : IDeviceSettings
{
    // Fixed, at 8N1 with no handshake (p. 5).
    private const int Baud = 9600;

    // An ELL14's rated accuracy of 0.4°, which is eight times its rated repeatability.
    private const double MissRad = 7e-3;
    private const double RatedDuty = 0.4;

    // A real ELL14 takes up to 0.34 s for 45°, and the angle is then asked for. When it gives up is not documented.
    private const double DrivenS = 0.34;
    private const double HopS = 0.6;
    private const double GiveUpS = 4.5;

    public static Driver Driver { get; } =
        Driver.Of<ElliptecSettings, ElliptecStage>("elliptec", "A Thorlabs Elliptec ELL14 or ELL18.", Open);

    [Description("The serial port. Its name under /dev/serial/by-id stays the same when it is plugged in again.")]
    [ChangesSamples(false)]
    public string Port { get; init; } = "/dev/ttyUSB0";

    [Range(0, 15), Description("The stage's address on its bus.")]
    [ChangesSamples(false)]
    public int Address { get; init; }

    [
        Range(0.0, 16_777_215.0),
        Description("The count at an angle of zero. `doctor` shows the present count. At 0 a Linux rig does not move.")
    ]
    [ChangesSamples(true)]
    public long ZeroCount { get; init; }

    [Description("Says that a `zero_count` of 0 is meant, and is not the shipped placeholder.")]
    [ChangesSamples(false)]
    public bool ZeroConfirmed { get; init; }

    [Description("Whether the count falls as the sensor turns from its y axis towards its z axis.")]
    [ChangesSamples(true)]
    public bool Reversed { get; init; }

    [Range(1e-4, 5e-3), Description("What one step of the servo means. Every move is a whole number of them.")]
    [ChangesSamples(false)]
    public double StepRad { get; init; } = 5e-4;

    [
        Range(0.005, 0.8),
        Description("The longest single move. Nothing can stop one, so it is also the travel after a kill.")
    ]
    [ChangesSamples(false)]
    public double HopRad { get; init; } = 0.4;

    [Range(1.0, 86_400.0), Description("How long the stage rests after it has reported too much heat or current.")]
    [ChangesSamples(false)]
    public double CoolS { get; init; } = 300;

    [Range(0.06, 2.0), Description("Wait for a reply. A query is tried four times, and a move never twice.")]
    [ChangesSamples(false)]
    public double TimeoutS { get; init; } = 0.12;

    public bool HasFixedAmplitude => true;

    public Hops Hops => new(StepRad, HopRad, MissRad, HopS, GiveUpS) { DrivenS = DrivenS, RatedDuty = RatedDuty };

    public bool ZeroIsUnset => ZeroCount == 0 && !ZeroConfirmed;

    public (string Zero, string Confirmed, string Sense)? AngleKeys => ("zero_count", "zero_confirmed", "reversed");

    public string? DriveSenseKey => "reversed";

    private static ElliptecStage Open(ElliptecSettings settings, DriverContext context) =>
        new(() => BenchBuses.Of(context).OpenSerial(settings.Port, Baud), settings, context.Clock);
}
