using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>
/// A step somewhere on the way to the nodes from First to Last. The signal and the bias each get a variance for it, so
/// that sigma covers both for as long as the flips cannot tell.
/// </summary>
/// <param name="Noise">The variance with which its size is seen.</param>
internal sealed record Jump(int First, int Last, double Noise)
{
    public double InSignal { get; set; }

    public double InBias { get; set; }

    /// <summary>The likeliest size of its part in the bias.</summary>
    public double BiasMps2 { get; set; }

    public bool IsOfBias => InBias > InSignal;
}

internal enum Finding
{
    Nothing,
    Slight,
    Gross,
}

/// <summary>Finds the spikes and steps that no walk explains, and gives each step a variance of its own.</summary>
internal static class JumpFinder
{
    // In squared sigmas. A step is taken at seven sigma, and given up below five.
    private const double Significant = 49;
    private const double Doubtful = 25;
    private const double Gross = 1000;

    // The oddest node of a block has about this squared score if the model fits. Where it does not fit yet, the
    // thresholds rise with the median of the blocks around.
    private const double UsualOddest = 9;
    private const int BlocksForScale = 12;

    // One jump disturbs its neighbours too, so only the oddest of these blocks is believed in a round.
    private const int RivalBlocks = 3;
    private const int EntangledNodes = 2 * RivalBlocks * AxisModel.BlockNodes;

    // A jump is the signal's or the bias's when that part has this many times the variance of the other.
    private const double Decided = 4;

    // Where the state is unknown anyway, as at a restart, the information is this small and the score means nothing.
    private const double LeastInformation = 100;

    public static Finding Revise(ReadOnlySpan<Node> nodes, AxisModel axis, Evidence evidence)
    {
        for (int i = axis.Jumps.Count - 1; i >= 0; i--)
        {
            if (!Resize(axis.Jumps[i], axis, evidence))
                axis.Jumps.RemoveAt(i);
        }

        var oddest = new (int Node, Oddity Kind)[axis.Blocks];
        double[] squares = new double[axis.Blocks];
        for (int block = 0; block < axis.Blocks; block++)
            squares[block] = FindOddest(axis, evidence, block, nodes.Length, out oddest[block]);

        Finding finding = Finding.Nothing;
        for (int block = 0; block < axis.Blocks; block++)
        {
            bool candidate = squares[block] > Significant && oddest[block].Kind != Oddity.SignalKink;
            if (!candidate || Around(squares, block, RivalBlocks).Max() > squares[block])
                continue;
            double scale = Math.Max(1, Vectors.Median(Around(squares, block, BlocksForScale)) / UsualOddest);
            if (squares[block] < Significant * scale)
                continue;
            Take(nodes, axis, evidence, oddest[block].Node, oddest[block].Kind);
            bool gross = finding == Finding.Gross || squares[block] > Gross * scale;
            finding = gross ? Finding.Gross : Finding.Slight;
        }

        return finding;
    }

    private static double[] Around(double[] values, int index, int reach) =>
        values[Math.Max(0, index - reach)..Math.Min(values.Length, index + reach + 1)];

    private static double FindOddest(AxisModel axis, Evidence evidence, int block, int count, out (int, Oddity) where)
    {
        int first = block * AxisModel.BlockNodes;
        double least = LeastInformation / axis.UnknownVariance(first);
        double largest = 0;
        where = default;
        for (int k = first; k < Math.Min(count, first + AxisModel.BlockNodes); k++)
        {
            for (Oddity kind = 0; (int)kind < Evidence.Oddities; kind++)
            {
                double score = evidence.Score(k, kind);
                double information = evidence.Information(k, kind);
                if (score * score > largest * information && information > least)
                {
                    largest = score * score / information;
                    where = (k, kind);
                }
            }
        }

        return largest;
    }

    private static void Take(ReadOnlySpan<Node> nodes, AxisModel axis, Evidence evidence, int k, Oddity kind)
    {
        if (kind == Oddity.Spike)
        {
            axis.ReadingsMps2[k] = double.NaN;
            return;
        }

        double square = Math.Pow(evidence.Score(k, kind) / evidence.Information(k, kind), 2);
        if (kind == Oddity.Landing)
        {
            axis.OddLandings[k] = Math.Min(square, axis.UnknownVariance(k));
            return;
        }

        // A step in a gap may lie anywhere in it.
        int first = k;
        int last = k;
        while (first > 1 && double.IsNaN(axis.ReadingsMps2[first - 1]))
            first--;
        while (last < nodes.Length - 1 && double.IsNaN(axis.ReadingsMps2[last]))
            last++;
        double odds = OddsOfSignal(axis.Jumps);
        axis.Jumps.Add(new Jump(first, last, 1 / evidence.Information(k, kind)) { InBias = square });

        // Jumps with few flips between them can be shared out in many ways, so the first must not decide for the next.
        foreach (Jump near in axis.Jumps.Where(other => Math.Abs(other.First - first) < EntangledNodes))
        {
            double whole = Math.Pow(Math.Sqrt(near.InSignal) + Math.Sqrt(near.InBias), 2);
            SetVariances(near, axis, odds * whole, whole);
        }
    }

    /// <summary>Where the bias keeps jumping, one more jump is most likely the bias's too.</summary>
    private static double OddsOfSignal(List<Jump> jumps)
    {
        int ofSignal = jumps.Count(jump => jump.InSignal > Decided * jump.InBias);
        int ofBias = jumps.Count(jump => jump.InBias > Decided * jump.InSignal);
        return Math.Min(1, (1.0 + ofSignal) / (1 + ofBias));
    }

    /// <summary>Brings a jump's variances to its expected squares. Returns whether it is still believed.</summary>
    private static bool Resize(Jump jump, AxisModel axis, Evidence evidence)
    {
        int middle = (jump.First + jump.Last) / 2;
        (double SizeMps2, double Square) Expect(Oddity kind, double variance)
        {
            double sizeMps2 = variance * evidence.Score(middle, kind);
            double uncertainty = variance * Math.Max(0, 1 - (variance * evidence.Information(middle, kind)));
            return (Math.Abs(sizeMps2), (sizeMps2 * sizeMps2) + uncertainty);
        }

        (double signalMps2, double inSignal) = Expect(Oddity.SignalStep, jump.InSignal);
        (double biasMps2, double inBias) = Expect(Oddity.BiasStep, jump.InBias);
        jump.BiasMps2 = jump.InBias * evidence.Score(middle, Oddity.BiasStep);
        bool believed = Math.Pow(signalMps2 + biasMps2, 2) > Doubtful * jump.Noise;
        SetVariances(jump, axis, believed ? inSignal : 0, believed ? inBias : 0);
        return believed;
    }

    private static void SetVariances(Jump jump, AxisModel axis, double inSignal, double inBias)
    {
        jump.InSignal = Math.Min(inSignal, axis.UnknownVariance(jump.First));
        jump.InBias = Math.Min(inBias, axis.UnknownVariance(jump.First));
        int count = jump.Last - jump.First + 1;
        axis.SignalJumps.AsSpan(jump.First, count).Fill(jump.InSignal / count);
        axis.BiasJumps.AsSpan(jump.First, count).Fill(jump.InBias / count);
    }
}
