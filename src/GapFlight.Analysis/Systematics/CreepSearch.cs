using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Analysis.Systematics;

/// <summary>
/// Fits a decaying exponential to the stacked residuals of one sensor axis, as the fit of each period would leave it.
/// Significance comes from the scatter between periods, so it needs no noise model and a moving floor is no alarm.
/// </summary>
internal sealed class CreepSearch
{
    // Time constants are tried about 9 % apart.
    private const double TriesPerOctave = 8;

    // A cure has to hold for every time constant whose fit is within this much chi-square of the best.
    private const double PlausibleChiSquare = 2;

    // A slower tail must gain this much chi-square, and more than the steps between the time constants leave.
    private const double TailChiSquare = 6;
    private const double MisfitShare = 1e-3;
    private const double SlowerTail = 2.5;
    private const int TailEvery = 4;

    // What a cure may leave, in sigmas of the long mean. Waiting costs a new record less than dropping costs this one.
    private const double LeftByWaiting = 0.3;
    private const double LeftByDropping = 0.7;

    // Where the dwells allow no better, this much still lies within the error bar's reach and raises no new warning.
    private const double MostLeftByDropping = 1.3;

    // Noise at the flip frequency is taken to be at most this many times that which the template meets.
    private const double MostRedness = 2;

    // A bias that curves, as in a warm-up, resembles slow creep. It is believed if it fits this much better.
    private const double CubicMargin = 1.35;

    // Creep of a few sigma is marginal only for time constants between these shares of a dwell: faster creep is plain
    // to see, and slower creep is hidden. So most of the allowed false alarms are spent there.
    private const double FastestMarginal = 0.16;
    private const double SlowestMarginal = 0.3;
    private const double ElsewhereShare = 0.05;

    // No cure aims to leave less than this share of the shift.
    private const double FinestShare = 1e-6;

    private readonly Evidence evidence;
    private readonly int axis;
    private readonly double dwellS;
    private readonly List<Template> templates = [];
    private readonly Template? best;

    public CreepSearch(Evidence evidence, int axis)
    {
        this.evidence = evidence;
        this.axis = axis;

        // Creep much slower than a dwell is nearly constant in it, and cannot be told from signal.
        ResidualStack stack = evidence.Stack;
        int[] filled = [.. Enumerable.Range(0, AgeBins.Count - 1).Where(bin => double.IsFinite(stack.AgeS(bin)))];
        dwellS = 2 * filled.Sum(bin => stack.SamplesIn(bin) * stack.AgeS(bin)) / stack.Samples;
        for (double decayS = evidence.Bins.UnitS / 2; decayS <= dwellS; decayS *= Math.Pow(2, 1 / TriesPerOctave))
        {
            if (Fit(decayS) is { } template)
                templates.Add(template);
        }

        best = templates.MaxBy(template => template.Explained);
    }

    /// <summary>The sum of squares that the best template explains in one period, whether it matters or not.</summary>
    public double Explained => best?.Explained ?? 0;

    public Finding? Find(double falseAlarm)
    {
        if (best is null || !evidence.ShiftMatters(axis, best.Shift.Value))
            return null;
        if (evidence.Stack.CubicExplains(axis) > CubicMargin * best.Explained)
            return null;
        if (!templates.Any(template => IsSignificant(template, falseAlarm)))
            return null;

        List<Template> fits = [.. templates, .. Tailed(best)];
        Template likeliest = fits.MaxBy(template => template.Explained)!;
        double allowance = PlausibleChiSquare * best.SampleVariance / evidence.Periods;
        Template[] plausible = [.. fits.Where(template => template.Explained >= likeliest.Explained - allowance)];
        double quietMps2 = QuietSigmaMps2(best);

        // A tail that is merely possible could call for any wait.
        double waitS = plausible.Where(fit => fit.TailS is null).Append(likeliest).Max(fit => WaitS(fit, quietMps2));
        double? dropS =
            DropS(plausible, LeftByDropping * quietMps2) ?? DropS(plausible, MostLeftByDropping * quietMps2);
        int lastBin = evidence.Settling.FirstBins().LastOrDefault();
        return new Finding(
            SystematicKind.Creep,
            evidence.Component(axis),
            likeliest.Shift.Value,
            evidence.SigmaMps2(axis),
            Describe(likeliest)
        )
        {
            TimeScaleS = likeliest.DecayS,
            WaitS = Rounded.Up(waitS),

            // Creep that has one tail is likely to have another, too slow to show.
            DropS = likeliest.TailS is null ? dropS ?? double.NaN : double.NaN,
            MostDropS = evidence.Bins.StartS(lastBin),
            LeftMps2 = plausible.Select(fit => evidence.Settling.ShiftMps2(fit.Shape, lastBin)).MaxBy(Math.Abs),
        };
    }

    private static double WaitS(Template template, double quietMps2) =>
        (template.TailS ?? template.DecayS)
        * Math.Max(1, Math.Log(Math.Abs(template.Shift.Value) / (LeftByWaiting * quietMps2)));

    /// <summary>
    /// Real creep seldom has one time constant. A fit of its fast start alone would promise a false cure.
    /// </summary>
    private IEnumerable<Template> Tailed(Template single)
    {
        ResidualStack stack = evidence.Stack;
        foreach (Template start in templates.Where(template => template.DecayS <= single.DecayS))
        {
            double own = stack.Response(start.Shape, start.Shape);
            foreach (Template slow in templates.Where((t, i) => i % TailEvery == 0 && t.DecayS > start.DecayS))
            {
                double[] tail = Shape(slow.DecayS, start.SignedMps2, start.PlainMps2);
                var normal = new NormalPair(own, stack.Response(start.Shape, tail), stack.Response(tail, tail));
                double onTail = stack.Project(axis, tail).Value;
                (double ofStart, double ofTail) = normal.Solve(start.Explained, onTail);
                if (!(normal.IsSolvable && ofStart > 0 && ofTail > 0 && slow.DecayS > SlowerTail * start.DecayS))
                    continue;
                double[] shape = [.. start.Shape.Zip(tail, (a, b) => (ofStart * a) + (ofTail * b))];
                double price = TailChiSquare * Math.Max(single.SampleVariance, slow.SampleVariance) / evidence.Periods;
                price += MisfitShare * single.Explained;
                yield return start with
                {
                    TailS = slow.DecayS,
                    SignedMps2 = (ofStart + ofTail) * start.SignedMps2,
                    PlainMps2 = (ofStart + ofTail) * start.PlainMps2,
                    Shape = shape,
                    Shift = single.Shift with { Value = stack.Shift(axis, shape) },
                    Explained = (ofStart * start.Explained) + (ofTail * onTail) - price,
                };
            }
        }
    }

    private bool IsSignificant(Template template, double falseAlarm)
    {
        bool marginal = template.DecayS / dwellS is > FastestMarginal and < SlowestMarginal;
        return Chance.Of(template.Shift, evidence.Periods - 1) < falseAlarm * (marginal ? 1 : ElsewhereShare);
    }

    private string Describe(Template template)
    {
        bool signed = Math.Abs(template.SignedMps2) >= Math.Abs(template.PlainMps2);
        double sizeMps2 = Math.Abs(signed ? template.SignedMps2 : template.PlainMps2);
        string kind = signed ? "with the sign of the dwell" : "mostly alike in both directions";
        string orMore = template == templates[^1] ? " or more" : "";
        string tail = template.TailS is { } tailS ? $" with a tail of about {Rounded.Near(tailS, digits: 1)} s," : "";
        return $"Creep of {Figures.Of(sizeMps2, digits: 2)} after each flip, {kind} "
            + $"and falling by e in {Rounded.Near(template.DecayS)} s{orMore},{tail}";
    }

    /// <summary>
    /// The long mean's sigma once the creep is gone. The stated one may have grown with the residuals.
    /// </summary>
    private double QuietSigmaMps2(Template template)
    {
        double whiteMps2 = Math.Sqrt(template.SampleVariance / evidence.Stack.Samples);
        double periodMps2 = Math.Min(evidence.ScatterMps2(axis), MostRedness * whiteMps2);
        double quietMps2 = Math.Min(evidence.SigmaMps2(axis), periodMps2 / Math.Sqrt(evidence.Periods));

        // A record without noise has no scatter, and would call for an endless wait.
        return Math.Max(quietMps2, FinestShare * Math.Abs(template.Shift.Value));
    }

    private double? DropS(Template[] plausible, double allowedMps2)
    {
        SettlingCurve curve = evidence.Settling;
        foreach (int bin in curve.FirstBins().Skip(1))
        {
            double leftMps2 = plausible.Max(template => Math.Abs(curve.ShiftMps2(template.Shape, bin)));
            if (leftMps2 <= allowedMps2 * curve.NoiseGain(bin))
                return evidence.Bins.StartS(bin);
        }

        return null;
    }

    private double[] Shape(double decayS, double signedSize, double plainSize)
    {
        double[] shape = new double[ResidualStack.Size];
        for (int bin = 0; bin < AgeBins.Count; bin++)
        {
            double left = Math.Exp(-evidence.Stack.AgeS(bin) / decayS);
            shape[bin] = signedSize * left;
            shape[AgeBins.Count + bin] = plainSize * left;
        }

        return shape;
    }

    /// <summary>
    /// Fits creep with the sign of the dwell and creep without it together, since each mimics the other a little.
    /// </summary>
    private Template? Fit(double decayS)
    {
        ResidualStack stack = evidence.Stack;
        double[] signed = Shape(decayS, 1, 0);
        double[] plain = Shape(decayS, 0, 1);
        var normal = new NormalPair(
            stack.Response(signed, signed),
            stack.Response(signed, plain),
            stack.Response(plain, plain)
        );
        if (!normal.IsSolvable)
            return null;
        double onSigned = stack.Project(axis, signed).Value;
        double onPlain = stack.Project(axis, plain).Value;
        (double signedMps2, double plainMps2) = normal.Solve(onSigned, onPlain);

        // The shift is linear in the residuals, so it too is a projection, and has its own scatter.
        (double signedShare, double plainShare) = normal.Solve(stack.Shift(axis, signed), stack.Shift(axis, plain));
        double[] filter = Shape(decayS, signedShare, plainShare);
        Estimate shift = stack.Project(axis, filter);
        double sampleVariance = shift.Sigma * shift.Sigma * stack.Periods / stack.Response(filter, filter);
        double explained = (signedMps2 * onSigned) + (plainMps2 * onPlain);
        return new Template(
            decayS,
            signedMps2,
            plainMps2,
            Shape(decayS, signedMps2, plainMps2),
            shift,
            explained,
            sampleVariance
        );
    }

    /// <param name="SampleVariance">That of the white noise which would make the shift scatter as it does.</param>
    private sealed record Template(
        double DecayS,
        double SignedMps2,
        double PlainMps2,
        double[] Shape,
        Estimate Shift,
        double Explained,
        double SampleVariance,
        double? TailS = null
    );
}
