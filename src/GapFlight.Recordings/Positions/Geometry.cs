using System.Numerics;
using GapFlight.Recordings.Layout;
using GapFlight.Science;
using MathNet.Numerics.Distributions;
using static GapFlight.Recordings.Positions.Regressor;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Compares the stated axes, sense and angles with their alternatives, by their likelihood over the whole record.
/// Evidence is judged by its scatter between the record's blocks, so it holds for noise of any colour.
/// </summary>
internal sealed class Geometry(Stays stays, SampleTable table, PositionOptions options)
{
    private const double G = Units.StandardGravityMps2;
    private const double FalseAlarm = 2e-4;

    // A signal that changes, or a record of one block, shows a better model by leaving this much less.
    private const double PlainRatio = 4;
    private const int LeastFreedom = 6;

    // An alternative must change the result by this share to deserve a word.
    private const double LeastChange = 0.1;

    // The sums lose about this share to rounding.
    private const double Rounding = 1e-9;

    // Two levels are those of gravity if both have its size within this share. As a bias, this much of it is absurd.
    private const double GravityTolerance = 0.15;

    // Below this, the averaging of a sweep could feign an error of scale, skew or backlash.
    private const double LeastDistortion = 5e-4;
    private const double MostDistortion = 0.3;

    private static readonly Wave Stated = new(Y, Z);

    private readonly TurnSums whole = stays.Blocks.Aggregate((sum, block) => sum.Plus(block));

    /// <summary>Null unless the record was made otherwise than stated.</summary>
    public string? Mistake() => table.Axes == SensorAxes.Both ? OtherAxesOrSense() ?? OtherTurn() : null;

    /// <summary>Null unless what the fit leaves repeats with the angle.</summary>
    public string? Distortion()
    {
        if (table.Axes != SensorAxes.Both || stays.Positions.Count < 3)
            return null;
        double[][] errors = [.. stays.Blocks.Select(ScaleSkewAndBacklash).Where(each => !double.IsNaN(each[0]))];
        string? Found(int term, Func<double, string> text) =>
            errors.Select(each => each[term]).ToArray() is { Length: > 0 } values
            && Math.Abs(values.Average()) is > LeastDistortion and < MostDistortion and var size
            && IsSteady([.. values.Select(value => value * Math.Sign(values.Average()))])
                ? text(size)
                : null;
        string?[] found =
        [
            Found(0, size => $"the scales of y and z differ by {100 * size:G2} %"),
            Found(1, size => $"the axes are skewed by {double.RadiansToDegrees(size):G2}°"),
            Found(2, size => $"the angle has {double.RadiansToDegrees(size):G2}° of backlash or lag"),
        ];
        return Array.TrueForAll(found, text => text is null)
            ? null
            : $"what the fit leaves repeats with the angle: {string.Join(", and ", found.OfType<string>())}. "
                + "The result can be off by as much. To measure scale and skew, use gapflight calibrate.";
    }

    /// <summary>Student's test of whether the mean is above zero.</summary>
    private static bool IsSteady(double[] values)
    {
        double mean = values.Average();
        double sigma = Math.Sqrt(values.Sum(value => Math.Pow(value - mean, 2)) / (values.Length - 1) / values.Length);
        return mean > sigma && (sigma == 0 || StudentT.CDF(0, 1, values.Length - 1, -mean / sigma) < FalseAlarm);
    }

    private static Complex Signal(TurnSums sums, Wave axes) =>
        sums.Power(Wave.Turning) > 0 ? sums.Dot(Wave.Turning, axes) / sums.Power(Wave.Turning) : 0;

    /// <summary>By how much this signal lessens the sum of squares.</summary>
    private static double Explained(TurnSums sums, Wave axes, Complex signal) =>
        (Complex.Conjugate(signal) * ((2 * sums.Dot(Wave.Turning, axes)) - (signal * sums.Power(Wave.Turning)))).Real;

    private static double[] ScaleSkewAndBacklash(TurnSums block)
    {
        TurnSums fit = block.Without(Cos, LagSin);
        var y = new Complex(fit[Cos, Y], fit[Sin, Y]);
        var z = new Complex(-fit[Sin, Z], fit[Cos, Z]);
        var lag = new Complex(-fit[LagSin, Y] - fit[LagCos, Z], fit[LagCos, Y] - fit[LagSin, Z]);
        bool determined = fit[Cos, Cos] * fit[Sin, Sin] > 0;
        return determined ? [(z / y).Magnitude - 1, (z / y).Phase, 2 * (lag / (y + z)).Real] : [double.NaN];
    }

    /// <summary>Mirroring one axis fits as reversing the angle does, and gives the conjugate signal.</summary>
    private Complex Result(Wave axes) => axes.Sign > 0 ? Signal(whole, axes) : Complex.Conjugate(Signal(whole, axes));

    private bool IsBetter(Wave other, Wave than)
    {
        (Complex otherSignal, Complex signal) = (Signal(whole, other), Signal(whole, than));
        if ((Result(other) - Result(than)).Magnitude <= LeastChange * otherSignal.Magnitude)
            return false;
        double power = whole.Power(than) + (other with { Sign = than.Sign } == than ? 0 : whole[X, X]);
        double Left(Wave axes) =>
            ((1 + Rounding) * power) - stays.Blocks.Sum(block => Explained(block, axes, Signal(block, axes)));
        double Gain(TurnSums block) => Explained(block, other, otherSignal) - Explained(block, than, signal);
        return (whole.Freedom >= LeastFreedom && Left(than) > PlainRatio * Left(other))
            || (Gain(whole) > Rounding * power && IsSteady([.. stays.Blocks.Select(Gain)]));
    }

    private string? OtherAxesOrSense()
    {
        Wave[] others = [new(X, Z), new(Y, X), new(X, Z, -1), new(Y, X, -1), Stated with { Sign = -1 }];
        Wave axes = others
            .Where(other => IsBetter(other, Stated))
            .DefaultIfEmpty(Stated)
            .MaxBy(other => Explained(whole, other, Signal(whole, other)));
        if (axes == Stated)
            return null;
        string reverse = $"{(options.Reverse ? "Leave out" : "Give")} {Setting.Reverse}";
        if (axes with { Sign = 1 } == Stated)
        {
            return "the sense of rotation looks reversed, and then these results are wrong. "
                + $"{reverse}, unless the axes are swapped or one is mirrored.";
        }

        string Name(Regressor axis) => table.AxisName(axis - Y);
        bool reversed = IsBetter(axes with { Sign = -1 }, axes with { Sign = 1 });
        return $"{Name(X)} swings with the angle more than {Name(axes.Real == X ? Y : Z)} does, so the sensor turns "
            + $"about another axis, and these results are wrong. Give {Setting.Y} {Name(axes.Real)} {Setting.Z} "
            + $"{Name(axes.Imaginary)}.{(reversed ? $" {reverse} too." : "")}";
    }

    /// <summary>Any turn fits two levels alike. Only the bias that it needs can show it to be wrong.</summary>
    private string? OtherTurn()
    {
        if (stays.Positions is not [var first, var second])
            return null;
        (Reading from, Reading to) = (first.Level / first.Count, second.Level / second.Count);
        Complex stated = Complex.FromPolarCoordinates(1, first.AngleRad - second.AngleRad);
        double biasG = ((to.InPlane - (from.InPlane * stated)) / (1 - stated)).Magnitude / G;
        static bool IsGravity(Reading level) =>
            Math.Abs(double.Hypot(level.InPlane.Magnitude, level.X) - G) < GravityTolerance * G;
        bool turnsGravity = IsGravity(from) && IsGravity(to) && from.DistanceTo(to) > 2 * GravityTolerance * G;
        if (!turnsGravity || biasG < GravityTolerance)
            return null;

        // The true bias blurs the angle by a few degrees.
        double turnDeg = 5 * Math.Round(double.RadiansToDegrees((from.InPlane / to.InPlane).Phase) / 5);
        string advice = table.HasAngle ? $"Give {Setting.Angle} none" : "Give";
        if (options.Schedule is not null)
            advice = $"Leave out {Setting.Schedule}. Give";
        return $"the two levels lie about {Math.Abs(turnDeg)}° apart. The angles as taken need a bias of "
            + $"{biasG:0.0#} g, and then these results are wrong. "
            + $"{advice} {Setting.SecondAngleDeg} {turnDeg + (options.StartsFlipped == true ? 180 : 0)}.";
    }
}
