namespace GapFlight.Science.Calibration;

/// <summary>
/// The known errors of a sensor and its encoder. An axis that feels u reads (1 + scale error) u + quadratic u² + bias,
/// and the z axis leans towards y by the skew. A term that is zero leaves every bit as it was.
/// </summary>
public sealed record Correction
{
    // Each step gains a factor of the eccentricity, which is below 0.1.
    private const int AngleSteps = 14;

    /// <summary>The y axis reads too high by this share.</summary>
    public double ScaleErrorY { get; init; }

    /// <summary>The same for the z axis.</summary>
    public double ScaleErrorZ { get; init; }

    /// <summary>How far the z axis leans towards the y axis.</summary>
    public double SkewRad { get; init; }

    /// <summary>The y axis reads too high by this times the square of what it feels.</summary>
    public double QuadraticYPerMps2 { get; init; }

    /// <summary>The same for the z axis.</summary>
    public double QuadraticZPerMps2 { get; init; }

    /// <summary>The reading from which the quadratic term counts. It stays in the samples, for the flips.</summary>
    public double BiasYMps2 { get; init; }

    /// <summary>The same for the z axis.</summary>
    public double BiasZMps2 { get; init; }

    /// <summary>What the encoder reads at a true angle of zero.</summary>
    public double EncoderOffsetRad { get; init; }

    /// <summary>The encoder reads too high by this times the cosine of the angle.</summary>
    public double EccentricityCosRad { get; init; }

    /// <summary>The same for the sine.</summary>
    public double EccentricitySinRad { get; init; }

    internal double this[Term term] =>
        term switch
        {
            Term.ScaleErrorY => ScaleErrorY,
            Term.ScaleErrorZ => ScaleErrorZ,
            Term.SkewRad => SkewRad,
            Term.QuadraticYPerMps2 => QuadraticYPerMps2,
            Term.QuadraticZPerMps2 => QuadraticZPerMps2,
            Term.EccentricityCosRad => EccentricityCosRad,
            _ => EccentricitySinRad,
        };

    /// <summary>Takes the eccentricity out of an angle from which the offset has been taken.</summary>
    internal double Centred(double angleRad)
    {
        if (EccentricityCosRad == 0 && EccentricitySinRad == 0)
            return angleRad;
        (double sin, double cos) = Math.SinCos(angleRad);
        return angleRad - ((EccentricityCosRad * cos) + (EccentricitySinRad * sin));
    }

    /// <summary>Corrects a raw sample.</summary>
    public Sample Apply(in Sample raw) =>
        ApplyToScaled(
            raw with
            {
                AngleRad = Centred(raw.AngleRad - EncoderOffsetRad),
                YMps2 = raw.YMps2 / (1 + ScaleErrorY),
                ZMps2 = raw.ZMps2 / (1 + ScaleErrorZ),
            }
        );

    /// <summary>
    /// Takes the quadratic terms and the skew out of a sample whose scales and angle are right already. A reading
    /// that the quadratic term could never give counts as saturated.
    /// </summary>
    internal Sample ApplyToScaled(in Sample scaled)
    {
        double y = Straightened(scaled.YMps2, ScaleErrorY, QuadraticYPerMps2, BiasYMps2);
        double z = Straightened(scaled.ZMps2, ScaleErrorZ, QuadraticZPerMps2, BiasZMps2);
        if (SkewRad != 0)
            z = (z - (Math.Sin(SkewRad) * y)) / Math.Cos(SkewRad);
        if (scaled.Status == SampleStatus.Valid && double.IsNaN(y + z))
            return scaled with { Status = SampleStatus.Saturated };
        return scaled with { YMps2 = y, ZMps2 = z };
    }

    /// <summary>What a corrected sample was before, except that the encoder's offset stays taken out.</summary>
    internal Sample Undo(in Sample corrected)
    {
        double angleRad = corrected.AngleRad;
        for (int step = 0; step < AngleSteps; step++)
            angleRad += corrected.AngleRad - Centred(angleRad);
        double z = (Math.Cos(SkewRad) * corrected.ZMps2) + (Math.Sin(SkewRad) * corrected.YMps2);
        return corrected with
        {
            AngleRad = angleRad,
            YMps2 = Raw(corrected.YMps2, ScaleErrorY, QuadraticYPerMps2, BiasYMps2),
            ZMps2 = Raw(z, ScaleErrorZ, QuadraticZPerMps2, BiasZMps2),
        };
    }

    /// <summary>Adds an eccentricity that counts from the encoder's own zero, and not from the offset.</summary>
    internal Correction WithEncodersEccentricity(double cosRad, double sinRad)
    {
        (double sin, double cos) = Math.SinCos(EncoderOffsetRad);
        return this with
        {
            EccentricityCosRad = EccentricityCosRad + (cosRad * cos) + (sinRad * sin),
            EccentricitySinRad = EccentricitySinRad + (sinRad * cos) - (cosRad * sin),
        };
    }

    private static double Straightened(double scaledMps2, double scaleError, double quadratic, double biasMps2)
    {
        if (quadratic == 0)
            return scaledMps2;
        double scale = 1 + scaleError;
        double bentMps2 = scaledMps2 - (biasMps2 / scale);

        // This form of the root keeps its digits when the quadratic term is small.
        double feltMps2 = 2 * bentMps2 / (1 + Math.Sqrt(1 + (4 * quadratic * bentMps2 / scale)));
        return feltMps2 + (biasMps2 / scale);
    }

    private static double Raw(double correctedMps2, double scaleError, double quadratic, double biasMps2)
    {
        double feltMps2 = correctedMps2 - (biasMps2 / (1 + scaleError));
        return ((1 + scaleError) * correctedMps2) + (quadratic * feltMps2 * feltMps2);
    }
}
