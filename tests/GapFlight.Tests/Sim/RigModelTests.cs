using GapFlight.Analysis.Noise;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Science;
using static GapFlight.Tests.Support.Statistics;

namespace GapFlight.Tests.Sim;

public class RigModelTests
{
    private static readonly SimStageSettings Even = new()
    {
        InitiallyLocked = false,
        InitialAngleRad = 1,
        AngleVariation = 0,
        TimeVariation = 0,
    };

    private static double[] Steps(SimStageSettings settings, int direction, double amplitude)
    {
        var stage = new StageModel(settings, 2000, new RigFaults(), new SeededRandom(1, "stage"));
        stage.AdvanceTo(0);
        return
        [
            .. Enumerable
                .Range(0, 4000)
                .Select(_ =>
                {
                    double beforeRad = stage.AngleRad;
                    stage.Step(direction, amplitude);
                    return stage.AngleRad - beforeRad;
                }),
        ];
    }

    [Theory]
    [InlineData(1, 1, 55e-6)]
    [InlineData(-1, 1, -45e-6)]
    [InlineData(1, 0.4, 13.75e-6)]
    public void StepsDependOnDirectionAndAmplitudeAndScatter(int direction, double amplitude, double meanRad)
    {
        double[] stepsRad = Steps(Even, direction, amplitude);
        AssertWithin(0.005, meanRad, stepsRad.Average());
        AssertWithin(0.05, 0.05 * Math.Abs(meanRad), stepsRad.Scatter());
    }

    [Fact]
    public void TheDeadBandTheLockAndTheCablesHoldTheStage()
    {
        Assert.Equal(0, Steps(Even, 1, 0.19).Sum());
        Assert.Equal(0, Steps(Even with { InitiallyLocked = true }, 1, 1).Sum());
        Assert.Equal(0.1, Steps(Even with { CableMaxRad = 1.1 }, 1, 1).Sum(), 1e-12);
    }

    [Fact]
    public void TurningShakesAndHeatsTheSensorAndTheShakingRingsDown()
    {
        var clock = new VirtualClock();
        var model = new RigModel(
            new SimSettings
            {
                Stage = Even,
                Thermal = new() { SwingK = 0 },
                Signal = new() { YMps2 = 0, ZMps2 = 0 },
            },
            clock
        );
        SimRig.On(model).Drive.Move(4000, 1);
        clock.SleepUntil(Nanoseconds.FromSeconds(7));
        model.CatchUp();
        double Worst(int fromCell) =>
            Enumerable.Range(fromCell, 10).Max(cell => Math.Abs(model.Sensor.OutputMps2(cell, Axis.Y) - 1.1e-5));
        Assert.InRange(Worst(10), 1e-5, 3e-5);
        Assert.InRange(Worst(26), 1e-7, 2e-6);
        Assert.InRange(Worst(60), 0, 1e-9);
        AssertWithin(0.02, 4000 * 8e-9, model.Thermal.AboveMeanK);
    }

    [Fact]
    public void TheEncoderWrapsBelowZero() =>
        Assert.Equal(
            Math.Tau - 2.01e-4,
            SimRig.On(new RigModel(new SimSettings(), new VirtualClock())).Encoder.Read().AngleRad,
            1e-6
        );

    [Theory]
    [InlineData(0.5)]
    [InlineData(5)]
    public void TheNoiseHasThePapersSpectrumOverFourDecades(double bandwidthHz)
    {
        var stream = new NoiseStream(
            (NoiseModel.Paper with { BandwidthHz = bandwidthHz }).OneSidedPsd,
            10,
            new SeededRandom(1, "noise")
        );
        foreach (
            SpectrumBand band in Welch.Of([.. Enumerable.Range(0, 1 << 22).Select(_ => stream.Next())], 0.1, _ => 1)
        )
        {
            double f = band.FrequencyHz;
            double paper = 2 * 5.7e-11 * 5.7e-11 * (1 + (4.2e-3 / f) + Math.Pow(f / 0.27, 4));
            if (f < 0.85 * bandwidthHz)
                AssertWithin(0.03 + (4 / Math.Sqrt(band.Averages)), paper, band.Psd);
            else if (f > 1.3 * bandwidthHz)
                Assert.InRange(band.Psd, 0, 1e-4 * paper);
        }
    }
}
