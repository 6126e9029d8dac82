using GapFlight.Recordings.Clock;

namespace GapFlight.Recordings.Layout;

/// <summary>One row on its way from cells to a sample. Each stage settles some of its numbers.</summary>
/// <param name="Time">As the clock counted until <see cref="StampRepair"/>, and in seconds after it.</param>
/// <param name="Fraction">The part of a second, where that has a column of its own.</param>
/// <param name="X">The third axis, which only the check of the geometry reads.</param>
internal record struct Row(
    double Time,
    double Angle,
    double Y,
    double Z,
    double Valid,
    double TemperatureC,
    double Fraction,
    double X,
    long Line
);

/// <summary>A stage that gives rows in order.</summary>
internal abstract class RowSource
{
    public abstract bool TryRead(out Row row);

    /// <summary>
    /// The quick way for most rows. It gives those that are at hand and need no decision, and returns their number.
    /// It never waits or fails, and leaves any other row to <see cref="TryRead"/>.
    /// </summary>
    public virtual int ReadPlain(Span<Row> rows) => 0;
}

/// <summary>How many rows met the same fate, and where the first one is.</summary>
internal sealed class RowTally
{
    public long Count { get; private set; }

    public long FirstLine { get; private set; } = long.MaxValue;

    public void Add(long line)
    {
        Count++;
        FirstLine = Math.Min(FirstLine, line);
    }
}
