using System.Device.Spi;

namespace GapFlight.Hal.Linux;

/// <summary>A chip's place on an SPI bus.</summary>
/// <param name="ChipSelect">Null for a chip that has none, and so needs the bus to itself.</param>
internal readonly record struct SpiClaim(int Bus, int? ChipSelect, SpiMode Mode, int ClockHz);

/// <summary>What a device's settings say before it is opened. Keys are named without their section.</summary>
internal interface IDeviceSettings
{
    SpiClaim? Spi => null;

    /// <summary>The GPIO pins that it claims. A pin of -1 is not wired.</summary>
    IEnumerable<(string Key, int Pin)> Pins => [];

    /// <summary>Whether a drive has only its full amplitude.</summary>
    bool HasFixedAmplitude => false;

    /// <summary>Null unless a drive closes its own loop and cannot be stopped.</summary>
    Hops? Hops => null;

    /// <summary>How long a drive takes to power up, for its first burst or after a trip.</summary>
    double WakeS => 0;

    /// <summary>A key whose value may harm the device, and why. Such a profile still loads.</summary>
    (string Key, string Text)? Caution => null;

    /// <summary>Whether an encoder's zero is still the shipped placeholder.</summary>
    bool ZeroIsUnset => false;

    /// <summary>The keys of an encoder's count at home, of the word that 0 is meant, and of its reversal.</summary>
    (string Zero, string Confirmed, string Sense)? AngleKeys => null;

    /// <summary>The key that reverses a drive. A stage with its own encoder has one key for both.</summary>
    string? DriveSenseKey => null;

    /// <summary>The highest speed that an encoder follows, and the key that sets it.</summary>
    (string Key, double RadPerS)? TopSpeed => null;

    /// <summary>The first key whose value the device does not offer, and why.</summary>
    (string Key, string Text)? Check(double stepRateHz) => null;
}
