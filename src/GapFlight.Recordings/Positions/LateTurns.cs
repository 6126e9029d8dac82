using System.Runtime.InteropServices;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Measures how long the signal still moves at the edges of dwells. It does where the angle is the one commanded,
/// or scheduled, or noted by hand, and not the one reached.
/// </summary>
internal sealed class LateTurns
{
    // More than any pointing error, less than any turn.
    private const double TurnRad = 0.3;

    // A shorter dwell shows no level to compare its edges with.
    private const int FewestInDwell = 12;

    // A sample still moves if it lies this many times further from the dwell's level than the median sample does,
    // and if that is a notable part of the flip's step.
    private const double MovingDistances = 6;
    private const double LeastShareOfStep = 0.01;

    // The advice leaves this margin, for what moves within the noise.
    private const double Margin = 1.1;

    // Creep and ringing do not leave a dwell's first sample this share of the step from its level.
    private const double UnturnedShareOfStep = 0.5;

    private readonly PositionOptions options;
    private readonly int unturned;
    private readonly List<double> afterS = [];
    private readonly List<double> beforeS = [];

    public LateTurns(List<Sample> samples, double stepS, PositionOptions options)
    {
        this.options = options;
        List<List<Sample>> dwells = Dwells(samples).FindAll(dwell => dwell.Count >= FewestInDwell);
        Reading[] levels = [.. dwells.Select(Reading.MedianOf)];
        for (int i = 1; i < dwells.Count; i++)
        {
            double stepMps2 = levels[i].DistanceTo(levels[i - 1]);
            double leastMps2 = LeastShareOfStep * stepMps2;
            if (levels[i].DistanceTo(dwells[i][0]) > UnturnedShareOfStep * stepMps2)
                unturned++;
            afterS.Add(MovingS(dwells[i], leastMps2, stepS));
            beforeS.Add(MovingS([.. Enumerable.Reverse(dwells[i - 1])], leastMps2, stepS));
        }
    }

    /// <summary>Whether most dwells begin before the sensor has turned.</summary>
    public bool BeginUnturned => unturned > afterS.Count / 2 && Usual(afterS) is not null;

    public IEnumerable<string> Warnings()
    {
        if (Usual(afterS) is { } lateS)
        {
            yield return "the signal still moves after each turn, as it does if the angle is the one commanded and "
                + $"not the one reached. Give {Setting.SettleS} {RoundedUp(options.SettleS + lateS)}.";
        }

        if (Usual(beforeS) is { } earlyS)
        {
            string advice = options.Schedule is null
                ? $"To take the flips from the signal, give {Setting.Angle} none."
                : $"Move {Setting.ScheduleStartS}, or end each dwell with turn:{RoundedUp(earlyS)}.";
            yield return $"the signal moves up to {RoundedUp(earlyS)} s before each turn. {advice}";
        }
    }

    /// <summary>The longest but for a tenth, which may be knocks.</summary>
    private static double? Usual(List<double> timesS) =>
        timesS.Count(timeS => timeS > 0) > timesS.Count / 2 ? timesS.Order().ElementAt(timesS.Count * 9 / 10) : null;

    private static double RoundedUp(double timeS)
    {
        double digit = Math.Pow(10, Math.Floor(Math.Log10(Margin * timeS)));
        return (double)(decimal)(Math.Ceiling(Margin * timeS / digit) * digit);
    }

    private static List<List<Sample>> Dwells(List<Sample> samples)
    {
        List<List<Sample>> dwells = [];
        foreach (Sample sample in samples.Where(sample => sample.Status == SampleStatus.Valid))
        {
            if (dwells.Count == 0 || Math.Abs(Angles.Wrap(sample.AngleRad - dwells[^1][^1].AngleRad)) > TurnRad)
                dwells.Add([]);
            dwells[^1].Add(sample);
        }

        return dwells;
    }

    /// <summary>From the first sample to the end of the moving ones, if those are most of that time.</summary>
    private static double MovingS(List<Sample> dwell, double leastMps2, double stepS)
    {
        Reading level = Reading.MedianOf(CollectionsMarshal.AsSpan(dwell)[(dwell.Count / 4)..^(dwell.Count / 4)]);
        double[] distances = [.. dwell.Select(sample => level.DistanceTo(sample))];
        double limit = Math.Max(leastMps2, MovingDistances * Vectors.Median([.. distances]));
        int last = -1;
        int moving = 0;
        for (int i = 0; i < distances.Length / 2; i++)
        {
            if (distances[i] <= limit)
                continue;
            moving++;
            if (2 * moving > i + 1)
                last = i;
        }

        return last < 0 ? 0 : Math.Abs(dwell[last].TimeS - dwell[0].TimeS) + stepS;
    }
}
