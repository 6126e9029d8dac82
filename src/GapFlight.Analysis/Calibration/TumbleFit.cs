namespace GapFlight.Analysis.Calibration;

/// <summary>
/// Fits the model to the visits by Gauss-Newton steps of generalised least squares. The mix of noises is the likeliest
/// one, so that a wandering bias both gets the right weights and shows in the sigmas.
/// </summary>
internal sealed class TumbleFit
{
    private const int MostSteps = 20;

    // A step of less than this many sigmas changes nothing that matters.
    private const double SettledSigmas = 0.01;

    // As a share of gravity. The first step corrects it.
    private const double FirstNoise = 1e-5;

    // The noises trade against each other, so each is looked at again once the others have moved.
    private const int MostSweeps = 3;

    // Akaike's price for the swing's two numbers.
    private const double SwingCost = 4;

    private static readonly double[] VisitShares = [0, 1, 100];
    private static readonly double[] DriftShares = [0, 1e-4, 1e-3, 1e-2, 0.1, 1, 10, 100, 1e3, 1e4, 1e6];
    private static readonly double[] SwingShares = [0, 1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e8];
    private static readonly double[] SwingLengths = [2, 3, 5, 8, 12, 18, 27];

    private readonly TumbleModel model;
    private readonly int[] axes;
    private double noiseMps2;

    /// <param name="model">Moved to the solution.</param>
    public TumbleFit(TumbleModel model, List<Visit> visits, int[] axes)
    {
        this.model = model;
        this.axes = axes;
        noiseMps2 = FirstNoise * model.GravityMps2;
        Stretches = Stretch.Of(visits);
        Linearise();
        Last = Try(default);
        Converge();
    }

    public Stretch[] Stretches { get; }

    public TumbleStep Last { get; private set; }

    public bool Converged { get; private set; }

    public void LearnNoise()
    {
        // A walk and a smooth swing can each pass for the other, so the search sets out from both.
        TumbleStep white = Last;
        Refine();
        TumbleStep walking = Last;
        Last = white;
        foreach (double visits in SwingLengths)
            KeepBest(SwingShares, share => white.Mix with { Swing = share, SwingVisits = visits });
        Refine();
        if (walking.Cost < Last.Cost + SwingCost)
            Last = walking;
        Converge();
    }

    private void Refine()
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            NoiseMix before = Last.Mix;
            KeepBest(DriftShares, share => Last.Mix with { Wander = share });
            KeepBest(DriftShares, share => Last.Mix with { Walk = share });
            KeepBest(VisitShares, share => Last.Mix with { Visit = share });
            if (Last.Mix == before)
                break;
        }
    }

    private void KeepBest(double[] shares, Func<double, NoiseMix> mixOf)
    {
        foreach (NoiseMix mix in shares.Select(mixOf).Where(mix => mix != Last.Mix))
        {
            TumbleStep trial = Try(mix);
            if (trial.Cost < Last.Cost)
                Last = trial;
        }
    }

    private void Converge()
    {
        Converged = false;
        for (int step = 0; step < MostSteps && !Converged; step++)
        {
            Converged = Last.Steps.Index().All(move => Math.Abs(move.Item) < SettledSigmas * Last.Sigma(move.Index));
            noiseMps2 = axes.Average(Last.NoiseMps2);
            model.Move(Last.Steps);
            Linearise();
            Last = Try(Last.Mix);
        }
    }

    private TumbleStep Try(NoiseMix mix) => new(model, Stretches, axes, mix, noiseMps2);

    private void Linearise()
    {
        foreach (Stretch stretch in Stretches)
        {
            foreach (int axis in axes)
                stretch.Linearise(model, axis);
        }
    }
}
