using GapFlight.Analysis.Noise;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using MathNet.Numerics.Statistics;

namespace GapFlight.Hil.Acceptance;

/// <summary>The acceptance procedures of the accelerometer.</summary>
internal static class SensorProcedures
{
    // A chip's own oscillator may be 2 % off.
    private const double SlowestRateShare = 0.97;
    private const double FastestRateShare = 1.03;

    // Just short of the two steps that a lost reading leaves.
    private const double LongestSteps = 1.9;

    // The noise floor is taken from the Allan deviation at this time, which speaks for about this frequency.
    private const double FloorTauS = 4;
    private const double FloorHz = 0.1;

    // No real sensor is silent, so far too little noise is a fault as well.
    private const double QuietestMps2PerRtHz = 1e-14;

    // Noise alone practically never goes this far.
    private const double OutlierSigmas = 6;

    // The share of the signal by which the scales of two uncalibrated axes may differ.
    private const double ScaleMismatch = 0.02;

    public static void SampleRate(Bench bench, ProcedureResult result)
    {
        AccelerationReading[] y = bench.Record(20)[0];
        double nominalHz = bench.Rig.Accelerometer.RateHz;
        double rateHz = (y.Length - 1) / Nanoseconds.ToSeconds(y[^1].TimeNs - y[0].TimeNs);
        int gaps = y.Count(reading => (reading.Flags & (ReadingFlags.AfterGap | ReadingFlags.AfterReset)) != 0);
        double longestS = y.Skip(1)
            .Zip(y, (later, earlier) => Nanoseconds.ToSeconds(later.TimeNs - earlier.TimeNs))
            .Max();
        result.Measure("rate", rateHz, "Hz", SlowestRateShare * nominalHz, FastestRateShare * nominalHz);
        result.Measure("gaps", gaps, "in 20 s", 0, 0);
        result.Measure("longest_step", longestS, "s", 0, LongestSteps / nominalHz);
    }

    public static void NoiseFloor(Bench bench, ProcedureResult result)
    {
        bench.Wait(bench.Settings.Stage.SettleS);
        JudgeNoise(bench, bench.Record(bench.Limits.NoiseS), result);
    }

    public static void JudgeNoise(Bench bench, AccelerationReading[][] axes, ProcedureResult result)
    {
        for (int axis = 0; axis < 2; axis++)
        {
            double modelled = Math.Sqrt(bench.Settings.NoiseOf(axis)?.OneSidedPsd(FloorHz) ?? double.PositiveInfinity);
            double limit = Math.Min(bench.Limits.MaxNoiseMps2PerRthz, 2 * modelled);
            double density = Density(axes[axis], FloorTauS);
            result.Measure($"density_{"yz"[axis]}", density, "m/s²/√Hz", QuietestMps2PerRtHz, limit);
        }

        int saturated = axes.Sum(axis => axis.Count(reading => reading.Flags.HasFlag(ReadingFlags.Saturated)));
        result.Measure("saturated", saturated, "readings", 0, 0);
        result.Suggestions.Add(
            new("hil.max_noise_mps2_per_rthz", 2 * result.Measurements.Take(2).Max(density => density.Value))
        );
    }

    /// <summary>The time after a burst until the readings are as calm as they are at the end of the record.</summary>
    public static void RingDown(Bench bench, ProcedureResult result)
    {
        double settleS = bench.Settings.Stage.SettleS;
        double lengthS = (4 * settleS) + 20;
        bench.MoveTo(0);

        // Half a second of stepping sets the sensor ringing. A fast stage stops sooner, to stay near home.
        const double ShakeS = 0.5;
        const double FurthestRad = 0.05;
        StageSettings stage = bench.Settings.Stage;
        bench.Burst((int)Math.Max(1, Math.Min(ShakeS * stage.StepRateHz, FurthestRad / stage.NominalStepRad)));
        double endedS = bench.NowS;
        double ringDownS = 0;
        foreach (AccelerationReading[] axis in bench.Record(lengthS))
        {
            (double mean, double calm) = axis[(axis.Length / 2)..]
                .Select(reading => reading.ValueMps2)
                .MeanStandardDeviation();
            ringDownS = axis[..(axis.Length / 2)]
                .Where(reading => Math.Abs(reading.ValueMps2 - mean) > OutlierSigmas * calm)
                .Select(reading => Nanoseconds.ToSeconds(reading.TimeNs) - endedS)
                .Append(ringDownS)
                .Max();
        }

        result.Measure("ring_down", ringDownS, "s", 0, settleS);

        // What hides under the noise of one reading can still bias the mean of many.
        bench.Suggested = bench.Suggested with { SettleS = Math.Max(0.5, 2 * ringDownS) };
        result.Suggestions.Add(new("stage.settle_s", bench.Suggested.SettleS));
    }

    /// <summary>
    /// A bench has no truth, but it has a closure: signal and bias found at 0 and 180 degrees must predict the reading
    /// at 90. That fails if the bias depends on angle more than wobble explains, if the axes' scales differ, or if one
    /// axis is mirrored.
    /// </summary>
    public static void BiasRejection(Bench bench, ProcedureResult result)
    {
        double[] halfTurns = [0, 0.5, 1, 0.5, 0];
        (double TimeS, double Mean, double Sigma)[][] dwells =
        [
            .. halfTurns.Select(turn => Dwell(bench, turn * Math.PI)),
        ];

        // Each angle's two dwells are interpolated to the time of the middle one, which takes out a linear drift.
        double At(int dwell, int axis)
        {
            if (dwell == 2)
                return dwells[2][axis].Mean;
            int twin = 4 - dwell;
            double share =
                (dwells[2][0].TimeS - dwells[dwell][0].TimeS) / (dwells[twin][0].TimeS - dwells[dwell][0].TimeS);
            return double.Lerp(dwells[dwell][axis].Mean, dwells[twin][axis].Mean, share);
        }
        double[] signal = [(At(0, 0) - At(2, 0)) / 2, (At(0, 1) - At(2, 1)) / 2];
        double[] bias = [(At(0, 0) + At(2, 0)) / 2, (At(0, 1) + At(2, 1)) / 2];
        double sigma = Math.Sqrt(1.25 * dwells.SelectMany(dwell => dwell).Average(dwell => dwell.Sigma * dwell.Sigma));
        double allowed =
            (OutlierSigmas * sigma) + (ScaleMismatch * double.Hypot(signal[0], signal[1])) + bench.Limits.MaxWobbleMps2;
        double rangeMps2 = bench.Settings.Accelerometer.RangeMps2;
        for (int axis = 0; axis < 2; axis++)
        {
            result.Measure($"signal_{"yz"[axis]}", signal[axis], "m/s²", -rangeMps2 / 2, rangeMps2 / 2);
            result.Measure($"bias_{"yz"[axis]}", bias[axis], "m/s²", -rangeMps2 / 2, rangeMps2 / 2);
            double closure = At(1, axis) - bias[axis] - (axis == 0 ? signal[1] : -signal[0]);
            result.Measure($"closure_{"yz"[axis]}", closure, "m/s²", -allowed, allowed);
        }
    }

    private static (double TimeS, double Mean, double Sigma)[] Dwell(Bench bench, double angleRad)
    {
        bench.MoveTo(angleRad);
        bench.Wait(bench.Settings.Stage.SettleS + 0.5);
        double dwellS = bench.Limits.DwellS;
        AccelerationReading[][] axes = bench.Record(dwellS);
        double Sigma(AccelerationReading[] axis) => Density(axis, dwellS / 6) / Math.Sqrt(2 * dwellS);
        return [.. axes.Select(axis => (bench.NowS, axis.Average(reading => reading.ValueMps2), Sigma(axis)))];
    }

    /// <summary>
    /// The one-sided density of the white noise that would give these readings' Allan deviation at
    /// <paramref name="tauS"/>.
    /// </summary>
    public static double Density(AccelerationReading[] readings, double tauS)
    {
        double stepS = Nanoseconds.ToSeconds(readings[^1].TimeNs - readings[0].TimeNs) / (readings.Length - 1);
        int span = Math.Clamp((int)Math.Round(tauS / stepS), 1, readings.Length / 2);
        return AllanDeviation.Overlapping([.. readings.Select(reading => reading.ValueMps2)], span)
            * Math.Sqrt(2 * span * stepS);
    }
}
