namespace GapFlight.Analysis.Reconstruction;

/// <summary>Finds the variances and the jumps that make a stretch's readings most likely.</summary>
internal sealed class Learner
{
    private const int FewestRounds = 3;

    // A signal that bends in bursts never quite settles, but gains nothing after this.
    private const int MostRounds = 16;

    // A gross jump would inflate every variance around it, so it is taken out first, in this many rounds at most.
    private const int MostRoundsForJumps = 8;

    private readonly EvidencePass pass = new();
    private readonly VarianceFit?[] fitsByAxis = new VarianceFit?[2];

    public void Learn(KalmanFilter filter)
    {
        VarianceFit[] fits = [.. filter.Axes.Select(FitFor)];
        int roundsForJumps = 0;
        for (int round = 1; round <= MostRounds + roundsForJumps; round++)
        {
            pass.Run(filter);
            Finding finding = Finding.Nothing;
            for (int i = 0; i < fits.Length; i++)
            {
                Finding own = JumpFinder.Revise(filter.Nodes, filter.Axes[i], pass.Axes[i]);
                finding = own > finding ? own : finding;
            }

            if (finding == Finding.Gross && roundsForJumps < MostRoundsForJumps)
            {
                roundsForJumps++;
                continue;
            }

            bool settled = finding == Finding.Nothing;
            for (int i = 0; i < fits.Length; i++)
                settled &= fits[i].Improve(pass.Axes[i]);
            if (settled && round >= FewestRounds)
                break;
        }

        for (int i = 0; i < fits.Length; i++)
            ShrinkDoubtfulLandings(filter.Axes[i], pass.Axes[i]);
    }

    /// <summary>No variance is negative, so one that lies below its own error would add to sigma by chance.</summary>
    private static void ShrinkDoubtfulLandings(AxisModel axis, Evidence evidence)
    {
        double squaredSigmas = 0;
        for (int block = 0; block < axis.Blocks; block++)
            squaredSigmas += Math.Pow(evidence.Expected[(block * Source.Count) + Source.Landing], 2) / 2;
        for (int block = 0; block < axis.Blocks; block++)
            axis.VariancesAt(block * AxisModel.BlockNodes)[Source.Landing] *= Math.Min(1, squaredSigmas);
        axis.KeepAboveFloors();
    }

    private VarianceFit FitFor(AxisModel axis)
    {
        VarianceFit fit = fitsByAxis[axis.Axis] ?? new VarianceFit(axis);
        fitsByAxis[axis.Axis] = fit;
        fit.Reset();
        return fit;
    }
}
