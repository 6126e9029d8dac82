using System.Globalization;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Hil.Commissioning;

/// <summary>
/// What only the owner can know: home, the sense and the cable limits. No move here is longer than a jog.
/// </summary>
internal sealed class Orientation(Stand stand, Owner owner)
{
    public const string ForwardKey = "stage.cable_max_rad";
    public const string BackwardKey = "stage.cable_min_rad";

    public const string HomeQuestion =
        "Does the stage stand at home? There any lock closes, and the cables allow 190° forward, which is from the "
        + "sensor's y axis towards its z axis, and 10° backward.";

    private const double LongestJogDeg = 5;

    // Enough to see, and well inside the 10° that home has on either side.
    private const double ShownDeg = 3;

    // Nearer to home than this, nobody can tell the side. Further, the short way round may not be the way it went.
    private const double LeastShownDeg = 1;
    private const double MostShownDeg = 90;

    // Gravity across the axis shows the sense if it is far above any bias, and turns by about as much as the stage.
    private const double LeastGravityMps2 = 2;
    private const double GravityTurnShare = 0.3;

    // A stage that was shown a limit stands at it, give or take its probe and the encoder's noise.
    private const double AtLimitRad = 5e-3;

    private const string OrJog =
        $" To nudge it by up to 5° first, use {Setting.JogDeg} DEGREES, or at a terminal: jog DEGREES.";

    /// <summary>Called whenever the owner should look at the stage.</summary>
    public required Action Witness { get; init; }

    private Progress Progress => stand.Progress;

    /// <summary>Returns once all are known and the stage stands within its limits.</summary>
    public void Establish(Action save)
    {
        RemarkOnRepeats();
        if (owner[Setting.JogDeg] is { } jog)
            Jog(jog);
        Settle(() => Progress.HomeRawRad is not null, AskHome, save);
        stand.Probe();
        Settle(() => Progress.Sense is not null, AskSense, save);
        Settle(() => HasLimit(ForwardKey, Setting.ForwardDeg), () => AskLimit(1), save);
        Settle(() => HasLimit(BackwardKey, Setting.BackwardDeg), () => AskLimit(-1), save);
        double angleRad = ReadAngleRad();
        if (angleRad > Progress[ForwardKey] + AtLimitRad || angleRad < Progress[BackwardKey] - AtLimitRad)
        {
            throw new InputException(
                $"The stage stands at {Degrees(angleRad)}, outside its cable limits. Turn it back by hand and add "
                    + $"{Setting.ByHand}, or correct {Setting.ForwardDeg} or {Setting.BackwardDeg}."
            );
        }
    }

    private static string Degrees(double angleRad) => $"{double.RadiansToDegrees(angleRad):F1}°";

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>At a terminal a poor answer is asked for again.</summary>
    private void Settle(Func<bool> isKnown, Action ask, Action save)
    {
        while (!isKnown())
        {
            try
            {
                ask();
                save();
            }
            catch (InputException mistake) when (owner.IsPresent)
            {
                owner.Tell(mistake.Message);
            }
        }
    }

    /// <summary>A command that is repeated with one more setting must not move home to where a jog has led.</summary>
    private void RemarkOnRepeats()
    {
        if (Progress.HomeRawRad is not null && owner.Disregard(Setting.Home))
            owner.Tell($"Home is set already, and stays. Only {Setting.Restart} sets it anew.");
        if (Progress.Sense is null || owner[Setting.Went] is not { } went)
            return;
        if (!Progress.SenseOrigin.Contains($"went {went}", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{Setting.Went} {went}: earlier {Progress.SenseOrigin}. To mend that, use {Setting.Restart}."
            );
        }
    }

    private bool HasLimit(string key, string setting) => Progress[key] is not null && owner[setting] is null or "here";

    /// <summary>Null if the owner asked for a jog in place of an answer.</summary>
    private string? AskOrJog(string setting, string question, string form)
    {
        if (owner[setting] is null)
            Witness();
        string answer = owner.Ask(setting, question + OrJog, form);
        if (!answer.StartsWith("jog ", StringComparison.Ordinal))
            return answer;
        Jog(answer["jog ".Length..]);
        return null;
    }

    private void Jog(string degrees)
    {
        if (Number(degrees) is not { } byDeg || Math.Abs(byDeg) > LongestJogDeg)
        {
            throw new InputException(
                $"{Setting.JogDeg} {degrees}: a jog is from -{LongestJogDeg} to {LongestJogDeg} degrees."
            );
        }

        double byRad = double.DegreesToRadians(byDeg);
        if (Progress.Sense is not null)
        {
            double toRad = ReadAngleRad() + byRad;
            bool passesLimit = byRad > 0 ? toRad > Progress[ForwardKey] : toRad < Progress[BackwardKey];
            if (passesLimit)
            {
                throw new InputException(
                    $"{Setting.JogDeg} {degrees}: that would pass the cable limit which you gave."
                );
            }
        }

        stand.Jog((Progress.Sense ?? 1) * byRad);
        owner.Tell(Progress.Sense is null ? $"Jogged by {byDeg}°." : $"The stage stands at {Degrees(ReadAngleRad())}.");
    }

    private void AskHome()
    {
        if (AskOrJog(Setting.Home, HomeQuestion, Owner.Yes) is not { } answer)
            return;
        if (answer is not (Owner.Yes or "y"))
            throw new InputException("Then turn it there, by hand or by jogs.");
        Progress.HomeRawRad = stand.ReadRawRad();
        owner.Tell("Home is set.");
    }

    private void AskSense()
    {
        bool byHand = owner[Setting.ByHand] is not null;
        if (Math.Abs(stand.ReadOffHomeRad()) < double.DegreesToRadians(LeastShownDeg))
        {
            // A guess would mirror the cable limits.
            if (owner.Disregard(Setting.Went))
                owner.Tell($"{Setting.Went} is not used, since the stage had not left home.");
            if (!byHand)
                stand.Jog(Math.Sign(Progress.RawStepRad!.Value) * double.DegreesToRadians(ShownDeg));
        }

        string lead = byHand
            ? "Turn the stage by hand a few degrees from home, if you have not yet."
            : $"The stage now stands {Degrees(Math.Abs(stand.ReadOffHomeRad()))} from home.";
        string question = $"{lead} Did it go from the sensor's y axis towards its z axis, or the other way?";
        if (AskOrJog(Setting.Went, question, "y-to-z or z-to-y") is not { } went)
            return;
        if (went is not ("y-to-z" or "z-to-y"))
            throw new InputException($"{Setting.Went} {went}: say y-to-z or z-to-y.");
        double offRad = stand.ReadOffHomeRad();
        if (Math.Abs(double.RadiansToDegrees(offRad)) is < LeastShownDeg or > MostShownDeg)
        {
            throw new InputException(
                $"{Setting.Went}: the stage stands {Degrees(Math.Abs(offRad))} from home. "
                    + $"Only {LeastShownDeg}° to {MostShownDeg}° show a direction."
            );
        }

        int sense = Math.Sign(offRad) * (went == "y-to-z" ? 1 : -1);
        int? byGravity = SenseByGravity(offRad);
        if (byGravity == -sense)
        {
            throw new InputException(
                $"{Setting.Went} {went}: gravity shows that the sensor turned the other way. Look at its axes again. "
                    + "If you are right, one of them is wired or named the wrong way round."
            );
        }

        Progress.Sense = sense;
        Progress.SenseOrigin =
            $"you saw that a short turn went {went}{(byGravity is null ? "" : ", and gravity agrees")}";
        owner.Tell($"The sense is set: {Progress.SenseOrigin}.");
    }

    /// <summary>Null if too little gravity lies across the axis. The stage ends where it began.</summary>
    private int? SenseByGravity(double offRad)
    {
        (double y, double z) = stand.ReadAcceleration();
        if (double.Hypot(y, z) < LeastGravityMps2)
            return null;

        // Towards home, where there is room. A sensor that turns from y towards z sees gravity turn the other way.
        double byRad = -Math.Sign(offRad) * double.DegreesToRadians(ShownDeg);
        stand.Jog(byRad);
        (double laterY, double laterZ) = stand.ReadAcceleration();
        stand.Jog(-byRad);
        double sense = -Angles.Wrap(Math.Atan2(laterZ, laterY) - Math.Atan2(z, y)) / byRad;
        return Math.Abs(Math.Abs(sense) - 1) < GravityTurnShare ? Math.Sign(sense) : null;
    }

    private void AskLimit(int way)
    {
        string setting = way > 0 ? Setting.ForwardDeg : Setting.BackwardDeg;
        string question =
            $"How many degrees from home do the cables allow {(way > 0 ? "forward, from y to z" : "backward")}? "
            + "You may also turn the stage to that limit, and say here.";
        if (AskOrJog(setting, question, "DEGREES or here") is not { } answer)
            return;
        double limitRad =
            answer == "here"
                ? FramedRig.WithinTurn(way * Progress.Sense!.Value * stand.ReadOffHomeRad())
                : double.DegreesToRadians(
                    Number(answer)
                        ?? throw new InputException($"{setting} {answer}: give a number of degrees, or here.")
                );
        double leastRad = (way > 0 ? Math.PI : 0) + StageSettings.CableMarginRad;
        double otherRad =
            way > 0 ? -Progress[BackwardKey] ?? StageSettings.CableMarginRad : Progress[ForwardKey]!.Value;

        // The encoder counts one turn, so the two limits must leave a gap between them.
        double mostRad = Math.Tau - otherRad - (2 * AtLimitRad);
        if (limitRad <= leastRad || limitRad > mostRad)
        {
            throw new InputException(
                $"{setting} {answer}: {Degrees(limitRad)} is not between {Degrees(leastRad)} and {Degrees(mostRad)}. "
                    + "A flip needs that much room, and both limits together must stay under a turn."
            );
        }

        // Rounded inwards, to what a profile shows.
        double valueRad = way * Math.Floor(limitRad * 1e4) / 1e4;
        string key = way > 0 ? ForwardKey : BackwardKey;
        if (Progress[key] == valueRad)
            return;
        string origin = $"you {(answer == "here" ? "showed" : "gave")} {Degrees(limitRad)}";
        Progress.Values[key] = new Found(valueRad, origin);

        // Bursts are shorter near a limit, so flips take another time.
        Progress.Values.Remove(Survey.ApproachKey);
        owner.Tell($"The {(way > 0 ? "forward" : "backward")} limit is set: {origin}.");
    }

    /// <summary>
    /// In the final frame. Until both limits are known, the stage is taken to be within the usual ones.
    /// </summary>
    private double ReadAngleRad()
    {
        double middleRad = ((Progress[ForwardKey] + Progress[BackwardKey]) / 2) ?? (Math.PI / 2);
        return middleRad + Angles.Wrap((Progress.Sense!.Value * stand.ReadOffHomeRad()) - middleRad);
    }
}
