using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Hal;

namespace GapFlight.Host.Workers;

/// <summary>A run's workers. One thread, which does nothing else, watches them and ends them.</summary>
/// <param name="clock">Real time, whatever the run's clock is.</param>
internal sealed class Crew(IClock clock, RecordBus bus)
{
    /// <summary>An essential worker that has been silent this long will be cured only by a restart.</summary>
    public const double HopelessS = 60;

    // A longer gap between two looks means that the whole process stood still, which is no worker's fault.
    private const double LongestLookS = 1;

    // With no signal, nobody is about to kill the process, and a slow disk gets this many times as long.
    private const double LeisureFactor = 10;

    private static readonly TimeSpan JoinStep = TimeSpan.FromMilliseconds(50);

    private readonly List<Pulse> pulses = [];
    private double lookedS = double.NaN;
    private volatile uint down;
    private volatile bool needsRestart;

    public IEnumerable<Worker> Workers => pulses.Select(pulse => pulse.Worker);

    /// <summary>The <see cref="WorkerIds.Bit"/> of each worker that is silent or failing.</summary>
    public uint Down => down;

    public bool NeedsRestart => needsRestart;

    /// <summary>An essential worker that has thrown. The run must then end.</summary>
    public Worker? Dead { get; private set; }

    /// <summary>An essential worker that is silent now, or that did not end when it was asked to.</summary>
    public Worker? Hung { get; private set; }

    /// <summary>What the next process should be told, if this one ended now.</summary>
    public RestartCause Ending(RestartCause otherwise) =>
        (Dead, Hung) switch
        {
            (not null, _) => RestartCause.Failed,
            (_, not null) => RestartCause.Hung,
            _ => otherwise,
        };

    public Pulse Add(Worker worker)
    {
        pulses.Add(new Pulse(worker, bus));
        return pulses[^1];
    }

    public void Look() => Look(pulses);

    /// <summary>
    /// Ends the workers in the order in which records flow, so that each finds the last words of those before it.
    /// One that hangs is left behind. After a signal, all of this takes at most ten seconds.
    /// </summary>
    /// <param name="beforeLatches">Called once it is known how the run has ended.</param>
    public void End(Action beforeLatches, CancellationToken signal)
    {
        double beganS = clock.NowS();
        double signalledS = double.PositiveInfinity;
        List<Pulse> unended = [.. pulses];
        bool IsOverdue(Pulse pulse)
        {
            signalledS = Math.Min(signalledS, signal.IsCancellationRequested ? clock.NowS() : signalledS);
            double byS = EndsByS(pulse.Worker.Id);
            bool givenUp = pulse.QuietS >= (pulse.Worker.Id.IsEssential() ? HopelessS : Pulse.SilentAfterS);
            return givenUp || clock.NowS() > Math.Min(signalledS + byS, beganS + (LeisureFactor * byS));
        }

        // The drivers must still carry the last stop to the stage, so the rig ends them as it closes.
        Pulse[] order = [.. pulses.Where(p => p.Worker.Id != WorkerId.Driver).OrderBy(p => EndsByS(p.Worker.Id))];
        foreach (Pulse pulse in order)
        {
            if (pulse.Worker.Id == WorkerId.Latches)
                beforeLatches();
            bool ended;
            while (!(ended = pulse.Worker.End(JoinStep)) && !IsOverdue(pulse))
                Look(unended);
            if (!ended)
                pulse.NoteSilent();
            Look(unended);
            if (ended)
                unended.Remove(pulse);
        }

        Look(unended);
    }

    /// <summary>Counted from the signal. The archive has the most time, and the terminal the last word.</summary>
    private static double EndsByS(WorkerId id) =>
        id switch
        {
            WorkerId.Control => 3,
            WorkerId.Demodulator => 4.5,
            WorkerId.Adviser or WorkerId.Parameters or WorkerId.Schedule => 5,
            WorkerId.Archive => 8,
            WorkerId.Latches => 8.5,
            WorkerId.Uplink => 9,
            WorkerId.Terminal => 10,
            _ => 9.5,
        };

    private void Look(List<Pulse> watched)
    {
        double nowS = clock.NowS();
        double watchedS = double.IsNaN(lookedS) ? 0 : Math.Min(nowS - lookedS, LongestLookS);
        lookedS = nowS;
        uint bits = 0;
        bool hopeless = false;
        Hung = null;
        foreach (Pulse pulse in watched)
        {
            pulse.Look(nowS, watchedS);
            Worker worker = pulse.Worker;
            bits |= pulse.IsDown ? worker.Id.Bit() : 0;
            if (worker.IsDead)
                Dead ??= worker;
            else if (pulse.IsDown && worker.Id.IsEssential())
                Hung ??= worker;
            hopeless |= worker.Id.IsEssential() && pulse.QuietS >= HopelessS;
        }

        down = bits;
        needsRestart = hopeless || Dead is not null;
    }
}
