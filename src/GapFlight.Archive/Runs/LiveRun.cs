using System.Data.Common;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Archive.Runs;

/// <summary>Reads back the run that this process is writing. It holds the file open only within a call.</summary>
internal sealed class LiveRun(string path, Archiver archiver, DateTimeOffset began) : IStoredRun
{
    public double BeganUnixS => (began - DateTimeOffset.UnixEpoch).TotalSeconds;

    public StoredExtent Extent => archiver.Extent;

    public IReadOnlyList<PeriodResult> PeriodsFrom(long first, int most) => Read(run => run.Periods(first).Take(most));

    public IReadOnlyList<NumberedEvent> EventsFrom(long first, int most) =>
        Read(run => run.NumberedEvents(first).Take(most));

    private List<T> Read<T>(Func<RunReader, IEnumerable<T>> rows)
    {
        try
        {
            using var run = new RunReader(path);
            return [.. rows(run)];
        }
        catch (Exception problem) when (problem is DbException or InputException or UnauthorizedAccessException)
        {
            throw new IOException(problem.Message, problem);
        }
    }
}
