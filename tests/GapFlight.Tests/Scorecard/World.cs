using GapFlight.Science;
using static GapFlight.Tests.Scorecard.Disturbances;

namespace GapFlight.Tests.Scorecard;

/// <summary>
/// What is added to the signal and the bias of a record at 1 Hz, over white noise of one a sample. Each axis gets
/// disturbances of its own. Figures can be compared from one version to the next only while these stay as they are.
/// </summary>
/// <param name="LostShare">Of the samples, at random.</param>
internal sealed record World(
    string Name,
    Func<Random, Disturbance>? Signal = null,
    Func<Random, Disturbance>? Bias = null,
    double LostShare = 0
)
{
    public const int PeriodS = 600;

    public static IReadOnlyList<World> All { get; } =
    [
        new("clean"),
        new("noise twice the model", Bias: White(Math.Sqrt(3))),
        new("reseating 0.3", Bias: Reseating(0.3)),
        new("reseating 1", Bias: Reseating(1)),
        new("reseating 10", Bias: Reseating(10)),
        new("reseating 100", Bias: Reseating(100)),
        new("reseating 3, long tails", Bias: LongTailedReseating(3)),
        new("reseating 30, long tails", Bias: LongTailedReseating(30)),
        new("reseating 1, floor 0.3", Walk(0.3), Reseating(1)),
        new("reseating 3, floor 0.3", Walk(0.3), Reseating(3)),
        new("reseating 30, floor 3", Walk(3), Reseating(30)),
        new("reseating 3, cycle 913 s, losses", Bias: Sum(Reseating(3), Sinusoid(20, 913)), LostShare: 0.03),
        new("reseating 3, popcorn, microseism", Microseism(5), Sum(Reseating(3), Popcorn(10, 1000))),
        new("floor 0.3", Walk(0.3)),
        new("floor 3", Walk(3)),
        new("bias walk 1", Bias: Walk(1)),
        new("floor 1, bias walk 0.3", Walk(1), Walk(0.3)),
        new("microseism 30", Microseism(30)),
        new("orbit 1000, 2800 s", Sinusoid(1000, 2800)),
        new("gusts", Gusts(1)),
        new("bias cycle 20, 913 s", Bias: Sinusoid(20, 913)),
        new("bias cycle 2, 317 s", Bias: Sinusoid(2, 317)),
        new("bias cycle 5, 131 s", Bias: Sinusoid(5, 131)),
        new("bias cycle 913 s, on and off", Bias: OnAndOff(Sinusoid(20, 913))),
        new("noise 10, on and off", Bias: OnAndOff(White(10))),
        new("popcorn 3, 300 s", Bias: Popcorn(3, 300)),
        new("popcorn 3, 1000 s", Bias: Popcorn(3, 1000)),
        new("popcorn 10, 300 s", Bias: Popcorn(10, 300)),
        new("popcorn 10, 1000 s", Bias: Popcorn(10, 1000)),
        new("popcorn 30, 4000 s", Bias: Popcorn(30, 4000)),
        new("thermostat 20, 1130 s", Bias: Sawtooth(20, 1130)),
        new("lone bias steps 3", Bias: LoneSteps(3)),
        new("lone bias steps 100", Bias: LoneSteps(100)),
        new("lone signal steps 100", LoneSteps(100)),
        new("one odd dwell in forty, 4", Bias: OddDwells(4)),
        new("footsteps and spikes", Bias: Sum(Footsteps(100), Spikes(100))),
        new("creep 3, 20 s", Bias: Creep(3, 20)),
        new("daily cycle 3000", Bias: Sinusoid(3000, 86_400)),
        new("reseating 1, daily cycle 3000", Bias: Sum(Reseating(1), Sinusoid(3000, 86_400))),
    ];

    /// <summary>The samples, and for each axis the true mean of the signal over each whole period.</summary>
    public (Sample[] Samples, double[][] Truth) Record(Pattern pattern, int periods, int seed)
    {
        var random = new Random(seed);
        Disturbance?[] signals = [Signal?.Invoke(random), Signal?.Invoke(random)];
        Disturbance?[] biases = [Bias?.Invoke(random), Bias?.Invoke(random)];
        var samples = new Sample[periods * PeriodS];
        double[][] truth = [new double[periods], new double[periods]];
        Span<double> signal = stackalloc double[2];
        Span<double> bias = stackalloc double[2];
        bool turning = false;
        for (int i = 0; i < samples.Length; i++)
        {
            double timeS = i + 0.5;
            double angleRad = pattern.DwellAt(timeS % PeriodS)?.AngleRad ?? double.NaN;
            bool landed = turning && !double.IsNaN(angleRad);
            turning = double.IsNaN(angleRad);
            for (int axis = 0; axis < 2; axis++)
            {
                signal[axis] = 30 + (signals[axis]?.Invoke(timeS, landed) ?? 0);
                bias[axis] = 1000 + random.Gaussian() + (biases[axis]?.Invoke(timeS, landed) ?? 0);
                truth[axis][i / PeriodS] += signal[axis] / PeriodS;
            }

            samples[i] = Records.Measure(timeS, angleRad, (signal[0], signal[1]), (bias[0], bias[1]));
            if (random.NextDouble() < LostShare)
                samples[i] = samples[i] with { Status = SampleStatus.Masked };
        }

        return (samples, truth);
    }
}
