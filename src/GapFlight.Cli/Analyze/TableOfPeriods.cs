using GapFlight.Ground.Sources;
using GapFlight.Recordings;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Analyze;

/// <summary>The periods of a table that lie wholly between --from and --to.</summary>
internal sealed class TableOfPeriods
{
    // Beyond this, a time was surely meant from the start of a record that is in Unix time.
    private const double LongestLeadS = 5e8;

    private readonly double unixOffsetS;

    public TableOfPeriods(string path, string? from, string? to, Action<string> warn)
    {
        List<PeriodResult> all = PeriodTableReader.Read(path, warn, out unixOffsetS);
        if (all.Count == 0)
            throw new InputException($"{path}: there are no periods.");
        var window = Window.Parse(from, to, all[0].StartS, double.IsNaN(unixOffsetS) ? null : TimeS);
        Periods = all.FindAll(window.Holds);
        if (Periods.Count == 0)
        {
            throw new InputException(
                "No whole period lies between --from and --to. "
                    + $"The record spans {Text(all[0].StartS)} to {Text(all[^1].EndS)}."
            );
        }

        if (window.FromS > 0 && all[0].StartS - window.FromS > LongestLeadS)
        {
            throw new InputException(
                $"--from {from} lies years before the record, which starts at {all[0].StartS} s. "
                    + "Give Unix time or ISO 8601, or count from the record's start with a plus sign."
            );
        }

        WarnOfMissing(path, warn);
    }

    public List<PeriodResult> Periods { get; }

    public string Text(double timeS) => double.IsNaN(unixOffsetS) ? $"{timeS} s" : Utc.Text(timeS + unixOffsetS);

    private double TimeS(double unixS) => unixS - unixOffsetS;

    /// <summary>A table without numbers shows a missing period only by its times.</summary>
    private void WarnOfMissing(string path, Action<string> warn)
    {
        static long Missing(PeriodResult earlier, PeriodResult later) =>
            Math.Max(
                later.Index - earlier.Index - 1,
                (long)Math.Round((later.StartS - earlier.EndS) / (later.EndS - later.StartS))
            );
        long[] counts = [.. Periods.Zip(Periods.Skip(1), Missing)];
        if (Array.FindIndex(counts, count => count > 0) is >= 0 and int first)
        {
            warn(
                $"{path}: {counts.Sum()} period(s) are missing, the first after {Text(Periods[first].EndS)}. "
                    + "Unless they were removed on purpose, or nothing was recorded, export the table again."
            );
        }
    }
}
