using System.Globalization;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Recordings.Positions;

/// <summary>Positions by the clock: a list such as <c>0:25,turn:5,180:25,turn:5</c>, repeated for ever.</summary>
internal sealed class FlipSchedule
{
    private const string Turn = "turn";

    // A sample stamped at the very end of an entry belongs to the next, whatever the rounding.
    private const double RoundingShare = 1e-9;

    // The angle is NaN during a turn.
    private readonly List<(double AngleRad, double EndS)> entries = [];

    public FlipSchedule(string text)
    {
        foreach (string entry in text.Split(',', StringSplitOptions.TrimEntries))
        {
            if (Parse(entry) is not (double angleRad, double durationS))
            {
                throw new InputException(
                    $"{Setting.Schedule} {text}: cannot read \"{entry}\". "
                        + "Each entry is an angle in degrees, or the word "
                        + $"{Turn}, and how long it lasts, as in 0:25,{Turn}:5,180:25,{Turn}:5."
                );
            }

            CycleS += durationS;
            entries.Add((angleRad, CycleS));
        }

        if (entries.Select(entry => entry.AngleRad).Where(double.IsFinite).Distinct().Count() < 2)
            throw new InputException($"{Setting.Schedule} {text}: it needs two different angles, as in 0:30,180:30.");
    }

    public double CycleS { get; }

    /// <summary>Gives the sample its angle, and masks it during a turn or before the schedule starts.</summary>
    public Sample Place(in Sample sample, double startS)
    {
        double sinceS = sample.TimeS - startS + (RoundingShare * CycleS);
        double phaseS = sinceS % CycleS;
        int entry = 0;
        while (phaseS >= entries[entry].EndS)
            entry++;
        double angleRad = sinceS < 0 ? double.NaN : entries[entry].AngleRad;
        return sample with
        {
            AngleRad = angleRad,
            Status = double.IsNaN(angleRad) ? SampleStatus.Masked : sample.Status,
        };
    }

    private static (double AngleRad, double DurationS)? Parse(string entry)
    {
        if (entry.Split(':', StringSplitOptions.TrimEntries) is not [string angle, string duration])
            return null;
        if (!Durations.TryParse(duration, out double durationS) || !(durationS > 0))
            return null;
        if (angle == Turn)
            return (double.NaN, durationS);
        bool isNumber = double.TryParse(angle, NumberStyles.Float, CultureInfo.InvariantCulture, out double degrees);
        return isNumber && double.IsFinite(degrees) ? (double.DegreesToRadians(degrees), durationS) : null;
    }
}
