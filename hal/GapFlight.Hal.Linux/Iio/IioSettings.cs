using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.RegularExpressions;
using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Iio;

internal sealed partial record IioSettings : IDeviceSettings
{
    public static Driver Driver { get; } =
        Driver.Of<IioSettings, IioAccelerometer>(
            "iio",
            "An accelerometer or ADC that has a kernel driver, through Linux Industrial I/O.",
            Open
        );

    [Description("The device's name or label, or a number such as iio:device0. `doctor` lists them.")]
    [ChangesSamples(true)]
    public string Device { get; init; } = "adxl355";

    [Description("The channel along the axis of rotation, or empty. Examples: accel_z, voltage2, voltage0-voltage1.")]
    [ChangesSamples(true)]
    public string XChannel { get; init; } = "accel_z";

    [Description("The channel of the y axis.")]
    [ChangesSamples(true)]
    public string YChannel { get; init; } = "accel_x";

    [Description("The channel of the z axis, a quarter turn on from y.")]
    [ChangesSamples(true)]
    public string ZChannel { get; init; } = "accel_y";

    [Range(3.9, 1000.0), Description("Scans a second. The kernel's nearest is taken. The stamps must bear it out.")]
    [ChangesSamples(true)]
    public double RateHz { get; init; } = 62.5;

    [Description("Whether to write that rate to the timer trigger or, without one, to the device.")]
    [ChangesSamples(false)]
    public bool SetRate { get; init; } = true;

    [Description("The trigger's name. Empty for the device's own, or else the one that it has.")]
    [ChangesSamples(true)]
    public string Trigger { get; init; } = "";

    [Description("Attributes of the device to write first, each as name=value, such as its range or filter.")]
    [ChangesSamples(true)]
    public string[] Attributes { get; init; } = [];

    [Range(-1.0, 10.0), Description("How many scans before its time stamp a reading was felt. See the datasheet.")]
    [ChangesSamples(true)]
    public double DelaySamples { get; init; }

    [Range(1e-12, 1e6), Description("The scale of a sensor on voltage channels.")]
    [ChangesSamples(true)]
    public double Mps2PerV { get; init; } = 1;

    [Range(-100.0, 100.0), Description("Its output at zero acceleration. An error here is only a bias.")]
    [ChangesSamples(true)]
    public double ZeroV { get; init; }

    public IEnumerable<Axis> Axes => Enum.GetValues<Axis>().Where(axis => axis != Axis.X || XChannel.Length > 0);

    public IEnumerable<string> Channels => Axes.Select(ChannelOf);

    public static string KeyOf(Axis axis) => $"{axis}_channel".ToLowerInvariant();

    public static bool IsVoltage(string channel) => channel.StartsWith("voltage", StringComparison.Ordinal);

    public string ChannelOf(Axis axis) =>
        axis switch
        {
            Axis.X => XChannel,
            Axis.Y => YChannel,
            _ => ZChannel,
        };

    public (string Key, string Text)? Check(double stepRateHz)
    {
        foreach (Axis axis in Axes)
        {
            string channel = ChannelOf(axis);
            if (!ChannelForm().IsMatch(channel))
            {
                return (
                    KeyOf(axis),
                    "Name an acceleration or a voltage, as in accel_x, voltage2 or voltage0-voltage1."
                );
            }

            if (Channels.Count(other => other == channel) > 1)
                return (KeyOf(axis), $"Two axes cannot both be {channel}.");
        }

        return Attributes.All(AttributeForm().IsMatch)
            ? null
            : ("attributes", "Give each as name=value, with the name of a file in the device's own folder.");
    }

    private static IioAccelerometer Open(IioSettings settings, DriverContext context) =>
        new(BenchBuses.Of(context).Iio, settings, context.Clock);

    [GeneratedRegex("^(accel[0-9]*(_[xyz])?|voltage[0-9]+(-voltage[0-9]+)?(_[a-z0-9_]+)?)$")]
    private static partial Regex ChannelForm();

    [GeneratedRegex("^[A-Za-z0-9_-]+ *=[^=]+$")]
    private static partial Regex AttributeForm();
}
