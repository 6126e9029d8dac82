using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;

namespace GapFlight.Flight.Scheduling;

/// <summary>Holds commands until their time, and gives each out once: to be carried out, or as dropped.</summary>
/// <param name="atStart">Without what <paramref name="mark"/> covers.</param>
internal sealed class Schedule(Timetable atStart, ScheduleMark? mark, IHostHealth host)
{
    public const int Capacity = 2000;

    private readonly Calendar calendar = new();
    private long newestSerial = atStart.Dated.Select(entry => entry.Serial).Append(0).Max();
    private double lastTickS = double.NegativeInfinity;
    private double nowS = double.NegativeInfinity;

    public Timetable Timetable { get; private set; } = atStart;

    public ScheduleMark? Mark { get; private set; } = mark;

    public ScheduleListing Listing => new(Timetable, host.DateOffsetS);

    private long NewestSerial => Math.Max(newestSerial, Mark?.NewestSerial ?? 0);

    public void Tick(double timeS)
    {
        (lastTickS, nowS) = (nowS, timeS);
        if (!Timetable.Dated.IsEmpty)
            LookAtDate();
    }

    /// <summary>The command has its <see cref="Command.Refusal"/> set if it must not act.</summary>
    public bool TryTakeDue(out ScheduleEntry entry, out Command command)
    {
        command = default;
        entry = null!;
        bool overdue = false;
        if (Timetable.Dated is [var dated, ..] && dated.DueS <= calendar.UnixS)
        {
            entry = dated;
            Timetable = Timetable with { Dated = Timetable.Dated.RemoveAt(0) };
            if (Mark?.Covers(entry) != true)
                Mark = new ScheduleMark(entry.DueS, entry.Serial, NewestSerial);

            // Standing still is right however late it comes.
            overdue = entry.DueS < calendar.WatchedFromUnixS
                && entry.Command.Id is not (CommandId.Safe or CommandId.Stop);
        }
        else if (Timetable.Timed is [var timed, ..] && timed.DueS <= lastTickS)
        {
            entry = timed;
            Timetable = Timetable with { Timed = Timetable.Timed.RemoveAt(0) };
        }
        else
        {
            return false;
        }

        Reason refusal = overdue ? Reason.Overdue : Reason.None;
        command = entry.Command with { Refusal = Timetable.IsEnabled ? refusal : Reason.ScheduleDisabled };
        return true;
    }

    public Reason RefusalToInsert(ScheduleEntry entry)
    {
        if (!entry.Command.Id.MayWaitForDate())
            return Reason.NotSchedulable;
        if (Find(entry.Id) is { } known)
            return IsSame(known, entry) ? Reason.None : Reason.IdInUse;
        LookAtDate();
        if (!(entry.DueS > calendar.UnixS))
            return Reason.InThePast;
        return Timetable.Dated.Count < Capacity ? Reason.None : Reason.ScheduleFull;
    }

    /// <summary>A sender that has heard no answer may insert the same entry again, which changes nothing.</summary>
    public void Insert(ScheduleEntry entry)
    {
        if (Find(entry.Id) is not null)
            return;
        newestSerial = NewestSerial + 1;
        Timetable = Timetable.With(entry with { Serial = newestSerial });
    }

    public ScheduleEntry? Find(uint id) => Timetable.Entries.FirstOrDefault(entry => entry.Id == id);

    /// <summary>Returns what it has deleted.</summary>
    public ScheduleEntry[] Delete(Predicate<ScheduleEntry> goes)
    {
        ScheduleEntry[] gone = [.. Timetable.Entries.Where(entry => goes(entry))];
        Timetable = Timetable.Without(goes);
        return gone;
    }

    public void Enable(bool isEnabled) => Timetable = Timetable with { IsEnabled = isEnabled };

    private static bool IsSame(ScheduleEntry first, ScheduleEntry second) =>
        first.DueS == second.DueS && first.Command.Text == second.Command.Text;

    private void LookAtDate() => calendar.Look(nowS, nowS + host.DateOffsetS);
}
