using System.Text.RegularExpressions;
using GapFlight.Hal.Linux;
using GapFlight.Science;

namespace GapFlight.Cli;

/// <summary>Words the advice of the rooms below, which know settings and no flags.</summary>
internal static partial class Flags
{
    private static readonly Dictionary<string, string> BySetting = new()
    {
        [Setting.Time] = "--time",
        [Setting.Angle] = "--angle",
        [Setting.Y] = "--y",
        [Setting.Z] = "--z",
        [Setting.Valid] = "--valid",
        [Setting.Temperature] = "--temperature",
        [Setting.Header] = "--header",
        [Setting.TimeUnit] = "--time-unit",
        [Setting.AngleUnit] = "--angle-unit",
        [Setting.Unit] = "--unit",
        [Setting.Positions] = "--positions",
        [Setting.RateHz] = "--rate",
        [Setting.DateOrder] = "--date-order",
        [Setting.From] = "--from",
        [Setting.To] = "--to",
        [Setting.KeepStamps] = "--keep-stamps",
        [Setting.SkipBackwards] = "--skip-backwards",
        [Setting.SkipDamaged] = "--skip-damaged",
        [Setting.AngleToleranceDeg] = "--angle-tolerance",
        [Setting.SettleS] = "--settle",
        [Setting.Schedule] = "--schedule",
        [Setting.ScheduleStartS] = "--schedule-start",
        [Setting.FirstAngleDeg] = "--first-angle",
        [Setting.SecondAngleDeg] = "--second-angle",
        [Setting.Reverse] = "--reverse",
        [Setting.RangeMps2] = "--range",
        [Setting.ApplyCalibration] = "--calibrate",
        [Setting.PeriodS] = "--period",
        [Setting.StartS] = "--start",
        [Setting.EveryS] = "--every",
        [Setting.Decimated] = "--decimated",
        [Setting.Model] = "--model",
        [Setting.Profile] = "--config",
        [Setting.Overrides] = "--set",
        [Setting.Folder] = "--out",
        [Setting.Resume] = "--resume",
        [Setting.Recover] = "--recover",
        [Setting.Realtime] = "--realtime",
        [Setting.Speed] = "--speed",
        [Setting.Link] = "--link",
        [Setting.Web] = "--web",
        [Setting.Home] = "--home",
        [Setting.Went] = "--went",
        [Setting.ForwardDeg] = "--forward-deg",
        [Setting.BackwardDeg] = "--backward-deg",
        [Setting.JogDeg] = "--jog-deg",
        [Setting.ByHand] = "--by-hand",
        [Setting.Untouched] = "--untouched",
        [Setting.Force] = "--force",
        [Setting.Restart] = "--restart",
    };

    public static string Of(string setting) => BySetting[setting];

    public static string Spell(string message) =>
        SettingName()
            .Replace(message, name => BySetting.GetValueOrDefault(name.Value, name.Value))
            .Replace(BackgroundStage.ReferenceAdvice, $"{BackgroundStage.ReferenceAdvice} --at-deg ANGLE");

    [GeneratedRegex("‹[A-Za-z0-9.]+›")]
    private static partial Regex SettingName();
}
