using System.Text.RegularExpressions;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hil.Acceptance;
using GapFlight.Hil.Commissioning;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;
using GapFlight.Science.Numerics;

namespace GapFlight.Cli.Commission;

/// <summary>
/// Makes sure that what earlier calls found still holds, and gives a stage that lacks one its reference.
/// </summary>
internal sealed partial class Resumption(OpenRig rig, Progress progress, Owner owner)
{
    // More than a stage creeps or a lock shifts it, and less than a hand turns it.
    private const double MovedRad = 0.01;
    private const double ReadyWithinS = 10;
    private const long PollNs = 10_000_000;

    private static readonly Role[] MeasuringRoles = [Role.Accelerometer, Role.Encoder, Role.Drive];

    /// <summary>
    /// Returns the devices once all are ready. After a power-up some stages need a person's word first.
    /// </summary>
    public Rig RequireDevices()
    {
        if (progress is { Provisional: true, HomeRawRad: not null })
        {
            owner.Confirm(
                Setting.Untouched,
                "This stage has no reference yet, so a turn by hand would go unseen. Is it as the last call left it?",
                "If not, begin again with --restart."
            );
        }

        bool othersAreWell = rig.Findings.All(finding => finding.Good || finding.Device is "encoder" or "thermometer");
        if (rig is not { Devices: { } devices, Stage: { IsReferenced: false } stage } || !othersAreWell)
            return rig.RequireDevices();
        if (progress.HomeRawRad is null)
            owner.Confirm(Setting.Home, Orientation.HomeQuestion, "If not, turn it there by hand.");
        else if (!progress.Provisional)
            throw new DeviceException($"The stage has no angle: {stage.Problem}. Or begin again with --restart.");

        stage.Assume(progress.HomeRawRad is null ? 0 : progress.SeenRawRad!.Value);
        WaitUntilReady(stage);
        progress.Provisional |= !stage.IsReferenced;
        return devices;
    }

    public void RequireSameHardware(Profile profile, string board)
    {
        Dictionary<string, string> now = new() { ["computer"] = board };
        foreach (Role role in profile.Rig.Hal == HalKind.Sim ? [] : MeasuringRoles)
        {
            string name = Names.Of(role);
            Finding? finding = rig.Findings.FirstOrDefault(finding => finding.Device == name);
            string? identity = role == Role.Accelerometer ? finding?.Text : rig.Stage?.Identity ?? finding?.Text;
            now[name] = PassingDetail().Replace(identity ?? "", "");

            // A simulated sensor has no section.
            string sectionName = profile.Bench.For(role)!.Driver.Section;
            if (profile.Sections.FirstOrDefault(part => part.Name == sectionName) is not { } section)
                continue;
            foreach (ProfileKey key in section.Keys.Where(key => key.ChangesSamples || role == Role.Drive))
                now[key.FullName] = key.TomlOf(section.Settings);
        }

        now["stage.step_rate_hz"] = ProfileKey.Number(profile.Flight.Stage.StepRateHz);
        bool hasFindings = progress.HomeRawRad is not null || progress.RawStepRad is not null;
        foreach ((string part, string before) in hasFindings ? progress.Hardware : [])
        {
            if (now.TryGetValue(part, out string? text) && text != before)
            {
                throw new InputException(
                    $"The rig has changed since the last call: {part} was {before}, and is now {text}. "
                        + "Change it back, or begin again with --restart."
                );
            }
        }

        foreach ((string part, string text) in now)
            progress.Hardware[part] = text;
    }

    /// <summary>An encoder that has slipped on its shaft looks like a stage that was turned.</summary>
    public void RequireSameAngle(double rawRad)
    {
        if (progress.HomeRawRad is null)
            return;
        double movedRad = Angles.Wrap(rawRad - progress.SeenRawRad!.Value);
        if (progress.Provisional)
        {
            progress.HomeRawRad += movedRad;
        }
        else if (Math.Abs(movedRad) > MovedRad)
        {
            owner.Confirm(
                Setting.ByHand,
                $"The angle has changed by {Math.Abs(double.RadiansToDegrees(movedRad)):F1}° since it was last noted. "
                    + "Did the stage itself turn, by hand or in a call that was killed?",
                "If the encoder may have shifted, home is lost: begin again with --restart."
            );
        }
    }

    /// <summary>Finds the reference mark within the cable limits, and ties home to it.</summary>
    public void AnchorHome(Stand stand, Survey survey)
    {
        if (!progress.Provisional || rig.Stage is not { } stage)
            return;
        owner.Tell("Looking for the stage's reference mark.");
        MarkSearch.Run(survey.AtHome(), stage, 0);
        double statedRad = stand.ReadRawRad();
        stage.Reset();
        WaitUntilReady(stage);
        progress.HomeRawRad += stand.ReadRawRad() - statedRad;
        progress.Provisional = false;
    }

    [GeneratedRegex(@",? at count \d+|, but .*")]
    private static partial Regex PassingDetail();

    private void WaitUntilReady(BackgroundStage stage)
    {
        double untilS = rig.Clock.NowS() + ReadyWithinS;
        while (stage.Poll() == DriveState.Busy && rig.Clock.NowS() < untilS)
            rig.Clock.SleepUntil(rig.Clock.NowNs + PollNs);
        if (stage.Poll() != DriveState.Idle)
            throw new DeviceException($"The stage is not ready: {stage.Problem ?? "it did not answer in time"}.");
    }
}
