namespace GapFlight.Science;

/// <summary>
/// Something that the user gave cannot be used. The message names the place and the cause. A word in ‹ › is the
/// setting that would mend it.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string message)
        : base(message) { }

    /// <summary>Whether the cause is a file that is damaged, or is not of the kind that its name says.</summary>
    internal bool IsDamage { get; init; }
}
