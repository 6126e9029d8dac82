namespace GapFlight.Science;

/// <summary>
/// What a message can ask the user to change, by the name that it has in the library. The command line puts its own
/// word in the place of each.
/// </summary>
internal static class Setting
{
    // How a table is read.
    public const string Time = "‹Time›";
    public const string Angle = "‹Angle›";
    public const string Y = "‹Y›";
    public const string Z = "‹Z›";
    public const string Valid = "‹Valid›";
    public const string Temperature = "‹Temperature›";
    public const string Header = "‹Header›";
    public const string TimeUnit = "‹TimeUnit›";
    public const string AngleUnit = "‹AngleUnit›";
    public const string Unit = "‹Unit›";
    public const string Positions = "‹Positions›";
    public const string RateHz = "‹RateHz›";
    public const string DateOrder = "‹DateOrder›";
    public const string From = "‹From›";
    public const string To = "‹To›";
    public const string KeepStamps = "‹KeepStamps›";
    public const string SkipBackwards = "‹SkipBackwards›";
    public const string SkipDamaged = "‹SkipDamaged›";

    // Its dwells and periods.
    public const string AngleToleranceDeg = "‹AngleToleranceDeg›";
    public const string SettleS = "‹SettleS›";
    public const string Schedule = "‹Schedule›";
    public const string ScheduleStartS = "‹ScheduleStartS›";
    public const string FirstAngleDeg = "‹FirstAngleDeg›";
    public const string SecondAngleDeg = "‹SecondAngleDeg›";
    public const string Reverse = "‹Reverse›";
    public const string RangeMps2 = "‹RangeMps2›";
    public const string ApplyCalibration = "‹ApplyCalibration›";
    public const string PeriodS = "‹periodS›";
    public const string StartS = "‹startS›";
    public const string EveryS = "‹everyS›";
    public const string Decimated = "‹decimated›";
    public const string Model = "‹demodulation.model›";

    // The profile.
    public const string Profile = "‹Profile›";
    public const string Overrides = "‹Overrides›";

    // A run.
    public const string Folder = "‹Folder›";
    public const string Resume = "‹Resume›";
    public const string Recover = "‹Recover›";
    public const string Realtime = "‹Realtime›";
    public const string Speed = "‹Speed›";
    public const string Link = "‹Link›";
    public const string Web = "‹Web›";

    // The owner's answers in commissioning.
    public const string Home = "‹Home›";
    public const string Went = "‹Went›";
    public const string ForwardDeg = "‹ForwardDeg›";
    public const string BackwardDeg = "‹BackwardDeg›";
    public const string JogDeg = "‹JogDeg›";
    public const string ByHand = "‹ByHand›";
    public const string Untouched = "‹Untouched›";
    public const string Force = "‹Force›";
    public const string Restart = "‹Restart›";
}
