using GapFlight.Hal.Linux;
using GapFlight.Hil.Commissioning;
using GapFlight.Host.Profiles;
using GapFlight.Science.Numerics;

namespace GapFlight.Cli.Commission;

/// <summary>The profile keys that hold a rig's zero and its two senses, whatever its drivers.</summary>
internal sealed class FrameKeys(Profile profile)
{
    private const string OffsetKey = "calibration.encoder_offset_rad";

    // An encoder's limit on speed must let pass a stage whose step is this much longer than expected.
    private const double UnknownSpeedFactor = 8;
    private const double MeasuredSpeedFactor = 4;

    private readonly ConfiguredDevice? encoder = InUse(profile, Role.Encoder);
    private readonly ConfiguredDevice? drive = InUse(profile, Role.Drive);

    private string? SenseKey => KeyOf(encoder, encoder?.Declared?.AngleKeys?.Sense);

    private string? DriveKey => KeyOf(drive, drive?.Declared?.DriveSenseKey);

    /// <summary>The values with which the devices give raw angles and take raw steps.</summary>
    public Dictionary<string, Found> Raw()
    {
        Dictionary<string, Found> values = StaleTerms();
        values[OffsetKey] = new Found(0.0, "");
        if (encoder?.Declared?.AngleKeys is { } keys)
        {
            values[KeyOf(encoder, keys.Zero)!] = new Found(0L, "");
            values[KeyOf(encoder, keys.Confirmed)!] = new Found(false, "");
        }

        foreach (string key in new[] { SenseKey, DriveKey }.OfType<string>())
            values[key] = new Found(false, "");
        AddTopSpeed(values, UnknownSpeedFactor * profile.Flight.Stage.NominalSpeedRadPerS());
        return values;
    }

    /// <summary>Refuses senses that no key can give, such as those of a program's own device.</summary>
    public void RequireKeysFor(Progress progress)
    {
        int sense = progress.Sense!.Value;
        int driveSense = sense * Math.Sign(progress.RawStepRad!.Value);
        if (sense < 0 && SenseKey is null)
            throw NoKey("The encoder counts down as the sensor turns from y towards z");
        bool sharesKey = DriveKey is not null && DriveKey == SenseKey;
        if (sharesKey ? driveSense != sense : driveSense < 0 && DriveKey is null)
            throw NoKey("The drive turns against the encoder");
    }

    /// <param name="countsPerTurn">Null for an encoder whose zero is not a count.</param>
    public Dictionary<string, Found> Final(Progress progress, long? countsPerTurn, double speedRadPerS)
    {
        const string AtHome = "read where you said that home is";
        double homeRad = progress.HomeRawRad!.Value;
        Dictionary<string, Found> values = StaleTerms();
        if (encoder?.Declared?.AngleKeys is { } keys && countsPerTurn is { } counts)
        {
            long zero = (long)Math.Round(FramedRig.WithinTurn(homeRad) / Math.Tau * counts) % counts;
            values[KeyOf(encoder, keys.Zero)!] = new Found(zero, AtHome);
            values[KeyOf(encoder, keys.Confirmed)!] = new Found(true, "the zero is meant, even if it is 0");
            values[OffsetKey] = new Found(0.0, "the encoder's zero is at home");
        }
        else
        {
            values[OffsetKey] = new Found(Angles.Wrap(homeRad), AtHome);
        }

        if (DriveKey is not null)
        {
            bool reversed = progress.Sense * progress.RawStepRad < 0;
            values[DriveKey] = new Found(reversed, "measured against the encoder");
        }

        if (SenseKey is not null)
            values[SenseKey] = new Found(progress.Sense < 0, progress.SenseOrigin);
        AddTopSpeed(values, Survey.Rounded(MeasuredSpeedFactor * speedRadPerS));
        return values;
    }

    private static ConfiguredDevice? InUse(Profile profile, Role role) =>
        profile.Rig.Hal == HalKind.Sim ? null : profile.Bench.For(role);

    private static string? KeyOf(ConfiguredDevice? device, string? name) =>
        name is null ? null : $"{device!.Driver.Section}.{name}";

    private static DeviceException NoKey(string fault) =>
        new($"{fault}, and its driver has no key for that. Reverse it in its wiring or driver, and use --restart.");

    /// <summary>What a calibration found of the encoder was counted from the old zero, in the old sense.</summary>
    private Dictionary<string, Found> StaleTerms()
    {
        static bool IsOfEncoder(ProfileEntry entry) =>
            entry.Key.Contains("eccentricity_", StringComparison.Ordinal)
            || entry.Key.EndsWith("_encoder_offset_rad", StringComparison.Ordinal);
        return profile
            .Entries.All.Where(IsOfEncoder)
            .Where(entry => ProfileEntries.SectionOf(entry.Key) is "calibration" or "biss")
            .ToDictionary(entry => entry.Key, _ => new Found(0.0, "cleared, since home is new: calibrate again"));
    }

    private void AddTopSpeed(Dictionary<string, Found> values, double neededRadPerS)
    {
        if (encoder?.Declared?.TopSpeed is var (name, topRadPerS) && topRadPerS < neededRadPerS)
            values[KeyOf(encoder, name)!] = new Found(neededRadPerS, "well above the measured speed");
    }
}
