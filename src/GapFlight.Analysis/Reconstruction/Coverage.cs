namespace GapFlight.Analysis.Reconstruction;

/// <summary>Finds the stretches of a record in which flips tell the signal from the bias.</summary>
internal static class Coverage
{
    // Further than this many flip intervals from a flip, as in standby, a change could be either signal or bias.
    private const double ReachFlips = 3;

    // One flip cannot tell a slope of the signal from one of the bias with anything to spare.
    private const int FewestFlips = 2;

    public static List<Range> Stretches(ReadOnlySpan<Node> nodes, Cadence cadence)
    {
        List<Range> stretches = [];
        foreach (Range unbroken in BetweenOutages(nodes, cadence))
            AddNearFlips(nodes, unbroken, cadence, stretches);
        return stretches;
    }

    /// <summary>The first used node after each turn.</summary>
    public static List<int> Flips(ReadOnlySpan<Node> nodes)
    {
        List<int> flips = [];
        double sameDirection = Math.Cos(Cadence.TurnRad);
        int anchor = -1;
        for (int k = 0; k < nodes.Length; k++)
        {
            if (!nodes[k].Used)
                continue;
            if (anchor < 0)
                anchor = k;
            if ((nodes[k].Cos * nodes[anchor].Cos) + (nodes[k].Sin * nodes[anchor].Sin) < sameDirection)
            {
                flips.Add(k);
                anchor = k;
            }
        }

        return flips;
    }

    private static List<Range> BetweenOutages(ReadOnlySpan<Node> nodes, Cadence cadence)
    {
        List<Range> parts = [];
        int first = 0;
        int lastUsed = -1;
        for (int k = 0; k < nodes.Length; k++)
        {
            bool usedAny = lastUsed >= first;
            bool silentTooLong = nodes[k].TimeS - nodes[usedAny ? lastUsed : first].TimeS > cadence.LongestGapS;
            if (silentTooLong || nodes[k].AfterOutage)
            {
                if (usedAny)
                    parts.Add(first..(nodes[k].AfterOutage ? k : lastUsed + 1));
                first = k;
                bool hadNoRows = nodes[k].AfterOutage;
                while (!hadNoRows && first < nodes.Length - 1 && !nodes[first].Used)
                    first++;
                k = first;
            }

            if (nodes[k].Used)
                lastUsed = k;
        }

        if (lastUsed >= first)
            parts.Add(first..nodes.Length);
        return parts;
    }

    private static void AddNearFlips(ReadOnlySpan<Node> all, Range part, Cadence cadence, List<Range> stretches)
    {
        ReadOnlySpan<Node> nodes = all[part];
        List<int> flips = Flips(nodes);

        // The time before each flip, and after the last. At the ends it is not known.
        double[] intervalsS = new double[flips.Count + 1];
        for (int i = 1; i < flips.Count; i++)
            intervalsS[i] = nodes[flips[i]].TimeS - nodes[flips[i - 1]].TimeS;

        int firstFlip = 0;
        for (int i = 1; i <= flips.Count; i++)
        {
            if (i < flips.Count && intervalsS[i] <= 2 * ReachS(intervalsS, i, cadence))
                continue;
            double fromS = nodes[flips[firstFlip]].TimeS - ReachS(intervalsS, firstFlip, cadence);
            double toS = nodes[flips[i - 1]].TimeS + ReachS(intervalsS, i, cadence);
            int first = flips[firstFlip];
            int end = flips[i - 1];
            while (first > 0 && nodes[first - 1].TimeS >= fromS)
                first--;
            while (end < nodes.Length && nodes[end].TimeS <= toS)
                end++;
            if (i - firstFlip >= FewestFlips)
                stretches.Add((part.Start.Value + first)..(part.Start.Value + end));
            firstFlip = i;
        }
    }

    /// <summary>The period may have been lengthened since the record began, so the neighbours count too.</summary>
    private static double ReachS(double[] intervalsS, int index, Cadence cadence)
    {
        double usualS = double.PositiveInfinity;
        int neighbours = 0;
        for (int i = Math.Max(1, index - 2); i <= Math.Min(intervalsS.Length - 2, index + 2); i++)
        {
            if (i == index)
                continue;
            usualS = Math.Min(usualS, intervalsS[i]);
            neighbours++;
        }

        return ReachFlips * Math.Max(cadence.FlipS, neighbours > 1 ? usualS : 0);
    }
}
