using GapFlight.Analysis.Calibration;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Calibrate;

/// <summary>A tumble as a custom pattern: from home up to the cable's limit, down to the other, and back.</summary>
internal sealed class TumblePlan
{
    private const double UsualDwellS = 30;
    private const int AngleCount = 12;

    // The second round shows what the bias did, and makes up for dwells that a long way home has cost.
    private const int Rounds = 2;

    // The ends keep this far inside what a command may ask for.
    private const double SpareRad = 0.02;

    // Fewer samples cannot outvote a spike.
    private const int FewestDwellSamples = 5;

    private readonly double[] anglesRad;
    private readonly double dwellS;
    private readonly double periodS;

    /// <param name="givenDwellS">Null for the usual time at each angle.</param>
    public TumblePlan(Profile profile, double? givenDwellS)
    {
        StageSettings stage = profile.Flight.Stage;
        LowestRad = stage.CableMinRad + StageSettings.CableMarginRad + SpareRad;
        HighestRad = stage.CableMaxRad - StageSettings.CableMarginRad - SpareRad;
        if (HighestRad - LowestRad < TumbleStudy.LeastSpanRad + SpareRad)
        {
            throw profile.Error(
                "stage.cable_max_rad",
                $"The cables leave {Math.Max(0, HighestRad - LowestRad):F2} rad to tumble in, "
                    + $"and a calibration needs more than {TumbleStudy.LeastSpanRad + SpareRad:F2}. Nothing has moved."
            );
        }

        double stepRad = (HighestRad - LowestRad) / (AngleCount - 1);
        int home = Math.Clamp((int)Math.Round(-LowestRad / stepRad), 0, AngleCount - 1);
        const int Dwells = 2 * (AngleCount - 1);
        anglesRad =
        [
            .. Enumerable
                .Range(home, Dwells)
                .Select(place => place % Dwells)
                .Select(place => LowestRad + (stepRad * Math.Min(place, Dwells - place))),
        ];

        double shortestS = FewestDwellSamples / profile.Flight.Accelerometer.SampleRateHz;
        dwellS = givenDwellS ?? Math.Max(UsualDwellS, shortestS);

        // A spare second keeps rounding from making the plan too tight to fly.
        double turnS = Math.Ceiling(FlightPlan.TurnTimeS(profile.Flight, stepRad)) + 1;
        periodS = Dwells * (dwellS + turnS);
        double longestS = (SequenceSettings.LongestPeriodS / Dwells) - turnS;
        if (dwellS < shortestS || dwellS > longestS)
            throw new InputException($"--dwell {dwellS}: this rig needs from {shortestS:G4} to {longestS:F0} s.");
    }

    public double LowestRad { get; }

    public double HighestRad { get; }

    public double DurationS => Rounds * periodS;

    /// <summary>The user's keys, with the tumble in place of their pattern.</summary>
    public ProfileEntries Over(ProfileEntries given)
    {
        var entries = new ProfileEntries(given.Drivers);
        entries.AddAll(given);
        void Set(string key, object value) => entries.Add(new ProfileEntry(key, value, "the tumble of calibrate"));
        Set("sequence.pattern", "custom");
        Set("sequence.period_s", periodS);
        Set("sequence.mask", "planned");
        Set("sequence.startup", "measure");
        Set("sequence.dwell_angles_deg", Array.ConvertAll(anglesRad, double.RadiansToDegrees));
        Set("sequence.dwell_durations_s", Array.ConvertAll(anglesRad, _ => dwellS));

        // To the demodulator on board, the very errors that are sought would look like glitches.
        Set("demodulation.find_glitches", false);
        Set("demodulation.method", "ls");
        return entries;
    }
}
