using System.Numerics;
using GapFlight.Hal.Sim.Settings;

namespace GapFlight.Hal.Sim.Model;

/// <summary>
/// How the bearing tilts the rotor, which turns a share of the gravity along the axis into the sensor's y and z.
/// A tilt is a complex number: its real part lies along y, and its imaginary part along z.
/// </summary>
internal sealed class BearingModel(SimStageSettings settings, SeededRandom random)
{
    // A move this long seats the rotor anew, and the last fine steps of a landing do not.
    private const double ReseatedAfterRad = 2e-3;

    // The travel in which the bearing goes over from one direction's tilt to the other's.
    private const double PlayRad = 0.02;
    private const int HighestHarmonic = 30;

    private static readonly (int Order, Complex Size)[] Harmonics = WobbleShape();

    private double lastRad = double.NaN;
    private double seatedAtRad = double.PositiveInfinity;
    private Complex seatRad;
    private Complex tiltRad;

    // From -1 after a turn backward to 1 after a turn forward. At first it has come back home.
    private double side = -1;

    private bool IsPerfect =>
        settings is { ReseatingRad: 0, WobbleRad: 0, RotorHysteresisRad: 0, BaseHysteresisRad: 0 };

    /// <summary>In the sensor's frame. Call it for each instant in order.</summary>
    public Complex TiltRad(double angleRad)
    {
        if (angleRad == lastRad || IsPerfect)
            return tiltRad;
        if (!double.IsNaN(lastRad))
            side = Math.Clamp(side + (2 * (angleRad - lastRad) / PlayRad), -1, 1);
        lastRad = angleRad;
        if (Math.Abs(angleRad - seatedAtRad) > ReseatedAfterRad)
        {
            seatedAtRad = angleRad;
            seatRad = settings.ReseatingRad * new Complex(random.Gaussian(), random.Gaussian());
        }

        Complex fixedRad = new(0, side * settings.BaseHysteresisRad);
        foreach ((int order, Complex size) in Harmonics)
            fixedRad += size * Complex.FromPolarCoordinates(settings.WobbleRad, order * angleRad);
        Complex turningRad = seatRad + (side * settings.RotorHysteresisRad);
        return tiltRad = turningRad + (fixedRad * Complex.FromPolarCoordinates(1, -angleRad));
    }

    /// <summary>
    /// In the fixed frame. Harmonics fall as 1/k², and the even ones, which a flip leaves, add up to a size of 1.
    /// Every seed has the same bearing, since one whose even harmonics nearly cancel could not be scaled so.
    /// </summary>
    private static (int Order, Complex Size)[] WobbleShape()
    {
        var phases = new SeededRandom(0, "wobble");
        (int Order, Complex Size)[] shape =
        [
            .. Enumerable
                .Range(-HighestHarmonic, (2 * HighestHarmonic) + 1)
                .Where(order => order != 0)
                .Select(k => (k, Complex.FromPolarCoordinates(1.0 / (k * k), phases.Uniform(0, Math.Tau)))),
        ];
        Complex left = shape.Where(term => term.Order % 2 == 0).Aggregate(Complex.Zero, (sum, term) => sum + term.Size);
        return [.. shape.Select(term => (term.Order, term.Size / left.Magnitude))];
    }
}
