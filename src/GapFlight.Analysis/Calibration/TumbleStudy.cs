using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Analysis.Calibration;

/// <summary>What the model leaves of one visit. An axis that the record lacks has NaN.</summary>
internal readonly record struct VisitResidual(double TimeS, double AngleRad, double YMps2, double ZMps2);

/// <summary>The calibration that a tumble under gravity gives, and what it cannot give.</summary>
internal sealed class TumbleStudy
{
    /// <summary>Over less, errors that the model lacks pass for its terms and leave no residual. It is 80°.</summary>
    public const double LeastSpanRad = 1.4;

    // With fewer, the direction of gravity hangs on the unknown terms, and the scales hang on it.
    private const int FewestAngles = 4;

    // With fewer residuals, the sigmas are guesses.
    private const double LeastFreedom = 3.5;

    // A term is determined if its sigma is below this share of what a poor sensor may have.
    private const double DeterminedShare = 0.03;

    // No sensor is this many times worse than a poor one, and no profile takes such terms.
    private const double MostWidths = 5;

    private readonly Dictionary<Term, Estimate> found = [];
    private readonly double[] biasesMps2 = [double.NaN, double.NaN];

    /// <param name="samples">Raw and at rest, in the order of time.</param>
    /// <param name="gravityMps2">The part of gravity at right angles to the axis of rotation.</param>
    public TumbleStudy(IEnumerable<Sample> samples, SensorAxes axes, double gravityMps2)
    {
        GravityMps2 = gravityMps2;
        Axes = axes switch
        {
            SensorAxes.YOnly => [0],
            SensorAxes.ZOnly => [1],
            _ => [0, 1],
        };
        List<Visit> visits = Visit.Of(samples);
        Samples = visits.Sum(visit => visit.Samples.Count);
        (Angles, SpanRad) = Visit.Coverage(visits);
        Obstacle = LackOfAngles() is { } lack ? new Obstacle(lack) : Fit(visits);
    }

    public double GravityMps2 { get; }

    public int[] Axes { get; }

    public int Samples { get; }

    public int Spikes { get; private set; }

    public int Angles { get; }

    public double SpanRad { get; }

    /// <summary>Why no term at all is determined. Null if the fit was made.</summary>
    public Obstacle? Obstacle { get; }

    /// <summary>From Y towards Z. It includes the encoder's offset, which a tumble cannot tell from it.</summary>
    public double DirectionRad { get; private set; } = double.NaN;

    /// <summary>How many times more the visits scatter about the fit than their samples' noise explains.</summary>
    public double Misfit { get; private set; }

    public List<VisitResidual> Residuals { get; } = [];

    /// <summary>What a perfect sensor with a constant bias leaves of each visit.</summary>
    public List<VisitResidual> ResidualsBefore { get; } = [];

    public IEnumerable<Term> Undetermined => Enum.GetValues<Term>().Where(term => !found.ContainsKey(term));

    /// <summary>Null if the record does not determine it.</summary>
    public Estimate? this[Term term] => found.TryGetValue(term, out Estimate estimate) ? estimate : null;

    /// <summary>The mean over the record.</summary>
    public double BiasMps2(int axis) => biasesMps2[axis];

    private string? LackOfAngles()
    {
        if (Angles < FewestAngles)
        {
            return $"it holds {Angles} angle(s), which cannot tell a scale from the direction of gravity. "
                + $"{FewestAngles} angles round the circle give the scales and the skew, and six give every term";
        }

        return SpanRad < LeastSpanRad
            ? $"its angles span only {double.RadiansToDegrees(SpanRad):F0}°. "
                + $"They must span {double.RadiansToDegrees(LeastSpanRad):F0}°, and more than 180° is far better"
            : null;
    }

    private Obstacle? Fit(List<Visit> visits)
    {
        var rough = new FirstHarmonic(visits, Axes);
        if (rough.Obstacle(GravityMps2) is { } obstacle)
            return obstacle;

        var model = new TumbleModel(GravityMps2, rough.DirectionRad);
        var fit = new TumbleFit(model, visits, Axes);
        var screen = new SpikeScreen(model, visits, Axes);
        Spikes = Samples - screen.Kept.Sum(visit => visit.Samples.Count);
        if (Spikes > 0)
            fit = new TumbleFit(model, screen.Kept, Axes);
        if (fit.Last.Freedom < LeastFreedom)
        {
            return new Obstacle(
                $"its {visits.Count} readings are too few to give a sigma. Visit the angles up and then down"
            );
        }

        fit.LearnNoise();
        KeepResiduals(fit, screen);
        KeepResidualsBefore(new TumbleModel(GravityMps2, model.DirectionRad), screen.Kept);
        bool isPlausible = Enum.GetValues<Term>()
            .All(term => Math.Abs(model[term]) < MostWidths * model.Widths[(int)term]);
        if (!fit.Converged || !isPlausible)
        {
            return new Obstacle(
                "no sensor with small errors fits it. Check the angle and its unit, and that the base stood still"
            );
        }

        KeepTerms(model, fit.Last);
        return null;
    }

    private void KeepTerms(TumbleModel model, TumbleStep last)
    {
        DirectionRad = Science.Numerics.Angles.Wrap(model.DirectionRad);

        // The standard deviation of Student's t, since the noise is itself estimated.
        double freedom = Math.Max(last.Freedom, LeastFreedom);
        double widening = Math.Sqrt(freedom / (freedom - 2));
        foreach (Term term in Enum.GetValues<Term>())
        {
            double sigma = widening * last.Sigma((int)term);
            if (sigma < DeterminedShare * model.Widths[(int)term])
                found[term] = new Estimate(model[term], sigma);
        }
    }

    private void KeepResidualsBefore(TumbleModel perfect, IEnumerable<Visit> visits)
    {
        double Left(Visit visit, int axis) =>
            Axes.Contains(axis) ? perfect.MeanRow(visit, axis)[^1] - biasesMps2[axis] : double.NaN;
        foreach (Visit visit in visits)
            ResidualsBefore.Add(new VisitResidual(visit.TimeS, visit.AngleRad, Left(visit, 0), Left(visit, 1)));
    }

    private void KeepResiduals(TumbleFit fit, SpikeScreen screen)
    {
        double[][] residualsMps2 =
        [
            [],
            [],
        ];
        foreach (int axis in Axes)
        {
            residualsMps2[axis] = [.. fit.Stretches.SelectMany(stretch => stretch.ResidualsMps2(axis))];
            biasesMps2[axis] = fit.Stretches.SelectMany(stretch => stretch.LeftMps2(axis)).Average();
            double expectedMps2 = screen.NoiseMps2(axis) * Math.Sqrt((double)screen.Kept.Count / Samples);
            if (expectedMps2 > 0)
                Misfit = Math.Max(Misfit, fit.Last.NoiseMps2(axis) / expectedMps2);
        }

        double At(int axis, int index) => Axes.Contains(axis) ? residualsMps2[axis][index] : double.NaN;
        foreach ((int index, Visit visit) in screen.Kept.Index())
            Residuals.Add(new VisitResidual(visit.TimeS, visit.AngleRad, At(0, index), At(1, index)));
    }
}
