using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Host.Rigs;

/// <summary>
/// Whether the stage may be moved from where it stands. The devices may all be well, and yet it may not.
/// </summary>
internal static class StageChecks
{
    public static string ZeroKey(Profile profile) => $"{EncoderSection(profile)}.zero_count";

    public static string ZeroAdvice(Profile profile) =>
        "It has never been set, so the angle and the cable limits mean nothing yet. Run gapflight commission. "
        + "Or turn the stage to home by hand, "
        + "and enter the count that gapflight doctor then shows for the encoder. "
        + $"If home really is at count 0, set {EncoderSection(profile)}.zero_confirmed = true";

    /// <summary>An owner may also have put the zero into the calibration.</summary>
    public static bool ZeroIsUnset(Profile profile) =>
        profile.Rig.Hal == HalKind.Linux
        && profile.Bench.For(Role.Encoder)?.Declared is { ZeroIsUnset: true }
        && profile.Flight.Calibration.EncoderOffsetRad == 0;

    public static IEnumerable<Finding> Of(Profile profile, Rig? devices, Latches? latches)
    {
        if (ZeroIsUnset(profile))
            yield return new Finding("zero", false, $"{ZeroKey(profile)} is 0. {ZeroAdvice(profile)}");
        if (devices is not null && OfAngle(profile.Flight, devices.Encoder, latches?.BeforeJump) is { } angle)
            yield return angle;
        if (latches is { Wear: { Moves: > 0 } wear })
            yield return OfWear(wear, profile.Flight.Stage.RatedTurns);
        if (latches is { WaitsForCommand: true } held)
        {
            string cure = $"Once you have looked at the rig, add {Setting.Recover} to run or hil";
            yield return new Finding(
                "latches",
                false,
                $"the rig was left in safe mode, because {SafeStatus.CauseText(held.Fault)}. {cure}"
            );
        }
    }

    private static string? EncoderSection(Profile profile) => profile.Bench.For(Role.Encoder)?.Driver.Section;

    private static Finding OfWear(Wear wear, double ratedTurns)
    {
        string used = $"{wear.Turns:N0} turns and {wear.Moves:N0} moves so far";
        if (ratedTurns == 0)
            return new Finding("wear", true, used);
        used += $", of a rated {ratedTurns:N0} turns";
        return wear.IsNear(ratedTurns)
            ? new Finding("wear", false, $"{used}. Fit a new stage, and add those turns to stage.rated_turns")
            : new Finding("wear", true, used);
    }

    private static Finding? OfAngle(FlightSettings settings, IEncoder encoder, TrustedAngle? beforeJump)
    {
        var angle = new AngleTracker(encoder, settings, beforeJump);
        angle.Read(0, driven: false);
        if (angle.Status == EncoderStatus.Error)
            return null;
        if (angle.Jumped)
        {
            string advice = FaultTable.Rule(EventId.EncoderJump).Advice;
            return new Finding("angle", false, $"the encoder has jumped from {angle.AngleRad:F4} rad. {advice}");
        }

        StageSettings stage = settings.Stage;

        // Adding zero turns a rounded -0 into 0.
        double shownRad = Math.Round(angle.AngleRad, 4) + 0.0;
        string where = $"the stage is at {shownRad:F4} rad ({double.RadiansToDegrees(shownRad):F2}°)";
        string limits = $"its cable limits of {stage.CableMinRad} to {stage.CableMaxRad} rad";
        return stage.RoomRad(angle.AngleRad) >= 0
            ? new Finding("angle", true, $"{where}, inside {limits}")
            : new Finding("angle", false, $"{where}, outside {limits}. {FaultTable.OutsideLimitsAdvice}");
    }
}
