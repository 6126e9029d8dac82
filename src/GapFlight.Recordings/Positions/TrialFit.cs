using System.Numerics;
using GapFlight.Science;
using GapFlight.Science.Fitting;
using static GapFlight.Recordings.Positions.Regressor;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Tries the fit on periods of the record's head. A short one magnifies noise, and where the axes differ in scale it
/// takes part of what repeats with the angle for slopes, which shifts every period's mean alike.
/// </summary>
internal sealed class TrialFit
{
    // A period may magnify the variance this many times more than a long one does. One flip there and back gives 4.
    private const double MostInflation = 12;

    // A shift is harmless below this share of the signal.
    private const double HarmlessShare = 1e-4;

    // Noise alone does not make the two axes disagree by this much.
    private const double EvidentSigmas = 16;

    // A longer head has cycles of thousands of samples, and is thinned.
    private const int MostSamples = 25_000;

    private readonly List<Sample> noiseless;
    private readonly JointFit fit;
    private readonly PeriodSamples kept = new();
    private readonly Basis basis = new();
    private readonly double mostInflation;
    private readonly double harmlessMps2;

    public TrialFit(List<Sample> head, SensorAxes axes)
    {
        fit = new JointFit(axes);
        int stride = 1 + (head.Count / MostSamples);
        List<Sample> valid = [.. head.Where((sample, i) => sample.Status == SampleStatus.Valid && i % stride == 0)];
        var sums = new TurnSums();
        for (int i = 0; i < valid.Count; i++)
            sums.Add((double)i / valid.Count, valid[i].AngleRad, way: 0, Reading.Of(valid[i]) - Reading.Of(valid[0]));
        TurnSums each = sums.Without(One, Sin);
        double Locked(Regressor axis, Sample sample) =>
            (each[Cos, axis] * Math.Cos(sample.AngleRad)) + (each[Sin, axis] * Math.Sin(sample.AngleRad));
        noiseless = valid.ConvertAll(sample => sample with { YMps2 = Locked(Y, sample), ZMps2 = Locked(Z, sample) });

        Keep(head[0].TimeS, double.PositiveInfinity);
        double signalMps2 = Solve(BiasModel.Affine, out double inflation).Magnitude;
        double sigmaMps2 = Math.Sqrt(inflation * each.Power(new Wave(Y, Z))) / each.Freedom;
        mostInflation = MostInflation * inflation;
        double mismatchMps2 = double.Hypot(each[Cos, Y] + each[Sin, Z], each[Sin, Y] - each[Cos, Z]);
        bool differ = mismatchMps2 > EvidentSigmas * sigmaMps2;
        harmlessMps2 = differ ? HarmlessShare * signalMps2 : double.PositiveInfinity;
    }

    /// <summary>Whether most periods between these times are well conditioned. Null if none has samples.</summary>
    public bool? AreSound(double[] cutsS, int fewestSamples)
    {
        List<bool> sound = [];
        foreach ((double fromS, double toS) in cutsS.Zip(cutsS.Skip(1)))
        {
            Keep(fromS, toS);
            if (kept.Count == 0)
                continue;
            Complex withSlopes = Solve(BiasModel.Affine, out double inflation);
            double shiftMps2 = (withSlopes - Solve(BiasModel.Constant, out _)).Magnitude;
            sound.Add(kept.Count >= fewestSamples && inflation <= mostInflation && !(shiftMps2 > harmlessMps2));
        }

        return sound.Count == 0 ? null : 2 * sound.Count(each => each) > sound.Count;
    }

    private void Keep(double fromS, double toS)
    {
        kept.Clear();
        foreach (Sample sample in noiseless)
        {
            if (sample.TimeS >= fromS && sample.TimeS < toS)
                kept.Add(sample);
        }

        if (kept.TimesS is [var firstS, .., var lastS])
            basis.Build(kept, (fromS + (double.IsFinite(toS) ? toS : lastS)) / 2, (lastS - firstS) / 2);
    }

    private Complex Solve(BiasModel model, out double inflation)
    {
        fit.Prepare(basis, model);
        bool solved = kept.Count > 1 && fit.TrySolve(kept);
        inflation = solved ? fit.VarianceInflation() : double.PositiveInfinity;
        return solved ? new Complex(fit.Result(0, 0, 1).MeanMps2, fit.Result(1, 0, 1).MeanMps2) : Complex.NaN;
    }
}
