using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;

namespace GapFlight.Web.Live;

/// <summary>
/// Adds up the time spent measuring with no unflagged period to show. It goes by events, which are stored, so neither a
/// restart nor a fault sets it back. Only a result does, or a person's start.
/// </summary>
internal sealed class FruitlessTime
{
    // Far more than it takes to raise any alarm.
    private const int MostStretches = 1000;

    private readonly Queue<(double FromS, double ToS)> measured = new();
    private double measuringSinceS = double.NaN;
    private double orderedS = double.NegativeInfinity;

    public void Note(EventId id, double timeS, double value)
    {
        if (id == EventId.RunResumed)
        {
            // The earlier process is known to have lived only until the gap began.
            End(timeS - value);
        }
        else if (id == EventId.ModeChanged)
        {
            End(timeS);
            measuringSinceS = (Mode)value == Mode.Measuring ? timeS : double.NaN;
        }
        else if (id == EventId.CommandCompleted && (CommandId)value == CommandId.Start)
        {
            orderedS = timeS;
        }
    }

    /// <param name="resultS">The end of the last unflagged period.</param>
    public double Between(double resultS, double nowS)
    {
        double sinceS = Math.Max(resultS, orderedS);
        return measured
            .Append((FromS: double.MinNumber(measuringSinceS, nowS), ToS: nowS))
            .Sum(stretch => Math.Max(0, stretch.ToS - Math.Max(stretch.FromS, sinceS)));
    }

    private void End(double timeS)
    {
        if (!double.IsNaN(measuringSinceS))
            measured.Enqueue((measuringSinceS, timeS));
        if (measured.Count > MostStretches)
            measured.Dequeue();
        measuringSinceS = double.NaN;
    }
}
