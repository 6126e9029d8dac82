namespace GapFlight.Hal;

/// <summary>What a driver is told of its rig as it is opened.</summary>
public class DriverContext
{
    /// <summary>Makes a context with no rig behind it, in which a device can be tested alone.</summary>
    /// <param name="clock">Usually one that the test advances.</param>
    /// <param name="stepRateHz">What a profile would give as stage.step_rate_hz.</param>
    public DriverContext(IClock clock, double stepRateHz)
    {
        ArgumentNullException.ThrowIfNull(clock);
        Clock = clock;
        StepRateHz = stepRateHz;
    }

    /// <summary>The clock by which readings are stamped. Any thread may read it.</summary>
    public IClock Clock { get; }

    /// <summary>The profile's stage.step_rate_hz: how fast the flight program expects a drive to step.</summary>
    public double StepRateHz { get; }
}
