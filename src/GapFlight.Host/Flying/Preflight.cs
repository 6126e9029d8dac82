using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Host.Latching;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>A checked plan, with its rig and its folder held by this process. Nothing has moved yet.</summary>
internal sealed class Preflight : IDisposable
{
    private const double FreeRunningDurationS = 3 * 3600;

    public Preflight(RunRequest request)
    {
        Request = request;
        Plan = new RunPlan(request);
        RefuseSpeedOnRealClock();
        Script = request.CommandFile is { } path ? new(path, Plan.Start.RecordFromS) : null;
        Script?.RequireFlyable(Plan.Profile.Flight);
        var places = new LatchPlaces(Plan.Profile.Rig, request.Folder);
        Rig = new OpenRig(Plan.Profile, request.Realtime, Plan.ClockStartS, StageAsLeft.Of(Plan, places));
        IsPaced = Rig.FollowsRealTime || request.Speed is not null;
        try
        {
            RefuseDatesWithNoCalendar();
            RequireFitToMove();
            Folder = new RunFolder(request.Folder, request.Resume);
            Latches = new SessionLatches(places, Plan, request);
        }
        catch
        {
            Dispose();
            throw;
        }

        bool resumes = Plan.Start.Outage is not null;
        Schedule = new(new ScheduleFile(places.SchedulePath), Latches.AtStart, Script, resumes, DateOffsetS());
        DurationS = request.DurationS ?? (IsPaced ? null : FreeRunningDurationS);
        if (Rig.Model is { } model && !Plan.Profile.HasOwnDevices)
            Truth = new TruthRecorder(model, Plan.Settings.Calibration, Plan.Start.Grid);
    }

    public RunRequest Request { get; }

    public RunPlan Plan { get; }

    public CommandFile? Script { get; }

    public SessionSchedule Schedule { get; }

    public OpenRig Rig { get; }

    public RunFolder Folder { get; }

    public SessionLatches Latches { get; }

    /// <summary>Null unless a model knows what the devices should have measured.</summary>
    public TruthRecorder? Truth { get; }

    /// <summary>Whether the run is slow enough for somebody to watch it.</summary>
    public bool IsPaced { get; }

    /// <summary>Null for a run that goes on until it is stopped.</summary>
    public double? DurationS { get; }

    /// <summary>Whether the records are labelled with dates.</summary>
    public bool HasDates => Rig.FollowsRealTime || GivenOffsetS is not null;

    private double? GivenOffsetS => Rig.FollowsRealTime ? null : Plan.Profile.SimClock.StartUnixS;

    /// <summary>Unix time minus run time: by the computer's date, unless a virtual clock was given one.</summary>
    public double DateOffsetS() =>
        GivenOffsetS ?? (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds - Rig.Clock.NowS();

    public IEnumerable<string> Warnings()
    {
        if (Plan.Loss is { } loss)
            yield return loss.Text;
        foreach (Finding finding in Rig.Findings.Where(finding => !finding.Good))
            yield return $"{finding.Device}: {finding.Text}.";

        foreach (string caution in Plan.Profile.Cautions())
            yield return caution;

        double periodS = Plan.Settings.Sequence.PeriodS;
        double lastPeriodS = Plan.Start.RecordFromS + (DurationS ?? double.PositiveInfinity) - periodS;
        if (Rig.Model?.Settings.SignalTable is { } table && (lastPeriodS > table.EndS || table.StartS > periodS))
        {
            yield return $"sim.signal.file covers run times from {table.StartS} to {table.EndS} s. "
                + "Outside them its end values are held.";
        }

        if (Rig.Model?.Settings.NoiseRecording is { } noise && lastPeriodS > noise.EndS - noise.StartS)
        {
            yield return $"sim.accelerometer.noise_file lasts {noise.EndS - noise.StartS} s. "
                + "From there the noise repeats, and means stop improving.";
        }

        foreach (string warning in Latches.Warnings.Concat(Schedule.Warnings).Concat(Plan.Profile.IdleKeys()))
            yield return warning;
    }

    public void Dispose()
    {
        Latches?.Dispose();
        Folder?.Dispose();
        Rig.Dispose();
    }

    private void RefuseSpeedOnRealClock()
    {
        bool realClock = Request.Realtime || Plan.Profile.Rig.Hal == HalKind.Linux;
        if (realClock && Request.Speed is not null)
        {
            throw new InputException(
                $"{Setting.Speed} paces a virtual clock, so it goes neither with {Setting.Realtime} "
                    + "nor with a Linux rig."
            );
        }
    }

    private void RefuseDatesWithNoCalendar()
    {
        if (!IsPaced && !HasDates && Script?.Entries.FirstOrDefault(entry => !entry.ByRunTime) is { } dated)
            throw Script.Mistake(dated, $"a virtual clock has no dates. Set sim.start_utc, or add {Setting.Realtime}");
    }

    private void RequireFitToMove()
    {
        Rig devices = Rig.RequireDevices();
        Profile profile = Plan.Profile;
        if (StageChecks.ZeroIsUnset(profile))
            throw profile.Error(StageChecks.ZeroKey(profile), $"{StageChecks.ZeroAdvice(profile)}. Nothing has moved.");
        profile.Require(Instrument.CheckRates(Plan.Settings, devices.Accelerometer.RateHz));
    }
}
