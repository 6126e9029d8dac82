using GapFlight.Analysis.Systematics;
using GapFlight.Science;

namespace GapFlight.Ground.Periods;

/// <summary>
/// Demodulates a record on another core while it is reconstructed. What repeats with the flips, or keeps jumping, is in
/// the series as it is in the periods, and only those show it.
/// </summary>
internal sealed class SideSearch : IDisposable
{
    // A bias that jumps this often is beyond the smoother, which gives each jump a variance of its own.
    private const int FewestJumps = 3;
    private const double LeastJumpShare = 0.1;

    private const int LookEveryMs = 5;

    private readonly Recording? twin;
    private readonly Task<IReadOnlyList<Finding>> search;
    private volatile bool isUnwanted;
    private double reachedS = double.NegativeInfinity;
    private long periods;
    private long jumps;

    public SideSearch(Recording recording)
    {
        twin = recording.OpenTwin();
        search = Task.Factory.StartNew(Search, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>The search goes no further. Kept in step, it has the core that the smoother leaves idle.</summary>
    public void Reach(double timeS) => Volatile.Write(ref reachedS, timeS);

    /// <summary>Waits for the end of the search.</summary>
    public (IReadOnlyList<Finding> Findings, bool KeepsJumping) Result()
    {
        Reach(double.PositiveInfinity);
        return (search.GetAwaiter().GetResult(), jumps >= Math.Max(FewestJumps, LeastJumpShare * periods));
    }

    public void Dispose()
    {
        isUnwanted = true;
        ((Task)search).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        twin?.Dispose();
    }

    private IReadOnlyList<Finding> Search()
    {
        try
        {
            return twin is null ? [] : Demodulation.Of(twin, null, null, Count).Systematics?.Findings ?? [];
        }
        catch (InputException)
        {
            // Some records cannot be cut into periods.
            return [];
        }
    }

    private void Count(PeriodResult period, double temperatureC)
    {
        while (!isUnwanted && period.EndS > Volatile.Read(ref reachedS))
            Thread.Sleep(LookEveryMs);
        if (isUnwanted)
            throw new OperationCanceledException();
        periods++;
        jumps += period.Notes.HasFlag(PeriodNotes.Jumped) ? 1 : 0;
    }
}
