using System.Runtime.InteropServices;
using GapFlight.Science;

namespace GapFlight.Recordings.Positions;

/// <summary>
/// Takes the positions of a table that has none from the steps of its signal, and masks the turns.
/// It holds one dwell in memory, or a bounded part of a long one.
/// </summary>
internal sealed class SignalSteps
{
    private const int FirstLookRows = 256;
    private const int MostRows = 500_000;

    // The levels are settled by this many flips. A longer look would let a drifting bias blur them.
    private const int EnoughFlips = 4;

    // The sensor has come to rest once this part of a usual dwell stays within this many scatters of its level.
    private const int CalmPartsPerDwell = 20;
    private const double CalmScatters = 3;

    // Turns and knocks take less of a record than this. The rest was at some third position, or drifted away.
    private const double MostMaskedShare = 0.35;

    private readonly SampleTable table;
    private readonly PositionOptions options;
    private readonly Queue<Sample> unplaced = new();
    private readonly Queue<Sample> placed = new();
    private readonly List<Sample> stay = [];
    private TwoLevels levels;
    private int side = -1;
    private int lastDwellSide = -1;
    private long rows;
    private long masked;
    private long flips;

    public SignalSteps(SampleTable table, PositionOptions options)
    {
        this.table = table;
        this.options = options;
        levels = Learn();
        StepMps2 = levels.StepMps2;
    }

    public double StepMps2 { get; }

    public bool TryRead(out Sample sample)
    {
        while (placed.Count == 0)
        {
            if (unplaced.TryDequeue(out Sample next) || table.TryRead(out next))
                Add(next);
            else if (stay.Count > 0)
                EndStay();
            else
                break;
        }

        return placed.TryDequeue(out sample);
    }

    public IEnumerable<string> Warnings()
    {
        if (options.StartsFlipped is null)
        {
            yield return "The signal cannot show which position is 0 degrees, so the sign of the result is not known. "
                + $"The first dwell was taken as 0. Give {Setting.FirstAngleDeg} 0 to confirm that, "
                + $"or {Setting.FirstAngleDeg} 180 for the other sign.";
        }

        if (masked > MostMaskedShare * rows)
        {
            yield return $"{(double)masked / rows:P0} of the samples lie at neither of the signal's two levels, "
                + $"and are left out. {flips} flips were found. If there were more, or other positions, "
                + $"state them with {Setting.Schedule}.";
        }
    }

    private TwoLevels Learn()
    {
        for (int wanted = FirstLookRows; ; wanted = Math.Min(2 * wanted, MostRows))
        {
            while (unplaced.Count < wanted && table.TryRead(out Sample sample))
                unplaced.Enqueue(sample);
            bool isLastLook = unplaced.Count < wanted || wanted == MostRows;
            TwoLevels? found = TwoLevels.Find([.. unplaced.Where(sample => sample.Status == SampleStatus.Valid)]);
            if (found is not null && (isLastLook || found.Flips >= EnoughFlips))
                return found;
            if (isLastLook)
            {
                throw table.LacksAngle(
                    $"Nor does the signal show plain steps between two levels, up to line {table.Line}. "
                        + $"Name the column with {Setting.Angle}, or state the flips with {Setting.Schedule}, as in "
                        + $"{Setting.Schedule} 0:30,180:30. For a sensor at rest, use gapflight characterize."
                );
            }
        }
    }

    private void Add(in Sample sample)
    {
        rows++;

        // A lost reading does not end a dwell.
        int now = sample.Status == SampleStatus.Valid ? levels.SideOf(sample) : side;
        if (now != side || stay.Count == MostRows)
            EndStay();
        side = now;
        if (side < 0)
            Mask(sample);
        else
            stay.Add(sample);
    }

    private void Mask(in Sample sample)
    {
        masked++;
        placed.Enqueue(sample with { AngleRad = double.NaN, Status = SampleStatus.Masked });
    }

    private void EndStay()
    {
        (double fromS, double toS) = StillPart(stay.FindAll(sample => sample.Status == SampleStatus.Valid));
        double firstRad = options.StartsFlipped == true ? Math.PI : 0;
        double angleRad = side == 0 ? firstRad : options.SecondAngleRad ?? Math.PI - firstRad;
        foreach (Sample sample in stay)
        {
            if (sample.TimeS >= fromS && sample.TimeS <= toS)
                placed.Enqueue(sample with { AngleRad = angleRad });
            else
                Mask(sample);
        }

        stay.Clear();
    }

    /// <summary>Trims the end of one turn and the start of the next, which are near the level but still move.</summary>
    private (double FromS, double ToS) StillPart(List<Sample> valid)
    {
        if (valid.Count < levels.ShortestDwell)
            return (double.NaN, double.NaN);
        Span<Sample> samples = CollectionsMarshal.AsSpan(valid);
        int window = Math.Clamp(levels.DwellSamples / 2, 1, samples.Length);
        Reading early = Reading.MedianOf(samples[..window]);
        Reading late = Reading.MedianOf(samples[^window..]);
        int from = Restless(samples, early);
        samples.Reverse();
        int to = samples.Length - Restless(samples, late);
        samples.Reverse();
        if (to - from < levels.ShortestDwell)
            return (double.NaN, double.NaN);

        Follow(early, late);
        return (samples[from].TimeS, samples[to - 1].TimeS);
    }

    /// <summary>Counts the leading samples before the sensor is calm.</summary>
    private int Restless(ReadOnlySpan<Sample> samples, Reading level)
    {
        int needed = Math.Max(2, levels.DwellSamples / CalmPartsPerDwell);
        int restless = 0;
        for (int i = 0; i < samples.Length && i < restless + needed; i++)
        {
            if (level.DistanceTo(samples[i]) > CalmScatters * levels.ScatterMps2)
                restless = i + 1;
        }

        // What still moves within the noise goes too.
        return restless == 0 ? 0 : restless + needed;
    }

    /// <summary>The bias drifts, and takes both levels with it.</summary>
    private void Follow(Reading early, Reading late)
    {
        if (lastDwellSide >= 0 && side != lastDwellSide)
            flips++;
        lastDwellSide = side;
        Reading other = (side == 0 ? levels.Second : levels.First) + late - early;
        TwoLevels moved = levels with { First = side == 0 ? late : other, Second = side == 0 ? other : late };
        if (moved.IsPlain)
            levels = moved;
    }
}
