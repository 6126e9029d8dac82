namespace GapFlight.Hal.Linux;

/// <summary>A driver with its section of the profile.</summary>
internal sealed record ConfiguredDevice(Driver Driver, object Settings)
{
    /// <summary>Null for a program's own driver, which declares no wiring.</summary>
    public IDeviceSettings? Declared => Settings as IDeviceSettings;

    public bool IsBuiltIn => BuiltInDrivers.All.Contains(Driver);
}

/// <summary>Which drivers a bench has, and how each is wired.</summary>
/// <param name="Known">Every driver that the program has, chosen or not.</param>
internal sealed record BenchSettings(DeviceChoice Devices, IReadOnlyList<ConfiguredDevice> Known)
{
    public double StepRateHz { get; init; } = 2000;

    /// <summary>The least speed that the profile expects of the stage.</summary>
    public double SpeedRadPerS { get; init; }

    /// <summary>Each chosen device once, in the order of its first role.</summary>
    public IEnumerable<ConfiguredDevice> InUse =>
        Enum.GetValues<Role>().Select(For).OfType<ConfiguredDevice>().Distinct();

    public bool ThermometerIsInAnAccelerometer =>
        For(Role.Thermometer)?.Driver.DeviceType.IsAssignableTo(typeof(IAccelerometer)) ?? false;

    /// <summary>Null if the role is empty.</summary>
    public ConfiguredDevice? For(Role role) =>
        Known.FirstOrDefault(device => device.Driver.Name == Devices.NameFor(role));

    /// <summary>Null if no chosen device has such settings.</summary>
    public T? SettingsInUse<T>()
        where T : class => InUse.Select(device => device.Settings).OfType<T>().FirstOrDefault();
}
