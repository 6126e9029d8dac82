namespace GapFlight.Science.Fitting;

/// <summary>
/// Tells a lone step, which casts doubt on its period, from steps that keep coming. Those are noise, and sigma covers
/// them. At whatever rate steps of one size come by chance, under one period in twenty holds a lone one.
/// </summary>
internal sealed class RecentSteps
{
    /// <summary>So many steps alike are noise.</summary>
    public const int Recurring = 3;

    private const int Periods = 19;
    private const double SimilarShare = 0.25;

    private readonly double[] sizesMps2 = new double[Periods];
    private int next;

    public bool IsLone(double sizeMps2)
    {
        int similar = 1;
        foreach (double earlierMps2 in sizesMps2)
            similar += earlierMps2 > SimilarShare * sizeMps2 ? 1 : 0;
        return similar < Recurring;
    }

    public void CopyFrom(RecentSteps other)
    {
        other.sizesMps2.CopyTo(sizesMps2, 0);
        next = other.next;
    }

    /// <summary>Takes the size of each period's likeliest step, or zero.</summary>
    public void Add(double sizeMps2)
    {
        sizesMps2[next] = sizeMps2;
        next = (next + 1) % Periods;
    }
}
