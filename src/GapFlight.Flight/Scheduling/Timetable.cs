using System.Collections.Immutable;

namespace GapFlight.Flight.Scheduling;

/// <summary>The schedule at one moment. It never changes, so any thread may read it.</summary>
/// <param name="Dated">In the order of release, like <paramref name="Timed"/>, which go by run time.</param>
internal sealed record Timetable(ImmutableList<ScheduleEntry> Dated, ImmutableList<ScheduleEntry> Timed)
{
    private static readonly Comparer<ScheduleEntry> Order = Comparer<ScheduleEntry>.Create(ScheduleEntry.Compare);

    public static Timetable Empty { get; } = new([], []);

    /// <summary>While it is not, entries are dropped as they come due.</summary>
    public bool IsEnabled { get; init; } = true;

    public int Count => Dated.Count + Timed.Count;

    public IEnumerable<ScheduleEntry> Entries => Dated.Concat(Timed);

    public Timetable With(ScheduleEntry entry)
    {
        ImmutableList<ScheduleEntry> Into(ImmutableList<ScheduleEntry> list) =>
            list.Insert(~list.BinarySearch(entry, Order), entry);
        return entry.ByRunTime ? this with { Timed = Into(Timed) } : this with { Dated = Into(Dated) };
    }

    public Timetable After(ScheduleMark? mark) => Without(entry => mark?.Covers(entry) == true);

    public Timetable Without(Predicate<ScheduleEntry> goes) =>
        this with { Dated = Dated.RemoveAll(goes), Timed = Timed.RemoveAll(goes) };
}

/// <summary>A timetable for the ground, which knows every entry by its date.</summary>
/// <param name="DateOffsetS">Unix time minus run time.</param>
internal readonly record struct ScheduleListing(Timetable Timetable, double DateOffsetS)
{
    public IEnumerable<ScheduleEntry> Entries
    {
        get
        {
            double offsetS = DateOffsetS;
            return Timetable
                .Entries.Select(entry => entry.ByRunTime ? entry with { DueS = entry.DueS + offsetS } : entry)
                .OrderBy(entry => entry.DueS);
        }
    }

    /// <summary>NaN if nothing waits.</summary>
    public double NextUnixS =>
        double.MinNumber(
            Timetable.Dated is [var dated, ..] ? dated.DueS : double.NaN,
            Timetable.Timed is [var timed, ..] ? timed.DueS + DateOffsetS : double.NaN
        );
}
