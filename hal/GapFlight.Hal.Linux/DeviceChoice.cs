using System.ComponentModel;

namespace GapFlight.Hal.Linux;

/// <summary>What a device is for. They are opened in this order, and each names a key of [devices].</summary>
internal enum Role
{
    Accelerometer,
    Encoder,
    Drive,
    Lock,
    Thermometer,
}

/// <summary>The name of the driver in each role.</summary>
internal sealed record DeviceChoice
{
    public const string None = "none";

    [Description("The accelerometer's front end. `sim` is a simulated sensor, turned by the encoder's angle.")]
    [ChangesSamples(true)]
    public string Accelerometer { get; init; } = "ads126x";

    [Description("The angle encoder.")]
    [ChangesSamples(true)]
    public string Encoder { get; init; } = "biss";

    [Description("The piezo drive.")]
    [ChangesSamples(false)]
    public string Drive { get; init; } = "agilis";

    [Description("Where the temperature comes from.")]
    [ChangesSamples(true)]
    public string Thermometer { get; init; } = "max31865";

    [Description("The launch lock. With none, locked mode only forbids stepping.")]
    [ChangesSamples(false)]
    public string Lock { get; init; } = "gpio";

    [Description("Label of the GPIO chip that has the header pins. Empty for that of any Raspberry Pi.")]
    [ChangesSamples(false)]
    public string GpioChip { get; init; } = "";

    /// <summary>The names that a role may have: its default first.</summary>
    public static string[] Choices(Role role, IEnumerable<Driver> drivers)
    {
        Type contract = role switch
        {
            Role.Accelerometer => typeof(IAccelerometer),
            Role.Encoder => typeof(IEncoder),
            Role.Drive => typeof(IPiezoDrive),
            Role.Lock => typeof(ILaunchLock),
            _ => typeof(IThermometer),
        };
        IEnumerable<string> names = drivers
            .Where(driver => driver.DeviceType.IsAssignableTo(contract))
            .Select(driver => driver.Name);
        string usual = new DeviceChoice().NameFor(role);
        names = names.OrderBy(name => name != usual);
        return role is Role.Lock or Role.Thermometer ? [.. names, None] : [.. names];
    }

    public string NameFor(Role role) =>
        role switch
        {
            Role.Accelerometer => Accelerometer,
            Role.Encoder => Encoder,
            Role.Drive => Drive,
            Role.Lock => Lock,
            _ => Thermometer,
        };
}
