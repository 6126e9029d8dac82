using System.Diagnostics.CodeAnalysis;
using GapFlight.Flight.Hosting;

namespace GapFlight.Host.Workers;

/// <summary>
/// The one kind of thread in a run. It works in short rounds and beats after each. What a round throws is kept for the
/// <see cref="Crew"/>: an essential worker then does no more rounds, and an optional one tries again after a rest.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore holds no handle, and a hung thread still uses it.")]
internal sealed class Worker(WorkerId id, Action round)
{
    private const int RestMs = 2000;

    private readonly SemaphoreSlim woken = new(0);
    private Thread? thread;
    private volatile bool ending;
    private volatile Exception? failure;
    private volatile int beats;

    public WorkerId Id => id;

    /// <summary>Which one, where several have the same <see cref="Id"/>.</summary>
    public string? Part { get; init; }

    /// <summary>The wait between two rounds, unless it is woken. Zero for work that does its own waiting.</summary>
    public int PauseMs { get; init; }

    /// <summary>Done on the thread, before the first round.</summary>
    public Action? Prepare { get; init; }

    /// <summary>Done after the last round, even if that failed.</summary>
    public Action? Finish { get; init; }

    public int Beats => beats;

    /// <summary>The first of an essential worker, and the latest of an optional one.</summary>
    public Exception? Failure => failure;

    /// <summary>Whether it will do no more rounds.</summary>
    public bool IsDead => failure is not null && id.IsEssential();

    public void Start()
    {
        thread = new Thread(Serve) { Name = Part ?? id.ToString(), IsBackground = true };
        thread.Start();
    }

    /// <summary>Does one round on the caller's thread, and says whether it went well.</summary>
    public bool Turn()
    {
        bool wentWell = !IsDead && Attempt(round);
        beats++;
        return wentWell;
    }

    /// <summary>The one catch-all: whatever is done in this worker's name comes through here.</summary>
    public bool Attempt(Action? work)
    {
        try
        {
            work?.Invoke();
            return true;
        }
        catch (Exception problem)
        {
            if (!IsDead)
                failure = problem;
            return false;
        }
    }

    public void Wake()
    {
        if (woken.CurrentCount == 0)
            woken.Release();
    }

    /// <summary>Asks it to finish, and says whether it has within this time. It may be asked again.</summary>
    public bool End(TimeSpan patience)
    {
        ending = true;
        Wake();
        if (thread is null)
            Start();
        return thread!.Join(patience);
    }

    private void Serve()
    {
        Attempt(Prepare);
        while (!ending)
        {
            int waitMs = Turn() ? PauseMs : RestMs;
            if (waitMs > 0)
                woken.Wait(waitMs);
        }

        Attempt(Finish);
    }
}
