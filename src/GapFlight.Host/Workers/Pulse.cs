using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Host.Workers;

/// <summary>Follows one worker's beats and failures, and tells each change as an event.</summary>
internal sealed class Pulse(Worker worker, RecordBus bus)
{
    /// <summary>No round takes this long, even on a slow card. It is less than the service's watchdog allows.</summary>
    public const double SilentAfterS = 10;

    // A worker that has not failed again for this long is working.
    private const double ProvenAfterS = 10;

    private int beats = worker.Beats;
    private Exception? failure;
    private Reminders reminders;
    private double sinceFailureS;
    private double quietS;
    private bool silent;
    private bool failing;

    public Worker Worker => worker;

    /// <summary>For how long it has been seen not to beat. Any thread may ask.</summary>
    public double QuietS => Volatile.Read(ref quietS);

    public bool IsDown => silent || failing;

    public bool IsAlive(double withinS) => QuietS < withinS && !worker.IsDead;

    /// <param name="watchedS">How much time to count since the last look.</param>
    public void Look(double nowS, double watchedS)
    {
        bool wasDown = IsDown;
        int beatsNow = worker.Beats;
        bool hasBeaten = beatsNow != beats;
        beats = beatsNow;
        Volatile.Write(ref quietS, hasBeaten ? 0 : quietS + watchedS);
        silent &= !hasBeaten;
        if (quietS >= SilentAfterS)
            NoteSilent();

        sinceFailureS += watchedS;
        if (worker.Failure is { } latest && latest != failure)
            NoteFailure(latest, nowS);
        failing &= worker.IsDead || sinceFailureS < ProvenAfterS;
        if (wasDown && !IsDown)
            bus.Raise(EventId.WorkerRecovered, (int)worker.Id, worker.Part);
    }

    public void NoteSilent()
    {
        if (!silent)
            bus.Raise(EventId.WorkerSilent, (int)worker.Id, Named(Suspect(worker.Id)));
        silent = true;
    }

    /// <summary>A problem of the world speaks for itself. Any other is a mistake in this program.</summary>
    public static string Describe(Exception problem) =>
        problem is IOException or UnauthorizedAccessException or InputException
            ? problem.Message.TrimEnd('.')
            : $"internal fault, worth reporting. {problem.GetType().Name}: {problem.Message.TrimEnd('.')}";

    private static string Suspect(WorkerId id) =>
        id switch
        {
            WorkerId.Archive or WorkerId.Latches or WorkerId.Parameters or WorkerId.Resender => "check the disk",
            WorkerId.Terminal => "check what reads standard error",
            WorkerId.Driver or WorkerId.Watchdog => "check its device",
            _ => "check whether the computer is overloaded, and otherwise restart the program",
        };

    private void NoteFailure(Exception latest, double nowS)
    {
        if (!failing)
            reminders = new Reminders(nowS);
        string outlook = worker.IsDead ? "" : ". The flight goes on, and the worker keeps trying";
        if (!failing || reminders.TakeDue(nowS))
            bus.Raise(EventId.WorkerFailed, (int)worker.Id, Named(Describe(latest)) + outlook);
        (failure, failing, sinceFailureS) = (latest, true, 0);
    }

    private string Named(string text) => worker.Part is null ? text : $"{worker.Part}: {text}";
}
