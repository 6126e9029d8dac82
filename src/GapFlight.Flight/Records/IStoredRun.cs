using GapFlight.Flight.Events;
using GapFlight.Science;

namespace GapFlight.Flight.Records;

/// <summary>An event with its place in the run's table of events, counted from 1 across restarts.</summary>
internal readonly record struct NumberedEvent(long Number, EventId Id, Severity Severity, double TimeS, double Value);

/// <summary>How much of the run is on disk.</summary>
/// <param name="NextPeriod">One more than the number of the last period.</param>
/// <param name="NextEvent">One more than the number of the last event.</param>
internal sealed record StoredExtent(long NextPeriod = 0, long NextEvent = 1);

/// <summary>The tables of a run, in the order in which the ground needs them. Packets carry these numbers.</summary>
internal enum TableId
{
    Meta = 0,
    Starts = 1,
    Grids = 2,
    Parameters = 3,
    Periods = 4,
    Events = 5,
    Wear = 6,
    Housekeeping = 7,
    Samples = 8,
}

/// <param name="Cells">Each is null, a long, a double or a string. The first is the key that orders the table.</param>
internal sealed record StoredRow(object?[] Cells)
{
    /// <summary>NaN if the cell is no number.</summary>
    public double this[int column] => Cells[column] as double? ?? Cells[column] as long? ?? double.NaN;

    public double Key => this[0];
}

/// <summary>The run on disk, for those who missed a part of it.</summary>
internal interface IStoredRun
{
    /// <summary>The Unix time at which the run began, which tells it from other runs.</summary>
    double BeganUnixS { get; }

    /// <summary>Does not touch the disk.</summary>
    StoredExtent Extent { get; }

    /// <exception cref="IOException">The run cannot be read.</exception>
    IReadOnlyList<PeriodResult> PeriodsFrom(long first, int most);

    /// <exception cref="IOException">The run cannot be read.</exception>
    IReadOnlyList<NumberedEvent> EventsFrom(long first, int most);

    int Format { get; }

    /// <summary>For each table, and minus infinity for an empty one.</summary>
    /// <exception cref="IOException">The run cannot be read.</exception>
    IReadOnlyList<double> LastKeys();

    /// <exception cref="IOException">The run cannot be read.</exception>
    IReadOnlyList<StoredRow> RowsAfter(TableId table, double key, int most);

    /// <summary>The key after which a table that is in the order of time holds this run time and later ones.</summary>
    /// <exception cref="IOException">The run cannot be read.</exception>
    double KeyBefore(TableId table, double timeS);
}
