using System.Numerics;
using GapFlight.Science.Numerics;
using GapFlight.Science.Text;
using MathNet.Numerics.IntegralTransforms;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// Looks in the latest periods for a sinusoid in the bias of one sensor axis. Frequencies are in cycles a period.
/// The gaps and the fit repeat each period, so they give a line images a whole number of cycles apart. The spectrum
/// finds one of them, and a fit of each tells which is the line, and whether it lies in the bias or in the signal.
/// </summary>
internal sealed class LineSearch
{
    // With fewer periods the spectrum has too few bins to tell a line from its background.
    private const int FewestPeriods = 12;

    // The flips of the usual patterns come at one or two cycles a period, and have little response beyond this band.
    private const double LowestCycles = 0.5;
    private const double HighestCycles = 8;

    private const int SlotsPerPeriod = 32;
    private const int BinsPerCycle = 2 * Evidence.RecentPeriods;

    // The background is not flat over the cycle whose median stands for it.
    private const double SlopeAllowance = 1.5;

    // Each halving doubles the precision of the frequency, which starts at one bin.
    private const int Halvings = 6;

    // Cells are too wide to show a faster line.
    private const int HighestImageCycles = 15;

    // The periods' means must bear out the errors that a line predicts, this clearly and within this factor.
    private const double UnconfirmedChance = 1e-3;
    private const double ConfirmedFactor = 2;

    // The fit's effect on the spectrum is smooth, so it is worked out once for this many bins.
    private const int BinsPerResponse = 8;

    private readonly Evidence evidence;
    private readonly int axis;
    private readonly PeriodCells[] periods;
    private readonly PeriodCells typical;
    private readonly double periodS;

    public LineSearch(Evidence evidence, int axis)
    {
        this.evidence = evidence;
        this.axis = axis;
        periodS = evidence.Bins.PeriodS;
        double fromS = evidence.Recent.Last().Result.EndS - (Evidence.RecentPeriods * periodS);
        periods = [.. evidence.Recent.Where(period => period.Result.CentreS > fromS)];
        typical = periods.OrderBy(period => period.Result.SamplesUsed).ElementAt(periods.Length / 2);
    }

    /// <summary>
    /// After a search, the sum of squares that a line locked to the period explains, if there is one.
    /// </summary>
    public double LockedExplains { get; private set; }

    /// <param name="creepExplains">The sum of squares that creep explains, which also repeats with the period.</param>
    public Finding? Find(double falseAlarm, double creepExplains)
    {
        if (periods.Length < FewestPeriods)
            return null;
        double[] powers = Spectrum();
        Line? line = Strongest(powers, falseAlarm);
        if (line is not null && IsLocked(line.Cycles) && line.Explained < creepExplains)
            line = Strongest(Spectrum(lessRepeating: true), falseAlarm);
        if (line is { InSignal: false } && IsLocked(line.Cycles))
            LockedExplains = line.Explained;
        if (line is null || line.InSignal || !IsBorneOut(line))
            return null;

        // The line's own phase is known only for the periods seen. If it is not locked, it averages down beyond them.
        double shiftMps2 = line.ErrorsMps2.Average();
        double scatterMps2 = Math.Sqrt(line.ErrorsMps2.Average(error => Math.Pow(error - shiftMps2, 2)));
        if (!IsLocked(line.Cycles))
            shiftMps2 *= (double)periods.Length / evidence.Periods;
        if (!evidence.ShiftMatters(axis, shiftMps2) && !evidence.ScatterMatters(axis, scatterMps2))
            return null;
        double cycleS = periodS / line.Cycles;
        string amplitude = Figures.Of(line.AmplitudeMps2, digits: 2);
        string cause = $"A line in the bias, of {amplitude} with a cycle of {Rounded.Near(cycleS, 3)} s,";
        return new Finding(
            SystematicKind.BiasLine,
            evidence.Component(axis),
            shiftMps2,
            evidence.SigmaMps2(axis),
            cause
        )
        {
            ScatterMps2 = scatterMps2,
            TimeScaleS = cycleS,
            BetterPeriodsS = new LineAvoidance(typical, axis, cycleS).BetterPeriodsS(),
        };
    }

    private bool IsLocked(double cycles) => Math.Abs(cycles - Math.Round(cycles)) < 0.5 / periods.Length;

    private double Phase(PeriodCells period, in Cell cell) => (period.TimeS(cell) - periods[0].Result.StartS) / periodS;

    private double[] Spectrum(bool lessRepeating = false)
    {
        var series = new Complex[SlotsPerPeriod * BinsPerCycle];
        double[] repeating = new double[SlotsPerPeriod];
        foreach (PeriodCells period in periods)
        {
            for (int i = 0; i < period.Cells.Length; i++)
            {
                int slot = (int)(Phase(period, period.Cells[i]) * SlotsPerPeriod);
                double sum = period.Cleaned(axis)[i] * period.Roots[i];
                series[slot] += sum;
                repeating[slot % SlotsPerPeriod] += sum / periods.Length;
            }
        }

        foreach (PeriodCells period in lessRepeating ? periods : [])
        {
            int first = (int)Math.Round((period.Result.StartS - periods[0].Result.StartS) / periodS * SlotsPerPeriod);
            for (int slot = first; slot < first + SlotsPerPeriod; slot++)
                series[slot] -= repeating[slot % SlotsPerPeriod];
        }

        Fourier.Forward(series, FourierOptions.NoScaling);
        double[] powers = new double[(int)(HighestCycles * BinsPerCycle)];
        for (int first = 0; first < powers.Length; first += BinsPerResponse)
        {
            double response = Response((first + (BinsPerResponse / 2.0)) / BinsPerCycle);
            for (int bin = first; bin < first + BinsPerResponse; bin++)
                powers[bin] = Math.Pow(series[bin].Magnitude, 2) / response;
        }

        return powers;
    }

    private Line? Strongest(double[] powers, double falseAlarm)
    {
        // Bands of one cycle, half a cycle apart, each judged against its own median.
        int peak = -1;
        for (
            int from = (int)(LowestCycles * BinsPerCycle);
            from < (HighestCycles - 1) * BinsPerCycle;
            from += BinsPerCycle / 2
        )
        {
            double[] band = powers[from..(from + BinsPerCycle)];
            int top = from + Array.IndexOf(band, band.Max());
            bool higher = peak < 0 || powers[top] > powers[peak];
            if (higher && ChanceOfPeak(powers[top] / Vectors.Median(band)) < falseAlarm)
                peak = top;
        }

        if (peak < 0)
            return null;
        Line? line = Images((double)peak / BinsPerCycle).MaxBy(image => image.Explained);
        for (int halving = 1; halving <= Halvings && line is not null; halving++)
        {
            double step = 1.0 / (BinsPerCycle << halving);
            Line[] near = [line, Fit(line.Cycles - step, line.InSignal), Fit(line.Cycles + step, line.InSignal)];
            line = near.MaxBy(tried => tried.Explained);
        }

        return line;
    }

    /// <summary>How often noise puts any bin this far above the median of as many bins as there are periods.</summary>
    private double ChanceOfPeak(double overMedian)
    {
        double chance = HighestCycles * periods.Length;
        for (int i = 0; i < periods.Length / 2; i++)
            chance *= (periods.Length - i) / (periods.Length - i + (overMedian / SlopeAllowance));
        return chance;
    }

    private IEnumerable<Line> Images(double cycles)
    {
        double part = cycles - Math.Floor(cycles);
        return Enumerable
            .Range(0, HighestImageCycles)
            .SelectMany(whole => (double[])[whole + part, whole + 1 - part])
            .Where(image => image >= LowestCycles)
            .SelectMany(image => (Line[])[Fit(image, inSignal: false), Fit(image, inSignal: true)]);
    }

    private Line Fit(double cycles, bool inSignal)
    {
        NormalPair normal = default;
        double onCos = 0;
        double onSin = 0;
        var passed = new Complex[periods.Length];
        double[] buffer = [];
        for (int p = 0; p < periods.Length; p++)
        {
            PeriodCells period = periods[p];
            ReadOnlySpan<Cell> cells = period.Cells;
            Span<double> both = Vectors.Scratch(ref buffer, 2 * cells.Length);
            Span<double> cos = both[..cells.Length];
            Span<double> sin = both[cells.Length..];
            for (int i = 0; i < cells.Length; i++)
            {
                double sign = inSignal ? cells[i].Sign : 1;
                var wave = Complex.FromPolarCoordinates(sign, Math.Tau * cycles * Phase(period, cells[i]));
                passed[p] += cells[i].Weight(axis) * wave;
                cos[i] = period.Roots[i] * wave.Real;
                sin[i] = period.Roots[i] * wave.Imaginary;
            }

            period.Clean(cos);
            period.Clean(sin);
            normal = new NormalPair(
                normal.First + Vectors.Dot(cos, cos),
                normal.Cross + Vectors.Dot(cos, sin),
                normal.Second + Vectors.Dot(sin, sin)
            );
            onCos += Vectors.Dot(cos, period.Cleaned(axis));
            onSin += Vectors.Dot(sin, period.Cleaned(axis));
        }

        (double cosMps2, double sinMps2) = normal.IsSolvable ? normal.Solve(onCos, onSin) : (0, 0);
        double explained = ((cosMps2 * onCos) + (sinMps2 * onSin)) / periods.Length;
        double[] errorsMps2 = Array.ConvertAll(passed, wave => (cosMps2 * wave.Real) + (sinMps2 * wave.Imaginary));
        return new Line(cycles, inSignal, double.Hypot(cosMps2, sinMps2), explained, errorsMps2);
    }

    /// <summary>What the fit of a period leaves of white noise at this frequency.</summary>
    private double Response(double cycles)
    {
        ReadOnlySpan<Cell> cells = typical.Cells;
        double[] wave = new double[cells.Length];
        double sum = 0;
        foreach (double phaseRad in (double[])[0, Math.PI / 2])
        {
            for (int i = 0; i < wave.Length; i++)
                wave[i] = typical.Roots[i] * Math.Cos((Math.PI * cycles * cells[i].Time) + phaseRad);
            typical.Clean(wave);
            sum += Vectors.Dot(wave, wave);
        }

        return sum;
    }

    /// <summary>A line that is locked to the period moves all the means alike, so they cannot speak for it.</summary>
    private bool IsBorneOut(Line line)
    {
        double[] meansMps2 = Array.ConvertAll(periods, period => period.Result[evidence.Component(axis)].MeanMps2);
        Trend trend = Trend.OfSteps(line.ErrorsMps2, meansMps2);
        bool asLarge = trend.Slope is > 1 / ConfirmedFactor and < ConfirmedFactor;
        return IsLocked(line.Cycles) || (asLarge && trend.Chance < UnconfirmedChance);
    }

    /// <param name="ErrorsMps2">What it adds to the mean of each period.</param>
    private sealed record Line(
        double Cycles,
        bool InSignal,
        double AmplitudeMps2,
        double Explained,
        double[] ErrorsMps2
    );
}
