using System.Diagnostics;
using GapFlight.Flight;
using GapFlight.Flight.Hosting;
using GapFlight.Host.Workers;

namespace GapFlight.Host.Flying;

/// <summary>What the control worker does: a tick a round. However the ticks end, the drive is told to stop.</summary>
internal sealed class ControlWork(ControlLoop loop, Instrument instrument, Downstream downstream, Crew crew)
{
    // Long enough for a slow card, and short enough for the run's end to be stored after it.
    private static readonly TimeSpan KeeperWait = TimeSpan.FromSeconds(2);

    private readonly TaskCompletionSource recorded = new();

    /// <summary>Null on a real clock.</summary>
    public VirtualPace? Pace { get; init; }

    /// <summary>Null on a virtual clock.</summary>
    public Collector? Collector { get; init; }

    /// <summary>Completes once the run's time is up.</summary>
    public Task Recorded => recorded.Task;

    /// <summary>False if the last stop was not reached, or threw.</summary>
    public bool HasStoppedDrive { get; private set; }

    public Worker NewWorker(Action? prepare = null) =>
        new(WorkerId.Control, Round) { Prepare = prepare, Finish = Finish };

    private void Round()
    {
        if (instrument.RecordComplete)
        {
            recorded.TrySetResult();
            Thread.Sleep(1);
        }
        else if (Pace?.MayTick() ?? true)
        {
            loop.Step();
            Collector?.AfterTick(instrument.Timing);
        }
    }

    private void Finish()
    {
        try
        {
            instrument.Halt(cleanly: crew.Dead is null);
            HasStoppedDrive = true;
            for (var waited = Stopwatch.StartNew(); waited.Elapsed < KeeperWait; Thread.Sleep(1))
            {
                if (!downstream.AwaitsKeeper(KeeperWait.TotalSeconds))
                    break;
            }
        }
        finally
        {
            instrument.Close(HasStoppedDrive ? null : "its last stop failed, so it may have finished a burst");
        }
    }
}
