using GapFlight.Science;

namespace GapFlight.Analysis.Periods;

/// <summary>The mean acceleration over a stretch of time, with the sigma of its noise.</summary>
internal readonly record struct Piece(double StartS, double EndS, double MeanMps2, double SigmaMps2)
{
    public double LengthS => EndS - StartS;
}

/// <summary>
/// The velocity change in the holes between measured pieces. A hole gets the mean of as long a stretch on each side.
/// How wrong that is comes from the record itself: the same hole is cut out wherever it fits, and bridged likewise.
/// </summary>
internal sealed class HoleBridge
{
    // Shorter gaps are the rounding of a table's times.
    private const double LeastHolePieces = 0.01;

    // Three stretches count as unbroken if they take at most this much longer than their pieces.
    private const double UnbrokenSlack = 1.25;

    // With fewer independent trials, the signal may do anything in a hole that it does anywhere in the record.
    private const double FewestTrials = 4;

    private const double EvidentSigmas = 3;

    private readonly IReadOnlyList<Piece> pieces;
    private readonly double[] sums;
    private readonly double usualS;
    private readonly double noiseVariance;
    private readonly Dictionary<int, double> errorsMps2 = [];

    /// <param name="pieces">In order, and about equally long.</param>
    public HoleBridge(IReadOnlyList<Piece> pieces)
    {
        this.pieces = pieces;
        usualS = pieces.Average(piece => piece.LengthS);
        noiseVariance = pieces.Average(piece => piece.SigmaMps2 * piece.SigmaMps2);
        sums = new double[pieces.Count + 1];
        for (int i = 0; i < pieces.Count; i++)
            sums[i + 1] = sums[i] + pieces[i].MeanMps2 - pieces[0].MeanMps2;

        // Each piece weighs its own length, and its share of the holes that it bridges.
        double[] weightsS = [.. pieces.Select(piece => piece.LengthS)];
        for (int i = 1; i < pieces.Count; i++)
        {
            double holeS = pieces[i].StartS - pieces[i - 1].EndS;
            if (holeS > LeastHolePieces * usualS)
                Bridge(i, holeS, weightsS);
        }

        double measured = pieces.Sum(piece => Math.Pow(piece.LengthS * piece.SigmaMps2, 2));
        double bridged = pieces.Zip(weightsS, (piece, weightS) => Math.Pow(weightS * piece.SigmaMps2, 2)).Sum();
        NoiseGain = measured > 0 ? Math.Sqrt(bridged / measured) : 1;
    }

    /// <summary>The length of all holes.</summary>
    public double HolesS { get; private set; }

    private double InHolesMps { get; set; }

    // Holes that recur, as at one hour of each day, err alike. So their errors are added, and not their squares.
    private double UnseenMps { get; set; }

    private double NoiseGain { get; }

    /// <summary>Adds the holes to the velocity change of the pieces.</summary>
    /// <param name="missingS">
    /// All the time that the measure lacks, if the pieces only approximate it. What the holes do not account for lies
    /// at the ends, where nothing bridges it, and gets the mean of the whole.
    /// </param>
    public Estimate Whole(Estimate measuredMps, double? missingS = null)
    {
        double restS = missingS - HolesS ?? 0;
        double unseenMps = UnseenMps + (restS == 0 ? 0 : Math.Abs(restS) * SignalRmsMps2());
        return new Estimate(
            measuredMps.Value + InHolesMps + (restS * MeanMps2(0, pieces.Count)),
            double.Hypot(NoiseGain * measuredMps.Sigma, unseenMps)
        );
    }

    private double MeanMps2(int from, int to) => pieces[0].MeanMps2 + ((sums[to] - sums[from]) / (to - from));

    private void Bridge(int next, double holeS, double[] weightsS)
    {
        int count = (int)Math.Clamp(Math.Round(holeS / usualS), 1, pieces.Count);
        int from = Math.Max(0, next - count);
        int to = Math.Min(pieces.Count, next + count);
        for (int i = from; i < to; i++)
            weightsS[i] += holeS / 2 / (i < next ? next - from : to - next);
        if (!errorsMps2.TryGetValue(count, out double errorMps2))
            errorsMps2[count] = errorMps2 = ErrorMps2(count);

        // A side that the record's end cuts short was not tried.
        bool asTried = to - from == 2 * count;
        HolesS += holeS;
        InHolesMps += holeS * (MeanMps2(from, next) + MeanMps2(next, to)) / 2;
        UnseenMps += holeS * (asTried ? errorMps2 : Math.Max(errorMps2, SignalRmsMps2()));
    }

    /// <summary>The rms by which the signal, apart from the noise, misses the bridge over this many pieces.</summary>
    private double ErrorMps2(int count)
    {
        double squares = 0;
        int trials = 0;
        for (int first = 0; first + (3 * count) <= pieces.Count; first++)
        {
            int hole = first + count;
            int end = first + (3 * count);
            if (pieces[end - 1].EndS - pieces[first].StartS > UnbrokenSlack * 3 * count * usualS)
                continue;
            double bridgeMps2 = (MeanMps2(first, hole) + MeanMps2(hole + count, end)) / 2;
            squares += Math.Pow(bridgeMps2 - MeanMps2(hole, hole + count), 2);
            trials++;
        }

        double independent = (double)trials / count;
        return independent < FewestTrials
            ? SignalRmsMps2()
            : Beyond(squares / trials, 1.5 * noiseVariance / count, independent);
    }

    private double SignalRmsMps2()
    {
        double meanMps2 = MeanMps2(0, pieces.Count);
        double variance = pieces.Sum(piece => Math.Pow(piece.MeanMps2 - meanMps2, 2)) / (pieces.Count - 1);
        return Beyond(variance, noiseVariance, pieces.Count - 1);
    }

    private static double Beyond(double variance, double ofNoise, double trials) =>
        variance > ofNoise * (1 + (EvidentSigmas * Math.Sqrt(2 / trials))) ? Math.Sqrt(variance - ofNoise) : 0;
}
