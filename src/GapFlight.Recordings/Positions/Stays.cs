using System.Runtime.CompilerServices;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Condenses a whole record for <see cref="Geometry"/>, in bounded memory. Neighbours at one angle are averaged into a
/// stay, and each cycle's stays are summed with their own bias and drift taken out.
/// </summary>
/// <param name="rule">Set if only dwells count.</param>
internal sealed class Stays(DwellRule? rule, double cycleS)
{
    // Averaging over this angle changes a signal by a ten-thousandth.
    private const double WidestRad = 0.05;

    // A steady sweep through the tolerance has a variance of a twelfth of its square, and a dwell far less.
    private const double RestingVariance = 0.05;

    private const int FewestInCycle = 12;
    private const int MostBlocks = 128;

    private readonly double widthRad = rule?.ToleranceRad ?? WidestRad;
    private TurnSums cycle = new();
    private (double TimeS, Reading Level) origin;
    private int cyclesInBlock = 1;
    private long cycles;
    private double anchorRad = double.NaN;
    private double settledS;
    private double endS = double.NegativeInfinity;
    private int way;
    private (int Count, double TimeS, double OffsetRad, double SquareRad2, Reading Level) sum;

    /// <summary>Consecutive parts of the record, nearly independent of each other.</summary>
    public List<TurnSums> Blocks { get; } = [];

    /// <summary>The first three angles at which the sensor was, with the sums of their readings.</summary>
    public List<(double AngleRad, int Count, Reading Level)> Positions { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample, double thirdMps2)
    {
        if (sample.Status != SampleStatus.Valid)
            return;
        double offsetRad = sample.AngleRad - anchorRad;
        if (!(Math.Abs(offsetRad) <= widthRad && sample.TimeS < endS))
            offsetRad = Move(sample);
        if (sample.TimeS < settledS)
            return;
        sum.Count++;
        sum.TimeS += sample.TimeS;
        sum.OffsetRad += offsetRad;
        sum.SquareRad2 += offsetRad * offsetRad;
        sum.Level += new Reading(sample.YMps2, sample.ZMps2, thirdMps2);
    }

    public void Complete()
    {
        EndStay();
        EndCycle();
    }

    private double Move(in Sample sample)
    {
        double offsetRad = Angles.Wrap(sample.AngleRad - anchorRad);
        bool stays = Math.Abs(offsetRad) <= widthRad;
        if (stays && sample.TimeS < endS)
            return offsetRad;
        EndStay();
        if (!stays)
        {
            way = offsetRad < 0 ? -1 : 1;
            settledS = sample.TimeS + (rule?.SettleS ?? 0);
        }

        anchorRad = sample.AngleRad;
        endS = sample.TimeS + (cycleS / FewestInCycle);
        return 0;
    }

    private void EndStay()
    {
        (int count, double timeS, double offsetRad, double squareRad2, Reading level) = sum;
        sum = default;
        double variance = (squareRad2 / count) - (offsetRad * offsetRad / count / count);
        if (count == 0 || (rule is not null && (count == 1 || variance > RestingVariance * widthRad * widthRad)))
            return;
        double angleRad = anchorRad + (offsetRad / count);
        if (Positions.Count < 3)
            NotePosition(angleRad, count, level);
        if (cycle.Freedom >= FewestInCycle && (timeS / count) - origin.TimeS >= cycleS)
            EndCycle();
        if (cycle.Freedom == 0)
            origin = (timeS / count, level / count);
        cycle.Add(((timeS / count) - origin.TimeS) / cycleS, angleRad, way, (level / count) - origin.Level, count);
    }

    private void NotePosition(double angleRad, int count, Reading level)
    {
        int at = Positions.FindIndex(known => Math.Abs(Angles.Wrap(known.AngleRad - angleRad)) < 2 * WidestRad);
        if (at < 0)
            Positions.Add((angleRad, count, level));
        else
            Positions[at] = (Positions[at].AngleRad, Positions[at].Count + count, Positions[at].Level + level);
    }

    private void EndCycle()
    {
        bool startsBlock = cycles++ % cyclesInBlock == 0 && (cycle.Freedom >= FewestInCycle || Blocks.Count == 0);
        if (startsBlock && Blocks.Count == MostBlocks)
        {
            TurnSums[] pairs = [.. Blocks.Chunk(2).Select(pair => pair[0].Plus(pair[1]))];
            Blocks.Clear();
            Blocks.AddRange(pairs);
            cyclesInBlock *= 2;
        }

        if (startsBlock)
            Blocks.Add(new TurnSums());
        Blocks[^1] = Blocks[^1].Plus(cycle.Without(Regressor.One, Regressor.Time));
        cycle = new TurnSums();
    }
}
