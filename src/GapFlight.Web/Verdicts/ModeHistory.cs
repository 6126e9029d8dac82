using GapFlight.Archive.Runs;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Science;

namespace GapFlight.Web.Verdicts;

/// <summary>Reads off a run's events its modes, the causes of safe mode, and whether it was closed.</summary>
internal sealed class ModeHistory
{
    // Standby or the lock, left this soon, was only passed through on the way to another mode.
    private const double PassingS = 1;

    private readonly Dictionary<string, EventId> ids = Enum.GetValues<EventId>().ToDictionary(Names.Of);
    private EventId? nextCause;

    public ModeHistory(IEnumerable<StoredEvent> events)
    {
        Track.Add(double.NegativeInfinity, double.PositiveInfinity, new State(Activity.Preparing));
        foreach (StoredEvent stored in events)
        {
            if (ids.TryGetValue(stored.Name, out EventId id))
                Follow(id, stored);
        }
    }

    /// <summary>It has no holes, and knows nothing of outages.</summary>
    public Track Track { get; } = new();

    public Stretch Last => Track.Stretches[^1];

    /// <summary>When the last process said that it ended. Null if it has not.</summary>
    public double? EndedS { get; private set; }

    /// <summary>The latest warnings on board of a systematic error and of a wrong noise model.</summary>
    public Dictionary<EventId, string> Doubts { get; } = [];

    /// <summary>The monitors that have tripped, and the events of essential workers that hung or failed.</summary>
    public SortedSet<EventId> Faults { get; } = [];

    /// <summary>The planned commands that did not act, and each loss of the schedule.</summary>
    public List<StoredEvent> MissedPlans { get; } = [];

    /// <summary>Each monitor that has been masked, and whether it still is.</summary>
    public SortedDictionary<EventId, bool> Masks { get; } = [];

    private void Follow(EventId id, StoredEvent stored)
    {
        switch (id)
        {
            case >= EventId.StageStalled:
                Faults.Add(id);
                if (stored.Severity == Names.Of(Severity.Critical) && Last.State.Activity != Activity.Safe)
                    nextCause ??= id;
                break;
            case EventId.WorkerSilent or EventId.WorkerFailed when stored.Severity == Names.Of(Severity.Critical):
                Faults.Add(id);
                break;
            case EventId.RestartHeld when Enum.IsDefined((EventId)stored.Value):
                nextCause = (EventId)stored.Value;
                break;
            case EventId.ModeChanged:
                Enter((Mode)stored.Value, stored.TimeS);
                break;
            case EventId.PlannedCommandMissed or EventId.ScheduleLost:
                MissedPlans.Add(stored);
                break;
            case EventId.MonitorMasked:
                Masks[(EventId)stored.Value] = true;
                break;
            case EventId.MonitorUnmasked when Masks.ContainsKey((EventId)stored.Value):
                Masks[(EventId)stored.Value] = false;
                break;
            case EventId.RunEnded:
                EndedS = stored.TimeS;
                break;
            case EventId.RunResumed:
                EndedS = null;
                break;
            case EventId.SystematicFound or EventId.NoiseModelDisagrees:
                Doubts[id] = stored.Text;
                break;
        }
    }

    private void Enter(Mode mode, double timeS)
    {
        // In a flood of changes, the throttle may have swallowed those that led out of safe mode.
        if (mode == Mode.Safe && Last.State.Activity == Activity.Safe)
            return;
        if (Last.State.Activity is Activity.Standby or Activity.Locked && timeS - Last.FromS < PassingS)
            Track.Add(Last.FromS, double.PositiveInfinity, new State(Activity.Preparing));
        State state = mode switch
        {
            Mode.Safe => new(Activity.Safe, nextCause),
            Mode.Measuring => new(Activity.Measuring),
            Mode.Standby => new(Activity.Standby),
            Mode.Locked => new(Activity.Locked),
            _ => new(Activity.Preparing),
        };
        Track.Add(timeS, double.PositiveInfinity, state);

        // A restart names the latched fault, and then passes through self-test on its way back to safe mode.
        if (mode != Mode.SelfTest)
            nextCause = null;
    }
}
