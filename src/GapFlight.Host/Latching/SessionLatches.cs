using System.Data.Common;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Settings;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Host.Flying;
using GapFlight.Host.Workers;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Host.Latching;

/// <summary>What earlier processes latched, and what this one starts with. Read it once the rig is owned.</summary>
internal sealed class SessionLatches : IDisposable
{
    private readonly LatchPlaces places;
    private readonly bool takesCommands;
    private LatchFile? file;
    private Keeper<Latches>? keeper;
    private volatile RestartCause ending = RestartCause.Killed;

    public SessionLatches(LatchPlaces places, RunPlan plan, RunRequest request)
    {
        this.places = places;
        takesCommands = request.Link || request.Web;
        bool resumes = plan.Start.Outage is not null;

        // For the operator, a run that takes a damaged one's place is the same run.
        bool goesOn = resumes || plan.SetAsideAs is not null;
        Startup startup = plan.Profile.Flight.Sequence.Startup;
        StoredLatches? stored = goesOn || request.Unattended || !places.BelongsToRun ? places.Read() : null;
        Latches found = stored?.Latches ?? (goesOn ? FromEvents(plan.SetAsideAs ?? request.Folder, startup) : default);
        AtStart = (request.Recover ? found.Recovered() : found).ForStart(startup, sameRun: goesOn);
        History.Restore(stored?.History() ?? []);
        if (goesOn)
            RestartCause = resumes ? CauseOf(stored) : RestartCause.DamagedRun;
    }

    public RestartCause RestartCause { get; }

    public IEnumerable<string> Warnings => new[] { places.Warning, Advice }.OfType<string>();

    public Latches AtStart { get; }

    public CommandHistory History { get; } = new(new MonotonicClock(0));

    /// <summary>How to get a rig that is held going again. Null if it needs no help.</summary>
    private string? Advice
    {
        get
        {
            bool retriesAlone = AtStart is { InSafeMode: true, WaitsForCommand: false };
            bool onlyRemembersJump = AtStart is { InSafeMode: false, BeforeJump: not null };
            if (AtStart.WhyHeld is null || retriesAlone || onlyRemembersJump)
                return null;
            string commands = AtStart.InSafeMode ? "recover and start" : "start";
            string way = takesCommands ? "" : $" (with {Setting.Link} or {Setting.Web})";
            return $"The stage will not move: {AtStart.WhyHeld}. "
                + $"To go on, send {commands}{way}, or run again with {Setting.Recover}.";
        }
    }

    /// <summary>
    /// Stores <see cref="AtStart"/>, so that even a process that dies in its first move has been counted.
    /// </summary>
    public Keeper<Latches> Keep()
    {
        file = places.Open(Stored(AtStart));
        return keeper = new Keeper<Latches>(WorkerId.Latches, AtStart, latches => file.Write(Stored(latches)))
        {
            Insists = true,
        };
    }

    /// <summary>Leaves word for the next process, since one that is killed cannot say why.</summary>
    public void NoteEnding(RestartCause cause)
    {
        if (cause == ending)
            return;
        ending = cause;
        keeper?.Renew();
    }

    public void Dispose() => file?.Dispose();

    private static RestartCause CauseOf(StoredLatches? stored) =>
        stored?.Ending switch
        {
            null => RestartCause.Unknown,
            RestartCause.Killed when stored.Boot != Boot.Id => RestartCause.PowerCut,
            { } cause => cause,
        };

    private static Latches FromEvents(string folder, Startup startup)
    {
        try
        {
            using var run = new RunReader(folder);
            return StoredLatchEvents.Replay(run.Events(), startup);
        }
        catch (Exception problem) when (problem is InputException or DbException)
        {
            return Latches.Lost;
        }
    }

    private StoredLatches Stored(Latches latches) =>
        StoredLatches.Of(latches, History) with { Ending = ending, Boot = Boot.Id };
}
