using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Analysis.Systematics;

/// <summary>What can leave an instrument different. Where several come together, the last named counts.</summary>
internal enum Occasion
{
    None,
    Parameters,
    Restart,
    Fault,
}

/// <summary>How the result differs before and after an occasion.</summary>
/// <param name="BeforeS">The end of the last good period before it.</param>
/// <param name="AfterS">The start of the first good period after it.</param>
internal sealed record Change(Occasion Occasion, double BeforeS, double AfterS, Estimate StepMps2);

/// <summary>
/// Compares the result before and after every fault, restart and change of parameters, in bounded memory.
/// </summary>
internal sealed class ChangeWatch
{
    /// <summary>At least so many periods on each side are compared, where there are as many.</summary>
    public const int Reach = 256;

    // The false alarms are shared among the occasions and the two axes, as if there were at least so many.
    private const int FewestOccasions = 2;

    private readonly List<GoodPeriod> recent = [];
    private readonly List<Candidate> settled = [];
    private readonly double[] variances = new double[2];
    private double usedS;
    private int firstUnsettled;
    private long occasions;
    private Occasion pending;

    /// <summary>The good periods since the last occasion. Zero if there was none.</summary>
    public long SinceOccasion { get; private set; }

    /// <summary>The next period is flown with other parameters.</summary>
    public void NoteParameters() => Note(Occasion.Parameters);

    public void Add(PeriodResult period)
    {
        bool hadFault = (period.Flags & PeriodFlags.Fault) != 0 || (period.Notes & PeriodNotes.Retried) != 0;
        if ((period.Flags & PeriodFlags.Gap) != 0)
            Note(Occasion.Restart);
        if (hadFault)
            Note(Occasion.Fault);
        if (hadFault || period.Flags != PeriodFlags.None)
            return;

        Occasion after = recent.Count == 0 ? Occasion.None : pending;
        pending = Occasion.None;
        occasions += after == Occasion.None ? 0 : 1;
        SinceOccasion = after == Occasion.None ? SinceOccasion + Math.Sign(occasions) : 1;
        recent.Add(new GoodPeriod(period, after, usedS));
        double lengthS = period.EndS - period.StartS;
        usedS += lengthS;
        for (int component = 0; component < 2; component++)
            variances[component] += Math.Pow(period[component].SigmaMps2 * lengthS, 2);
        if (recent.Count < 3 * Reach)
            return;

        // Only those that even one test would find significant are worth keeping.
        settled.AddRange(Compare(until: 2 * Reach).Where(c => c.Chance < SystematicsStudy.OneLookFalseAlarm));
        recent.RemoveRange(0, Reach);
        firstUnsettled = Reach;
    }

    public IEnumerable<Finding> Find(double falseAlarm)
    {
        double allowed = falseAlarm / (2 * Math.Max(FewestOccasions, occasions));
        foreach (Candidate found in settled.Concat(Compare(recent.Count)).Where(found => found.Chance < allowed))
        {
            double shiftMps2 = found.Change.StepMps2.Value * (1 - (found.UsedBeforeS / usedS));
            double sigmaMps2 = Math.Sqrt(variances[found.Component]) / usedS;
            yield return new Finding(SystematicKind.Step, found.Component, shiftMps2, sigmaMps2, Describe(found.Change))
            {
                Change = found.Change,
            };
        }
    }

    private static string Describe(Change change)
    {
        string occasion = change.Occasion switch
        {
            Occasion.Fault => "a fault",
            Occasion.Restart => "a restart",
            _ => "a change of parameters",
        };
        string when =
            change.AfterS > change.BeforeS
                ? $"between {change.BeforeS:0.###} s and {change.AfterS:0.###} s"
                : $"at {change.AfterS:0.###} s";
        return $"A step of {Figures.Of(change.StepMps2)} in the result, across {occasion} {when},";
    }

    private void Note(Occasion occasion) => pending = occasion > pending ? occasion : pending;

    private List<Candidate> Compare(int until)
    {
        int[] places = [.. Enumerable.Range(firstUnsettled, until - firstUnsettled).Where(i => recent[i].IsFirst)];
        List<Candidate> candidates = [];
        for (int component = 0; component < 2 && places.Length > 0; component++)
        {
            var comparison = new StepComparison(CollectionsMarshal.AsSpan(recent), component, places);
            foreach ((int place, (Estimate step, double chance)) in places.Zip(comparison.Steps))
            {
                GoodPeriod first = recent[place];
                var change = new Change(first.After, recent[place - 1].Period.EndS, first.Period.StartS, step);
                candidates.Add(new Candidate(change, component, chance, first.UsedBeforeS));
            }
        }

        return candidates;
    }

    private sealed record Candidate(Change Change, int Component, double Chance, double UsedBeforeS);
}

/// <summary>A good period, what came just before it, and how much good time.</summary>
internal readonly record struct GoodPeriod(PeriodResult Period, Occasion After, double UsedBeforeS)
{
    /// <summary>Whether it is the first after an occasion.</summary>
    public bool IsFirst => After != Occasion.None;
}
