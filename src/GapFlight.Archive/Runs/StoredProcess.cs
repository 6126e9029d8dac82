using System.Globalization;

namespace GapFlight.Archive.Runs;

/// <summary>The part of a run that one process recorded. Between two of them lies an outage.</summary>
/// <param name="UtcOffsetS">Unix time minus run time, as the process last knew it. NaN on a virtual clock.</param>
/// <param name="Started">The computer's date at its start, on any clock.</param>
internal sealed record StoredProcess(double FromS, double ToS, double UtcOffsetS, DateTimeOffset Started)
{
    // A clean stop comes within this time of the last sample's completion.
    private const double ShutdownS = 1;

    /// <summary>In order, and not overlapping. It takes a few look-ups a process, however long the run is.</summary>
    /// <param name="stepS">The time between samples.</param>
    /// <param name="leadS">How long a process runs before its first sample, which is more than after its last.</param>
    public static List<StoredProcess> AllOf(RunReader run, double stepS, double leadS)
    {
        List<StoredProcess> processes = [];
        double nextFromS = double.PositiveInfinity;
        foreach ((double fromS, string utc) in Enumerable.Reverse(run.Starts()))
        {
            // Run time goes on from the last record, so a process that left none is overtaken by the next.
            if (fromS >= nextFromS)
                continue;
            double sampledS = LastSampleBefore(run, nextFromS) + (stepS / 2);
            long row = LastHousekeepingBefore(run, nextFromS - leadS);
            double aliveS = Housekeeping(run, "t_s", row);

            // A process whose sensor was dead from the start has only its housekeeping to show.
            bool outlivedSamples = double.IsNaN(sampledS) || aliveS > sampledS + leadS + ShutdownS;
            double toS = double.MaxNumber(fromS, outlivedSamples ? aliveS : sampledS);
            var started = DateTimeOffset.Parse(utc, CultureInfo.InvariantCulture);
            processes.Add(new(fromS, Math.Min(toS, nextFromS), Housekeeping(run, "utc_offset_s", row), started));
            nextFromS = fromS;
        }

        processes.Reverse();
        return processes;
    }

    /// <summary>The table has no index on time, but its rows are in order. Zero if there is no such row.</summary>
    public static long LastHousekeepingBefore(RunReader run, double timeS)
    {
        long before = 0;
        long after = (long)double.MaxNumber(0, run.LastKey(RunTable.Housekeeping)) + 1;
        while (after - before > 1)
        {
            long middle = (before + after) / 2;
            if (Housekeeping(run, "t_s", middle) >= timeS)
                after = middle;
            else
                before = middle;
        }

        return before;
    }

    private static double LastSampleBefore(RunReader run, double timeS)
    {
        double lastS = run.LastKey(RunTable.Samples);
        return lastS < timeS ? lastS : run.Number("SELECT max(t_s) FROM samples WHERE t_s < $0", timeS);
    }

    private static double Housekeeping(RunReader run, string column, long row) =>
        run.Number($"SELECT {column} FROM housekeeping WHERE rowid = $0", row);
}
