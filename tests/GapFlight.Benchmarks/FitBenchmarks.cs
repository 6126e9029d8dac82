using BenchmarkDotNet.Attributes;
using GapFlight.Science;
using GapFlight.Science.Fitting;

namespace GapFlight.Benchmarks;

/// <summary>Each is the cost of one period of the paper's pattern: 600 samples, of which 400 are kept.</summary>
[MemoryDiagnoser]
public class FitBenchmarks
{
    private const int Periods = 200;

    private readonly Sample[] samples = [.. PaperRecord.Samples(600 * Periods)];
    private readonly PeriodSamples kept = new();
    private readonly Basis basis = new();
    private readonly JointFit fit = new(SensorAxes.Both);

    public FitBenchmarks()
    {
        foreach (Sample sample in samples.Take(600).Where(sample => sample.Status == SampleStatus.Valid))
            kept.Add(sample);
    }

    /// <summary>From times, angles and readings to the eight unknowns, which is what the NumPy peer does.</summary>
    [Benchmark]
    public double FitAlone()
    {
        basis.Build(kept, 300, 300);
        fit.Prepare(basis, BiasModel.Affine);
        return fit.TrySolve(kept) ? fit.Result(0, 0, 300).MeanMps2 : double.NaN;
    }

    [Benchmark(OperationsPerInvoke = Periods)]
    public double WithGlitchesAndSigmaFromData() => Demodulate(null, FitMethod.Ls);

    [Benchmark(OperationsPerInvoke = Periods)]
    public double WithGlsAndSigmaFromModel() => Demodulate(NoiseModel.Paper, FitMethod.Gls);

    private double Demodulate(NoiseModel? noise, FitMethod method)
    {
        double sum = 0;
        var demodulator = new Demodulator(
            new DemodulatorSettings
            {
                PeriodS = 600,
                StepS = 1,
                Noise = noise,
                Method = method,
            },
            period => sum += period.Y.MeanMps2
        );
        foreach (Sample sample in samples)
            demodulator.Add(sample);
        demodulator.Complete();
        return sum;
    }
}
