using GapFlight.Cli.Run;
using GapFlight.Host.Flying;
using GapFlight.Host.Profiles;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Calibrate;

/// <summary>Tumbles a rig as an ordinary run of the flight program, so that every guard of a run holds.</summary>
internal static class TumbleFlight
{
    // The last sample may end a little before the run does.
    private const double WholeShare = 0.999;

    /// <exception cref="IOException">The tumble was not flown to its end.</exception>
    public static void Fly(RunRequest request, double gravityMps2, double? dwellS, Terminal terminal)
    {
        var profile = new Profile(request.Entries);
        double rangeMps2 = profile.Flight.Accelerometer.RangeMps2;
        if (rangeMps2 <= gravityMps2)
        {
            throw profile.Error(
                "accelerometer.range_mps2",
                $"A sensor with a range of {rangeMps2} m/s² cannot tumble under {gravityMps2} m/s². Nothing has moved."
            );
        }

        var plan = new TumblePlan(profile, dwellS);
        RunRequest tumble = request with { Entries = plan.Over(request.Entries), DurationS = plan.DurationS };
        using var session = new RunSession(tumble, terminal)
        {
            TumbleNotice =
                $"Tumbling between {plan.LowestRad:F2} and {plan.HighestRad:F2} rad "
                + $"for {Durations.Format(plan.DurationS)}. The run is in {request.Folder}",
        };
        FlightOutcome outcome = session.Fly().Outcome;
        if (outcome.Failure is null && outcome.FlownS >= WholeShare * plan.DurationS)
            return;
        throw new IOException(
            $"{outcome.Failure ?? "The tumble was interrupted, and the drive is off."} "
                + $"To fit what was recorded, run gapflight calibrate {request.Folder} --gravity {gravityMps2}"
        );
    }
}
