using GapFlight.Science;

namespace GapFlight.Analysis.Design;

/// <summary>What the encoder may get wrong. An angle error turns that share of one component into the other.</summary>
internal static class EncoderBudget
{
    /// <summary>Sunlight on the paper's spacecraft at one astronomical unit.</summary>
    public const double PaperAccelerationMps2 = 4.6e-7;

    // The quietest band is sought over six decades below half the sample rate.
    private const int Decades = 6;
    private const int PointsPerDecade = 50;

    /// <summary>
    /// The angle noise that would equal the sensor's quietest band, counted as the model is.
    /// The encoder must be well below it.
    /// </summary>
    public static double NoiseLimitRadPerRtHz(NoiseModel noise, double accelerationMps2, double sampleRateHz)
    {
        double quietest = Enumerable
            .Range(0, Decades * PointsPerDecade)
            .Min(i => noise.CautiousPsd(sampleRateHz / 2 * Math.Pow(10, (double)-i / PointsPerDecade)));
        return Math.Sqrt(quietest / (noise.Sides == SpectrumSides.Two ? 2 : 1)) / accelerationMps2;
    }

    public static double OffsetLimitRad(double targetMps2, double accelerationMps2) => targetMps2 / accelerationMps2;
}
