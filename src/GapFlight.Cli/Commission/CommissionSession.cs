using GapFlight.Cli.Output;
using GapFlight.Flight;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Latching;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Hil.Acceptance;
using GapFlight.Hil.Commissioning;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Cli.Commission;

/// <param name="Given">The base profile. Null if the owner has named none.</param>
/// <param name="Answers">By setting.</param>
/// <param name="Restart">Whether to forget what earlier calls found.</param>
/// <param name="Recover">Whether a person has looked at a rig that was left in safe mode.</param>
internal sealed record CommissionRequest(
    ProfileEntries? Given,
    string OutPath,
    Dictionary<string, string> Answers,
    bool Restart,
    bool Recover
);

/// <summary>Leads from a base profile to one that flies, over as many calls as the owner needs.</summary>
internal sealed class CommissionSession(CommissionRequest request, Terminal terminal)
{
    private readonly ProgressFile file = new(request.OutPath);
    private readonly Board board = new();
    private bool isKept;

    public CommissionedProfile Run()
    {
        using var stop = new StopSignals();
        Func<string?>? readLine = terminal.In is { } input ? () => ReadLine(input, stop.Token) : null;
        var owner = new Owner(request.Answers, Tell, readLine);
        try
        {
            return Run(owner, stop.Token);
        }
        catch (UnansweredException open)
        {
            throw new InputException(open.Message + Kept());
        }
        catch (ProcedureEndedException ended)
        {
            string advice = stop.Token.IsCancellationRequested
                ? ""
                : " Look at the cables. If they have stopped the stage, a limit or the sense is wrong: use --restart.";
            throw new DeviceException(ended.Message + advice + Kept());
        }
    }

    private void Tell(string text)
    {
        terminal.Error.WriteLine(Flags.Spell(text));
        terminal.Error.Flush();
    }

    /// <summary>Null at the end of the input, or on Ctrl-C, which a read does not notice.</summary>
    private static string? ReadLine(TextReader input, CancellationToken stop)
    {
        try
        {
            return Task.Run(input.ReadLine, stop).WaitAsync(stop).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static StageAsLeft? ModelAsLeft(Profile profile, Progress progress)
    {
        SimStageSettings stage = profile.Sim.Stage;
        double angleRad = Math.Clamp(
            stage.InitialAngleRad + progress.ModelTravelRad,
            stage.CableMinRad,
            stage.CableMaxRad
        );
        return progress.RawStepRad is null ? null : new StageAsLeft(angleRad, Locked: false);
    }

    private string Kept() => isKept ? $" The progress is kept in {file.FilePath}." : "";

    private CommissionedProfile Run(Owner owner, CancellationToken stop)
    {
        ProfileEntries given = request.Given ?? throw NoBase();
        RequireSoundRequest(owner);
        var basis = new Profile(given);
        var keys = new FrameKeys(basis);
        Dictionary<string, Found> values = [];
        if (basis.Rig.Hal == HalKind.Linux)
        {
            owner.Tell(board.Describe());
            if (board.EncoderBus(basis) is var (key, bus))
                values[key] = bus;
        }

        Profile profile = CommissionedProfile.Over(given, new(values.Concat(keys.Raw())));
        profile.RequireSoundWiring();
        Progress progress = request.Restart ? new Progress() : file.Read();
        using var rig = new OpenRig(profile, realtime: false, clockStartS: 0, ModelAsLeft(profile, progress));
        string? warning = RequireLeaveToMove(profile);
        var resumption = new Resumption(rig, progress, owner);
        Rig devices = resumption.RequireDevices();
        profile.Require(Instrument.CheckRates(profile.Flight, devices.Accelerometer.RateHz));
        resumption.RequireSameHardware(
            profile,
            profile.Rig.Hal == HalKind.Linux ? board.Model : profile.Rig.Describe()
        );
        if (progress.HomeRawRad is null)
            ShowDevices(rig, owner);
        var stand = new Stand(devices, profile.Flight, profile.Hil, progress, stop);
        resumption.RequireSameAngle(stand.ReadRawRad());

        void Save()
        {
            progress.SeenRawRad = stand.ReadRawRad();
            progress.ModelTravelRad = rig.Model?.Stage.AngleRad - profile.Sim.Stage.InitialAngleRad ?? 0;
            file.Write(progress);
            isKept = true;
        }

        // This also shows that the folder can be written, before anything moves.
        Save();
        var survey = new Survey(stand, owner) { SensorIsSimulated = profile.Rig.SensorIsSimulated };
        try
        {
            new Orientation(stand, owner) { Witness = () => Witness(rig, owner) }.Establish(Save);
            keys.RequireKeysFor(progress);
            resumption.AnchorHome(stand, survey);
            survey.Run(Save);
        }
        finally
        {
            devices.Drive.Stop();
            if (rig.Model is { Stage.CableStrained: true })
                terminal.Warn("The modelled stage ran into its cables.");
            SaveIfPossible(Save);
        }

        double speedRadPerS = survey.Settings.Stage.NominalSpeedRadPerS();
        var measured = progress.Values.Concat(survey.NoiseKeys);
        foreach ((string key, Found found) in measured.Concat(keys.Final(progress, rig.CountsPerTurn, speedRadPerS)))
            values[key] = found;

        var result = new CommissionedProfile(request.OutPath, given, values) { Warning = warning };
        RequireLeaveToWrite(owner);
        result.Save();
        File.Delete(file.FilePath);
        return result;
    }

    /// <summary>The fault that ended the work is the one to show.</summary>
    private void SaveIfPossible(Action save)
    {
        try
        {
            save();
        }
        catch (IOException problem)
        {
            terminal.Warn($"The stage's last angle could not be noted. {problem.Message}");
        }
    }

    private static void ShowDevices(OpenRig rig, Owner owner)
    {
        foreach (Finding finding in rig.Findings)
        {
            string? ofStage = finding.Device == "encoder" ? rig.Stage?.Identity : null;
            owner.Tell($"{finding.Device,-15}{ofStage ?? finding.Text}.");
        }
    }

    /// <summary>Nobody can watch a modelled stage, so a rehearsal says what its owner would see.</summary>
    private static void Witness(OpenRig rig, Owner owner)
    {
        if (rig.Model is not { } model)
            return;

        // Adding zero turns a rounded -0 into 0.
        double angleDeg = Math.Round(double.RadiansToDegrees(model.Stage.AngleRad), 1) + 0.0;
        owner.Tell($"Seen from outside, the modelled stage is at {angleDeg:F1}°, where y-to-z counts up.");
    }

    private InputException NoBase() =>
        new(
            $"--config is needed: name the profile whose wiring your bench has, such as "
                + string.Join(
                    ", ",
                    ShippedProfiles.Names.Where(name => name.StartsWith("pi-", StringComparison.Ordinal))
                )
                + $". {board.Describe()}"
        );

    private void RequireSoundRequest(Owner owner)
    {
        OutputFile.RefuseToOverwrite("--out", request.OutPath);
        if (Directory.Exists(request.OutPath) || Path.GetDirectoryName(Path.GetFullPath(request.OutPath)) == "/dev")
            throw new InputException($"--out {request.OutPath}: name a file, beside which the progress can be kept.");
        bool namesPlace = owner[Setting.Home] is not null || owner[Setting.Went] is not null;
        bool showsLimit = owner[Setting.ForwardDeg] == "here" || owner[Setting.BackwardDeg] == "here";
        if (owner[Setting.JogDeg] is not null && (namesPlace || showsLimit))
        {
            throw new InputException(
                $"{Setting.JogDeg} goes alone: look at the stage after the jog, and answer in the next call."
            );
        }

        RequireLeaveToWrite(owner);
    }

    private void RequireLeaveToWrite(Owner owner)
    {
        if (File.Exists(request.OutPath))
        {
            owner.Confirm(
                Setting.Force,
                $"{request.OutPath} exists. Replace it, and keep a copy?",
                "If not, give another --out."
            );
        }
    }

    /// <returns>A warning, if the latches will still hold the rig afterwards.</returns>
    private string? RequireLeaveToMove(Profile profile)
    {
        Latches latches = new LatchPlaces(profile.Rig, null).Read()?.Latches ?? default;
        if (latches.BeforeJump is not null)
        {
            string advice = FaultTable.Rule(EventId.EncoderJump).Advice;
            throw new DeviceException($"The encoder had jumped when this rig last ran, so nothing has moved. {advice}");
        }

        if (!latches.WaitsForCommand)
            return null;
        string held = $"The rig was left in safe mode, because {SafeStatus.CauseText(latches.Fault)}.";
        return request.Recover
            ? $"{held} It stays so until you start run with --recover."
            : throw new DeviceException($"{held} Once you have looked at the rig, add --recover. Nothing has moved.");
    }
}
