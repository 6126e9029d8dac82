using GapFlight.Science.Numerics;
using MathNet.Numerics.RootFinding;

namespace GapFlight.Science;

/// <summary>A stretch of a period during which the stage stands still.</summary>
/// <param name="AngleRad">Where it stands.</param>
/// <param name="StartS">When it begins, from the start of the period.</param>
/// <param name="DurationS">How long it lasts.</param>
public readonly record struct Dwell(double AngleRad, double StartS, double DurationS)
{
    /// <summary>When it ends, from the start of the period.</summary>
    public double EndS => StartS + DurationS;
}

/// <summary>The dwells of one modulation period. The time between them is for turning, and is masked.</summary>
public sealed class Pattern
{
    private const int MaxDwells = 64;

    // Angles this close are the same, and so are times that differ by this share of the period.
    private const double Rounding = 1e-9;

    private readonly Dwell[] dwells;

    private Pattern(double periodS, Dwell[] dwells)
    {
        PeriodS = periodS;
        this.dwells = dwells;
    }

    /// <summary>The length of the period.</summary>
    public double PeriodS { get; }

    /// <summary>The dwells, in order.</summary>
    public IReadOnlyList<Dwell> Dwells => dwells;

    /// <summary>The time a period spends outside its dwells.</summary>
    public double MaskingS => PeriodS - dwells.Sum(dwell => dwell.DurationS);

    /// <summary>
    /// Whether every dwell is at 0 or 180 degrees, the only angles at which scale and quadratic terms do no harm.
    /// </summary>
    public bool OnlyFlips => dwells.All(dwell => Math.Abs(Math.Sin(dwell.AngleRad)) < Rounding);

    /// <summary>The turns of a period, the one back to its start included.</summary>
    internal double[] TurnsRad =>
        [.. dwells.Select((dwell, i) => dwells[(i + 1) % dwells.Length].AngleRad - dwell.AngleRad).Where(t => t != 0)];

    /// <summary>
    /// Five dwells at 0, 180, 0, 180 and 0 degrees that cancel a constant, linear and quadratic bias.
    /// </summary>
    /// <exception cref="ArgumentException">The masking leaves no room for such a pattern.</exception>
    public static Pattern DriftRejecting(double periodS, double maskingS)
    {
        RequireRoom(periodS, maskingS);

        // As shares of the period: each of the four flips, and each of the two dwells at 180 degrees.
        double flip = maskingS / periodS / 4;
        double reversed = (1 - (maskingS / periodS)) / 4;

        // Symmetry cancels the odd moments, and equal time at both angles the zeroth.
        // The length of the outer dwells is left to cancel the second. Time counts from the centre.
        double SecondMoment(double outer) =>
            CubeSpan(0.5 - outer, outer)
            - CubeSpan(0.5 - outer - flip - reversed, reversed)
            + CubeSpan(0, reversed - outer);
        double outerS = periodS * Bisection.FindRoot(SecondMoment, 0, reversed, accuracy: 1e-15, maxIterations: 200);
        double reversedS = periodS * reversed;
        double middleS = 2 * (reversedS - outerS);
        return FromDwells(periodS, [0, Math.PI, 0, Math.PI, 0], [outerS, reversedS, middleS, reversedS, outerS]);
    }

    /// <summary>
    /// The 0/180 square wave, centred in the period: two flips, which cancel a constant and a linear bias.
    /// </summary>
    /// <exception cref="ArgumentException">The masking leaves no room for such a pattern.</exception>
    public static Pattern SquareWave(double periodS, double maskingS)
    {
        RequireRoom(periodS, maskingS);
        double quarterS = (periodS - maskingS) / 4;
        return FromDwells(periodS, [0, Math.PI, 0], [quarterS, 2 * quarterS, quarterS]);
    }

    /// <summary>
    /// Equally spaced positions round a turn and back. It cancels a constant and a linear bias, and each harmonic of a
    /// bearing's wobble that is no multiple of their number. That needs as many samples at each position, so a dwell
    /// of over a second is cut to whole seconds, and the rest is masked too.
    /// </summary>
    /// <exception cref="ArgumentException">The masking leaves no room, or there are not 2 to 32 positions.</exception>
    public static Pattern Carousel(double periodS, double maskingS, int positions, double firstAngleRad)
    {
        RequireRoom(periodS, maskingS);
        ArgumentOutOfRangeException.ThrowIfLessThan(positions, 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(positions, MaxDwells / 2);
        double dwellS = (periodS - maskingS) / (2 * positions);
        dwellS = dwellS > 1 ? Math.Floor(dwellS + Rounding) : dwellS;
        int last = positions - 1;
        int[] places = [.. Enumerable.Range(-last, (2 * last) + 1).Select(fromTurn => last - Math.Abs(fromTurn))];
        return FromDwells(
            periodS,
            Array.ConvertAll(places, place => firstAngleRad + (Math.Tau * place / positions)),
            Array.ConvertAll(places, place => place == last ? 2 * dwellS : dwellS)
        );
    }

    /// <summary>
    /// Any list of dwells.
    /// The rest of the period is shared equally among the turns, the one back to the start included.
    /// </summary>
    /// <exception cref="ArgumentException">The lists disagree, never turn, or do not fit in the period.</exception>
    public static Pattern FromDwells(double periodS, IReadOnlyList<double> anglesRad, IReadOnlyList<double> durationsS)
    {
        ArgumentNullException.ThrowIfNull(anglesRad);
        ArgumentNullException.ThrowIfNull(durationsS);
        int count = anglesRad.Count;
        if (count != durationsS.Count || count is < 2 or > MaxDwells)
        {
            throw new ArgumentException(
                $"A pattern needs 2 to {MaxDwells} dwells, "
                    + $"but there are {count} angles and {durationsS.Count} durations."
            );
        }

        if (!durationsS.All(duration => duration > 0) || !anglesRad.All(double.IsFinite))
            throw new ArgumentException("Every dwell needs a finite angle and a positive duration.");
        double maskingS = periodS - durationsS.Sum();
        if (!(maskingS > -Rounding * periodS && double.IsFinite(periodS)))
        {
            throw new ArgumentException(
                $"The dwells last {durationsS.Sum()} s, which is more than the period of {periodS} s."
            );
        }

        if (anglesRad.All(angle => Math.Abs(Angles.Wrap(angle - anglesRad[0])) < Rounding))
            throw new ArgumentException("A pattern needs dwells at two different angles.");

        bool TurnsAfter(int i) => anglesRad[i] != anglesRad[(i + 1) % count];
        double turnS = Math.Max(0, maskingS) / Enumerable.Range(0, count).Count(TurnsAfter);
        double startS = 0;
        var dwells = new Dwell[count];
        for (int i = 0; i < count; i++)
        {
            dwells[i] = new Dwell(anglesRad[i], startS, durationsS[i]);
            startS = dwells[i].EndS + (TurnsAfter(i) ? turnS : 0);
        }

        return new Pattern(periodS, dwells);
    }

    /// <summary>
    /// The share of a bias of this degree in time that a plain demodulated average lets through: zero if the pattern
    /// rejects it. Time runs from -1 to 1 over the period.
    /// </summary>
    public double Leakage(int degree)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(degree);
        double cos = 0;
        double sin = 0;
        foreach (Dwell dwell in dwells)
        {
            double from = (2 * dwell.StartS / PeriodS) - 1;
            double to = (2 * dwell.EndS / PeriodS) - 1;
            double moment = (Math.Pow(to, degree + 1) - Math.Pow(from, degree + 1)) / (degree + 1);
            cos += moment * Math.Cos(dwell.AngleRad);
            sin += moment * Math.Sin(dwell.AngleRad);
        }

        return double.Hypot(cos, sin) / (2 * (PeriodS - MaskingS) / PeriodS);
    }

    /// <summary>
    /// Each rest between two turns, when periods follow one another: a first dwell at the angle of the last one is
    /// part of that rest. A share is that of the time in dwells.
    /// </summary>
    internal List<(double AngleRad, double ArrivalRad, double Share)> Rests()
    {
        List<(double AngleRad, double ArrivalRad, double Share)> rests = [];
        for (int first = 0; first < dwells.Length; first++)
        {
            double angleRad = dwells[first].AngleRad;
            double arrivalRad = angleRad - dwells[(first + dwells.Length - 1) % dwells.Length].AngleRad;
            IEnumerable<Dwell> rest = dwells.Concat(dwells).Skip(first).TakeWhile(dwell => dwell.AngleRad == angleRad);
            if (arrivalRad != 0)
                rests.Add((angleRad, arrivalRad, rest.Sum(dwell => dwell.DurationS) / (PeriodS - MaskingS)));
        }

        return rests;
    }

    /// <summary>The dwell that holds this time from the start of the period, or null during a turn.</summary>
    internal Dwell? DwellAt(double phaseS)
    {
        foreach (Dwell dwell in dwells)
        {
            if (phaseS >= dwell.StartS && phaseS < dwell.EndS)
                return dwell;
        }

        return null;
    }

    /// <summary>The angle of the dwell in progress, or else of the next one.</summary>
    internal double TargetAt(double phaseS)
    {
        foreach (Dwell dwell in dwells)
        {
            if (phaseS < dwell.EndS)
                return dwell.AngleRad;
        }

        return dwells[0].AngleRad;
    }

    /// <summary>Three times the integral of t² over a stretch of time.</summary>
    private static double CubeSpan(double from, double length) => Math.Pow(from + length, 3) - Math.Pow(from, 3);

    private static void RequireRoom(double periodS, double maskingS)
    {
        if (!(maskingS >= 0 && maskingS < periodS && double.IsFinite(periodS)))
        {
            throw new ArgumentException(
                $"The masking time of {maskingS} s must be shorter than the period of {periodS} s, and not negative."
            );
        }
    }
}
