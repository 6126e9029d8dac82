using GapFlight.Science;

namespace GapFlight.Cli.Analyze;

/// <summary>Picks the periods that lie wholly between --from and --to.</summary>
internal static class PeriodSelection
{
    // A period that starts or ends at the very limit must not be lost to rounding.
    private const double RoundingS = 1e-6;

    // Beyond this, a time was surely meant from the start of a record that is in Unix time.
    private const double LongestLeadS = 5e8;

    /// <param name="all">At least one period.</param>
    /// <param name="fromText">The start as the user wrote it.</param>
    public static List<PeriodResult> Between(List<PeriodResult> all, double fromS, double toS, string? fromText)
    {
        List<PeriodResult> periods = all.FindAll(period =>
            period.StartS >= fromS - RoundingS && period.EndS <= toS + RoundingS
        );
        if (periods.Count == 0)
        {
            throw new InputException(
                $"No whole period lies between --from and --to. The record spans {all[0].StartS} to {all[^1].EndS} s."
            );
        }

        if (fromS > 0 && all[0].StartS - fromS > LongestLeadS)
        {
            throw new InputException(
                $"--from {fromText} lies years before the record, which starts at {all[0].StartS} s. "
                    + "Give Unix time or ISO 8601."
            );
        }

        return periods;
    }
}
