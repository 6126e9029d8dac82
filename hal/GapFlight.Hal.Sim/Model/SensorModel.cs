using System.Numerics;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Science;

namespace GapFlight.Hal.Sim.Model;

/// <summary>
/// The paper's three-axis accelerometer, up to its analog output. Cell k of its history is centred at (k + 0.5) / rate.
/// </summary>
internal sealed class SensorModel
{
    // A reader that falls further behind than this loses samples.
    private const double HistoryS = 8;

    // An overload of this many ranges saturates the output, whatever signal and bias add.
    private const double OverloadRanges = 10;

    // After this many ring-down times the shaking is down by 1e-22, and not worth computing.
    private const double SilentAfterDecays = 50;

    // Part of the shaking does not average out, so no filter can hide a masking mistake.
    private const double RectifiedShare = 0.3;

    private readonly SimSettings rig;
    private readonly SimAccelerometerSettings settings;
    private readonly TrueSignal signal;
    private readonly RigFaults faults;
    private readonly SensorDisturbances disturbances;
    private readonly BearingModel bearing;
    private readonly NoiseStream[] noise = [];
    private readonly double[] firstBiasesMps2;
    private readonly double[] scales;
    private readonly double[] quadraticsPerMps2;
    private readonly double[,] outputsMps2;
    private readonly double[,] biasesMps2;

    public SensorModel(SimSettings rig, TrueSignal signal, RigFaults faults, double startS)
    {
        this.rig = rig;
        this.signal = signal;
        this.faults = faults;
        settings = rig.Accelerometer;
        disturbances = new SensorDisturbances(rig.Disturbance, rig.Seed);
        firstBiasesMps2 = [settings.BiasXMps2, settings.BiasYMps2, settings.BiasZMps2];
        scales = [1, 1 + settings.ScaleErrorY, 1 + settings.ScaleErrorZ];
        double common = settings.QuadraticPerMps2;
        quadraticsPerMps2 = [common, common + settings.QuadraticYPerMps2, common + settings.QuadraticZPerMps2];
        HistoryCells = (int)Math.Ceiling(HistoryS * settings.RateHz);
        outputsMps2 = new double[HistoryCells, 3];
        biasesMps2 = new double[HistoryCells, 3];
        FirstCell = (long)Math.Floor(startS * settings.RateHz) - 1;
        NextCell = FirstCell;
        bearing = new BearingModel(rig.Stage, new SeededRandom(rig.Seed, $"bearing {FirstCell}"));
        if (settings.Noise == NoiseSource.Model)
        {
            // A resumed run starts later, and must not hear the same noise again.
            NoiseStream Stream(NoiseModel model, string axis) =>
                new(model.OneSidedPsd, settings.RateHz, new SeededRandom(rig.Seed, $"noise {axis} {FirstCell}"));
            noise = [Stream(rig.Noise, "x"), Stream(rig.Noise, "y"), Stream(rig.NoiseZ ?? rig.Noise, "z")];
        }
    }

    public double RateHz => settings.RateHz;

    public int HistoryCells { get; }

    public long FirstCell { get; }

    public long NextCell { get; private set; }

    public double CentreS(long cell) => (cell + 0.5) / settings.RateHz;

    public double OutputMps2(long cell, Axis axis) => outputsMps2[Slot(cell), (int)axis];

    /// <summary>What a converter that integrates over this window sees.</summary>
    public double MeanOutputMps2(Axis axis, double fromS, double toS)
    {
        double from = fromS * RateHz;
        double to = toS * RateHz;
        double sum = 0;
        for (long cell = (long)Math.Floor(from); cell < to; cell++)
            sum += (Math.Min(to, cell + 1) - Math.Max(from, cell)) * OutputMps2(cell, axis);
        return sum / (to - from);
    }

    /// <summary>The true bias at a recent time, with the quadratic term, which flipping cannot tell from it.</summary>
    public double BiasMps2(Axis axis, double timeS)
    {
        double position = (timeS * RateHz) - 0.5;
        double before = Math.Floor(position);
        return double.Lerp(
            biasesMps2[Slot((long)before), (int)axis],
            biasesMps2[Slot((long)before + 1), (int)axis],
            position - before
        );
    }

    public void FillNextCell(StageModel stage, double aboveMeanK)
    {
        double timeS = CentreS(NextCell);
        NextCell++;
        (double y, double z) = signal.At(timeS);
        (double sin, double cos) = Math.SinCos(stage.AngleRad);
        (double recordedY, double recordedZ) = rig.NoiseRecording?.BackAndForthAt(timeS) ?? (0, 0);
        Span<double> felt = [signal.XMps2, (cos * y) + (sin * z), (cos * z) - (sin * y)];
        Complex tiltRad = bearing.TiltRad(stage.AngleRad);
        felt[1] += signal.XMps2 * tiltRad.Real;
        felt[2] += signal.XMps2 * tiltRad.Imaginary;
        if (settings.SkewRad != 0)
            felt[2] = (Math.Cos(settings.SkewRad) * felt[2]) + (Math.Sin(settings.SkewRad) * felt[1]);
        ReadOnlySpan<double> recorded = [0, recordedY, recordedZ];

        double drift =
            (settings.BiasDriftMps3 * timeS)
            + (settings.BiasWanderMps2 * Math.Sin(Math.Tau * timeS / settings.BiasWanderPeriodS))
            + (settings.BiasMps2PerK * aboveMeanK)
            + disturbances.BiasMps2(timeS)
            + faults.Size(RigFault.BiasStep, timeS);
        double upset =
            Shake(stage, timeS)
            + disturbances.UpsetMps2(stage, timeS)
            + (faults.Strikes(RigFault.Spike, timeS, out double spike) ? spike : 0)
            + (faults.Has(RigFault.AdcSaturated, timeS) ? OverloadRanges * rig.RangeMps2 : 0);
        bool stuck = faults.Has(RigFault.AdcStuck, timeS);
        int slot = Slot(NextCell - 1);
        for (int axis = 0; axis < 3; axis++)
        {
            double bias = firstBiasesMps2[axis] + drift + (quadraticsPerMps2[axis] * felt[axis] * felt[axis]);
            double noiseMps2 = noise.Length > 0 ? noise[axis].Next() : recorded[axis];
            double output = (scales[axis] * felt[axis]) + bias + upset + noiseMps2;
            biasesMps2[slot, axis] = bias;
            outputsMps2[slot, axis] = stuck
                ? outputsMps2[Slot(NextCell - 2), axis]
                : Math.Clamp(output, -rig.RangeMps2, rig.RangeMps2);
        }
    }

    private double Shake(StageModel stage, double timeS)
    {
        double decays = (timeS - stage.LastJoltS) / settings.RingDownS;
        if (decays > SilentAfterDecays)
            return 0;
        double wave = (RectifiedShare * stage.Direction) + Math.Sin(Math.Tau * settings.ShakeHz * timeS);
        return settings.ShakeMps2 * Math.Exp(-decays) * wave;
    }

    /// <summary>
    /// Where a cell lies in the ring of history. One that is not held gives way to the nearest that is.
    /// </summary>
    private int Slot(long cell)
    {
        long oldest = Math.Max(FirstCell, NextCell - HistoryCells);
        long held = Math.Clamp(cell, oldest, NextCell - 1);
        return (int)((held - FirstCell) % HistoryCells);
    }
}
