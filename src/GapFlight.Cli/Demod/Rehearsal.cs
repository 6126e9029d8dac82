using System.Runtime.CompilerServices;
using GapFlight.Analysis.Systematics;
using GapFlight.Science;

namespace GapFlight.Cli.Demod;

/// <summary>
/// Demodulates a few made-up periods on an idle core, and throws the results away. The fit is thus compiled while the
/// table's head is still being studied, and not afterwards. Compiling takes as long as a million rows do.
/// </summary>
internal static class Rehearsal
{
    // Enough for every search for systematics to take part.
    private const int Periods = 12;
    private const int SamplesPerDwell = 30;

    private static int started;

    public static void Start()
    {
        bool helps = RuntimeFeature.IsDynamicCodeCompiled && Environment.ProcessorCount > 1;
        if (helps && Interlocked.Exchange(ref started, 1) == 0)
            Task.Run(Rehearse);
    }

    private static void Rehearse()
    {
        const int SamplesPerPeriod = 4 * SamplesPerDwell;
        var watch = new SystematicsWatch();
        var settings = new DemodulatorSettings
        {
            PeriodS = SamplesPerPeriod,
            StepS = 1,
            Systematics = watch,
        };
        var demodulator = new Demodulator(settings, _ => { });
        var noise = new Random(1);
        for (int i = 0; i < Periods * SamplesPerPeriod; i++)
        {
            double angleRad = i / SamplesPerDwell % 2 * Math.PI;
            demodulator.Add(new Sample(i + 0.5, angleRad, noise.NextDouble(), noise.NextDouble()));
        }

        demodulator.Complete();
        watch.Study();
    }
}
