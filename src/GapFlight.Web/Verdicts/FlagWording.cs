using System.Text.RegularExpressions;
using GapFlight.Flight.Events;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Web.Verdicts;

/// <summary>What each flag of a period means.</summary>
internal static partial class FlagWording
{
    public static string Meaning(PeriodFlags flag) =>
        flag switch
        {
            PeriodFlags.Partial => "the record covers only part of the period",
            PeriodFlags.TooFewSamples => "too few samples were kept to solve it",
            PeriodFlags.NoFlip => "the kept samples hold no flip, so signal and bias cannot be told apart",
            PeriodFlags.Weak => "the kept samples barely tell signal from bias",
            PeriodFlags.Saturated => "samples at the sensor's range were left out",
            PeriodFlags.Fault => "the instrument reported a fault",
            PeriodFlags.Gap => "the instrument restarted",
            PeriodFlags.Glitch =>
                "more than three samples stood far from their neighbours; if they follow turns, mask more ring-down",
            PeriodFlags.BiasStep => "the bias jumped",
            PeriodFlags.ThermalConfounded =>
                "temperature follows the modulation, so the fit fell back to the affine model",
            PeriodFlags.Excluded => "a note leaves it out",
            PeriodFlags.NoSigma => "there are too few samples to estimate sigma",
            _ => "temperature is missing, so the fit fell back to the affine model",
        };

    public static string NamesOf(PeriodFlags flags) => string.Join(", ", Each(flags).Select(Names.Of));

    public static string Meanings(PeriodFlags flags) => string.Join("; ", Each(flags).Select(Meaning));

    /// <summary>Follows the names with which the event of a flagged period ends with their meanings.</summary>
    public static string Explained(string eventName, string text) =>
        eventName != Names.Of(EventId.PeriodFlagged)
            ? text
            : FlagNames().Replace(text, found =>
                $"{found.Value} ({Meanings(PeriodTable.FlagsOf(found.Value))})"
            );

    public static IEnumerable<PeriodFlags> Each(PeriodFlags flags)
    {
        for (int bit = 1; bit <= (int)flags; bit <<= 1)
        {
            if (flags.HasFlag((PeriodFlags)bit))
                yield return (PeriodFlags)bit;
        }
    }

    [GeneratedRegex("(?<=: )[a-z_|]+")]
    private static partial Regex FlagNames();
}
