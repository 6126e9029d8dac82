using System.Data.Common;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>Reads back the run that this process is writing. It holds the file open only within a call.</summary>
internal sealed class LiveRun(string path, Archiver archiver, DateTimeOffset began) : IStoredRun
{
    public double BeganUnixS => (began - DateTimeOffset.UnixEpoch).TotalSeconds;

    public StoredExtent Extent => archiver.Extent;

    public int Format => RunSchema.FormatVersion;

    public IReadOnlyList<PeriodResult> PeriodsFrom(long first, int most) =>
        Read(run => run.Periods(first).Take(most).ToList());

    public IReadOnlyList<NumberedEvent> EventsFrom(long first, int most) =>
        Read(run => run.NumberedEvents(first).Take(most).ToList());

    public IReadOnlyList<double> LastKeys() => Read(run => run.LastKeys());

    public IReadOnlyList<StoredRow> RowsAfter(TableId table, double key, int most) =>
        Read(run => run.RowsAfter(table, key).Take(most).ToList());

    public double KeyBefore(TableId table, double timeS) =>
        table == TableId.Samples
            ? Math.BitDecrement(timeS)
            : Read(run => StoredProcess.LastHousekeepingBefore(run, timeS));

    private T Read<T>(Func<RunReader, T> read)
    {
        try
        {
            using var run = new RunReader(path);
            return read(run);
        }
        catch (Exception problem) when (problem is DbException or InputException or UnauthorizedAccessException)
        {
            throw new IOException(problem.Message, problem);
        }
    }
}
