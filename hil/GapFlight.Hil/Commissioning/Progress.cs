namespace GapFlight.Hil.Commissioning;

/// <summary>A profile key's value, and how it was found.</summary>
/// <param name="Value">A long, double, bool or string.</param>
internal sealed record Found(object Value, string Origin);

/// <summary>
/// What is known of a rig so far. A raw angle is the encoder's own: with a zero count of 0, and not reversed.
/// </summary>
internal sealed class Progress
{
    /// <summary>What each device is and how it is set up, by its role.</summary>
    public Dictionary<string, string> Hardware { get; } = [];

    public double? HomeRawRad { get; set; }

    /// <summary>Where the stage was last seen.</summary>
    public double? SeenRawRad { get; set; }

    /// <summary>Whether the raw angles rest on the owner's word, as the stage has not yet found its mark.</summary>
    public bool Provisional { get; set; }

    /// <summary>What one positive step adds to the raw angle, roughly. Negative if it lowers it.</summary>
    public double? RawStepRad { get; set; }

    /// <summary>1 if the raw angle rises as the sensor turns from y towards z, and -1 if it falls.</summary>
    public int? Sense { get; set; }

    public string SenseOrigin { get; set; } = "";

    /// <summary>By profile key.</summary>
    public Dictionary<string, Found> Values { get; } = [];

    /// <summary>How far a modelled stage has truly turned. It is put back there, as a real one would stay.</summary>
    public double ModelTravelRad { get; set; }

    public double? this[string key] => (double?)Values.GetValueOrDefault(key)?.Value;
}
