namespace GapFlight.Hal;

/// <summary>A thermometer on the accelerometer.</summary>
public interface IThermometer : IDevice
{
    /// <summary>The latest temperature in degrees Celsius, or NaN if there is none recent enough to trust.</summary>
    double ReadC();
}
