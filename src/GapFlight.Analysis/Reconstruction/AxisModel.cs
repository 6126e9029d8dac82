using GapFlight.Science.Numerics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>One axis of a stretch: its readings, and the variances and jumps that have been learned for it.</summary>
internal sealed class AxisModel(int axis, Cadence cadence, double marginS)
{
    /// <summary>The variances are constant over this many nodes, which is about one flip.</summary>
    public const int BlockNodes = 128;

    public const int MostBlocks = RecordWindow.MostNodes / BlockNodes;

    // An unknown state has this many times the variance of a reading. More would drown that reading in rounding.
    private const double UnknownVariances = 1e11;

    // For the same reason, the noise is never taken for less than this share of the readings' size, or of the
    // variance by which the state moves in a step.
    private const double FinestShare = 1e-10;
    private const double LeastShareOfStep = 0.01;
    private const double FinestMps2 = 1e-30;

    // The signal may always walk a little, so that the smoother forgets within a margin, and windows join.
    private const double MemoriesPerMargin = 8;

    // The other variances stop falling where they no longer matter within a window, so that they can soon come back.
    private const double LongestMemoryMargins = 4;

    // Learning starts with a bias that is smoother than the signal, unless the survey finds it rough.
    private const double FirstBiasShare = 1e-3;
    private const double FirstFlickerShare = 0.1;

    // The smoother needs a covariance of full rank.
    private const double LeastLandingShare = 1e-7;

    private readonly double[] leastBiasAtFlips = new double[MostBlocks];
    private readonly double flipSquared = Math.Pow(Math.PI / cadence.FlipS, 2);
    private double leastWhite;
    private int blocks;
    private double[] firstVariances = [];

    /// <summary>0 for y and 1 for z.</summary>
    public int Axis => axis;

    /// <summary>Less <see cref="OffsetMps2"/>, and NaN where there is none.</summary>
    public double[] ReadingsMps2 { get; } = new double[RecordWindow.MostNodes];

    public double OffsetMps2 { get; private set; }

    /// <summary>For each block, those of every <see cref="Source"/>.</summary>
    public double[] Variances { get; } = new double[MostBlocks * Source.Count];

    /// <summary>The bounds on the variance of a landing's offset.</summary>
    public (double Least, double Most) LandingBounds { get; set; }

    public List<Jump> Jumps { get; } = [];

    /// <summary>The variance that the jumps add on the way to each node.</summary>
    public double[] SignalJumps { get; } = new double[RecordWindow.MostNodes];

    public double[] BiasJumps { get; } = new double[RecordWindow.MostNodes];

    /// <summary>By node, the further variance of a landing that was far worse than the others.</summary>
    public Dictionary<int, double> OddLandings { get; } = [];

    public int Blocks => blocks;

    /// <summary>The flicker forgets in this time, which puts its corner at twice the flip frequency.</summary>
    public double FlickerS { get; } = Math.Max(cadence.FlipS / Math.Tau, cadence.NodeS);

    public Span<double> VariancesAt(int node) => Variances.AsSpan(node / BlockNodes * Source.Count, Source.Count);

    public double UnknownVariance(int node) =>
        UnknownVariances * VariancesAt(node)[Source.White] / cadence.SamplesPerNode;

    /// <summary>How much of the other axis's signal this one reads.</summary>
    public double Cross(in Node node) => axis == 0 ? node.Sin : -node.Sin;

    /// <summary>Takes a new stretch.</summary>
    public void Load(ReadOnlySpan<Node> nodes)
    {
        OffsetMps2 = double.NaN;
        double largestMps2 = 0;
        for (int k = 0; k < nodes.Length; k++)
        {
            double readingMps2 = nodes[k].Used ? nodes[k].ReadingMps2[axis] : double.NaN;
            if (double.IsNaN(OffsetMps2))
                OffsetMps2 = readingMps2;
            ReadingsMps2[k] = readingMps2 - OffsetMps2;
            largestMps2 = double.MaxNumber(largestMps2, Math.Abs(readingMps2));
        }

        leastWhite = Math.Pow(Math.Max(FinestShare * largestMps2, FinestMps2), 2);
        firstVariances = FirstGuess(nodes.Length);
        if (blocks > 0)
            StartFromLast(firstVariances);
        blocks = ((nodes.Length - 1) / BlockNodes) + 1;
        StartAfresh();
    }

    /// <summary>Forgets what has been learned of this stretch.</summary>
    public void StartAfresh()
    {
        for (int block = 0; block < blocks; block++)
            firstVariances.CopyTo(Variances, block * Source.Count);
        Array.Clear(leastBiasAtFlips);
        KeepAboveFloors();
        Jumps.Clear();
        OddLandings.Clear();
        Array.Clear(SignalJumps, 0, blocks * BlockNodes);
        Array.Clear(BiasJumps, 0, blocks * BlockNodes);
    }

    /// <summary>Has a block's learning go on from what the demodulator found there.</summary>
    public void Start(int block, SurveyedPeriod surveyed)
    {
        Span<double> own = VariancesAt(block * BlockNodes);
        own[Source.Landing] = surveyed.LandingVariance;
        Raise(ref own[Source.BiasWalk], surveyed.BiasOverSignal * flipSquared);
        Raise(ref own[Source.BiasBend], surveyed.BiasOverSignal * flipSquared * flipSquared);
        leastBiasAtFlips[block] = surveyed.BiasAtFlips;
    }

    public void KeepAboveFloors()
    {
        double nodeS = cadence.NodeS;
        double slowest = Math.Pow(LongestMemoryMargins * marginS, -2);
        for (int block = 0; block < blocks; block++)
        {
            Span<double> own = VariancesAt(block * BlockNodes);
            double walks = own[Source.SignalWalk] + own[Source.BiasWalk] + own[Source.Flicker];
            double bends = own[Source.SignalBend] + own[Source.BiasBend];
            double step = (walks + (bends * nodeS * nodeS / 3)) * nodeS * cadence.SamplesPerNode;
            Raise(ref own[Source.White], Math.Max(leastWhite, LeastShareOfStep * step));

            double white = own[Source.White] * cadence.StepS;
            double ofWalks = (own[Source.BiasWalk] + (own[Source.BiasBend] / flipSquared)) / flipSquared;
            double lacking = leastBiasAtFlips[block] - ofWalks;
            Raise(ref own[Source.Flicker], lacking * (flipSquared + Math.Pow(FlickerS, -2)));
            double atFlips = white + ofWalks + (own[Source.Flicker] * FlickerS * FlickerS);
            Raise(ref own[Source.SignalWalk], atFlips * Math.Pow(MemoriesPerMargin / marginS, 2));
            Raise(ref own[Source.SignalBend], white * slowest * slowest);
            Raise(ref own[Source.BiasWalk], white * slowest);
            Raise(ref own[Source.BiasBend], white * slowest * slowest);
            Raise(ref own[Source.Flicker], white * slowest);
            own[Source.Landing] = Math.Min(own[Source.Landing], LandingBounds.Most);
            Raise(ref own[Source.Landing], Math.Max(LandingBounds.Least, LeastLandingShare * own[Source.White]));
        }
    }

    private static void Raise(ref double variance, double floor) => variance = double.MaxNumber(variance, floor);

    /// <summary>
    /// What was usual in the stretch before saves half the rounds. But a rough signal may have hidden the sensor's slow
    /// noise there, so that starts no lower than the guess.
    /// </summary>
    private void StartFromLast(double[] guess)
    {
        for (int source = Source.SignalWalk; source < Source.Count; source++)
        {
            IEnumerable<double> last = Enumerable.Range(0, blocks).Select(i => VariancesAt(i * BlockNodes)[source]);
            double usual = Vectors.Median([.. last]);
            bool mayHaveHidden = source is Source.BiasWalk or Source.Flicker;
            guess[source] = mayHaveHidden ? Math.Max(guess[source], usual) : usual;
        }
    }

    /// <summary>The noise from second differences, and a signal as strong at the flip frequency.</summary>
    private double[] FirstGuess(int count)
    {
        // The median square of a second difference of white noise, in variances.
        const double MedianSquare = 6 * 0.455;
        const int MostDifferences = 4096;
        int stride = 1 + (count / MostDifferences);
        double[] squares =
        [
            .. Enumerable
                .Range(1, Math.Max(0, count - 2))
                .Where(k => k % stride == 0)
                .Select(k => Math.Pow(ReadingsMps2[k - 1] - (2 * ReadingsMps2[k]) + ReadingsMps2[k + 1], 2))
                .Where(square => square > 0),
        ];
        double ofNode = squares.Length == 0 ? 0 : Vectors.Median(squares) / MedianSquare;
        double white = Math.Max(ofNode * cadence.SamplesPerNode, leastWhite);
        double walk = white * cadence.StepS * flipSquared;
        double biasWalk = FirstBiasShare * walk;
        return [white, walk, walk * flipSquared, biasWalk, biasWalk * flipSquared, FirstFlickerShare * walk, 0];
    }
}
