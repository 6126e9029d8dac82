using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>
/// The checked profile of a run and where in time it starts, worked out before anything is opened or moved.
/// </summary>
internal sealed class RunPlan
{
    private readonly List<(EventId Id, double Value, string? Detail)> notices = [];

    public RunPlan(RunRequest request)
    {
        if (request.Resume && DamagedRun.Find(request) is { } damaged)
        {
            // Without a profile of its own, the new run could not know what rig this is.
            if (!request.Unattended || !request.HasConfig)
                throw damaged.Refusal();
            _ = new Profile(request.Entries);
            SetAsideAs = damaged.SetAside();
            notices.Add((EventId.RunSetAside, 0, $"{damaged.Damage} It is now in {SetAsideAs}"));
        }

        bool resumes = request.Resume && File.Exists(Path.Combine(request.Folder, RunSchema.FileName));
        using RunReader? earlier = resumes ? new RunReader(request.Folder) : null;
        Profile = Resolve(request, earlier, request.Entries);
        SavedParameters = new ParameterFile(
            Profile.Rig.ParameterFile is { Length: > 0 } named
                ? named
                : Path.Combine(request.Folder, ParameterFile.NameInRun)
        );
        Profile = WithSavedParameters(request, earlier) ?? Flyable(Profile);
        Profile.RequireSoundWiring();
        Settings = Profile.Flight;
        Start = new RunStart(new PeriodGrid(0, Settings.Sequence.PeriodS));
        if (earlier is null)
            return;

        Loss = earlier.Loss;
        Profile first = Profile.Of(earlier, new ProfileEntries(request.Entries.Drivers));
        RefuseChanges(first, request.Folder);
        Settings = ParametersInForce(first, earlier);
        LastSample = earlier.LastSample();
        double lastS = LastSample?.TimeS ?? 0;
        double unixNowS = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

        // A date that was given to a virtual clock says nothing of how long the computer waited.
        (double TimeS, double UtcOffsetS)? lastClock = earlier.LastClock();
        if (lastClock?.UtcOffsetS == first.SimClock.StartUnixS)
            lastClock = null;
        var clock = ResumeClock.Of(lastClock, earlier.LargestUtcOffsetS, lastS, unixNowS);
        if (clock.Doubt is var (doubt, offS))
            notices.Add((doubt, offS, null));
        Outage outage = clock.OutageOf(earlier.Grids().LastOrDefault(Start.Grid), LastSample?.TimeS, Settings);
        Start = new RunStart(outage.NextGrid, outage.ResumeS, outage.ResumeS - lastS, Profile.Flight, outage);
    }

    public Profile Profile { get; }

    /// <summary>
    /// What the instrument starts with. A resumed run goes on with the parameters that were in force.
    /// </summary>
    public FlightSettings Settings { get; }

    public ParameterFile SavedParameters { get; }

    public bool UsesSavedParameters { get; private set; }

    public RunStart Start { get; }

    public Sample? LastSample { get; }

    /// <summary>Where the damaged run has gone, whose place this new one takes. As a rule null.</summary>
    public string? SetAsideAs { get; }

    /// <summary>What the run may lack.</summary>
    public RunLoss? Loss { get; }

    /// <summary>What was found amiss, as the events with which the run begins.</summary>
    public IReadOnlyList<(EventId Id, double Value, string? Detail)> Notices => notices;

    public double ClockStartS => Start.RecordFromS - Instrument.LeadS(Settings);

    private static Profile Resolve(RunRequest request, RunReader? earlier, ProfileEntries entries)
    {
        if (earlier is null)
            return new Profile(entries);
        return request.HasConfig ? new Profile(FormerValues.KeptFor(earlier, entries)) : Profile.Of(earlier, entries);
    }

    private static Profile Flyable(Profile profile)
    {
        profile.Require(FlightPlan.Check(profile.Flight));
        return profile;
    }

    /// <summary>Null if none have been saved, or if they cannot be used.</summary>
    private Profile? WithSavedParameters(RunRequest request, RunReader? earlier)
    {
        if (!File.Exists(SavedParameters.Path))
            return null;
        try
        {
            Profile saved = Flyable(Resolve(request, earlier, SavedParameters.Over(request.Entries)));
            UsesSavedParameters = true;
            return saved;
        }
        catch (Exception problem)
            when (problem is InputException or IOException or InvalidDataException or UnauthorizedAccessException)
        {
            string advice = $"Send set and save again, or delete {SavedParameters.Path}";
            notices.Add((EventId.ParametersDamaged, 0, $"{problem.Message} {advice}"));
            return null;
        }
    }

    private FlightSettings ParametersInForce(Profile first, RunReader run)
    {
        List<(double TimeS, string Key, double Value)> changes = run.ParameterChanges();
        FlightSettings settings = Profile.Flight;
        foreach (Parameter parameter in Parameters.All)
        {
            int last = changes.FindLastIndex(change => change.Key == parameter.Key);
            settings = parameter.With(settings, last < 0 ? parameter.Get(first.Flight) : changes[last].Value);
        }

        return settings;
    }

    private void RefuseChanges(Profile first, string folder)
    {
        KeyChange[] changes = [.. SampleMeaning.Changes(first, Profile)];
        if (changes.Length == 0)
            return;
        string list = string.Join(", ", changes.Select(change => $"{change.Key} = {change.Before} (now {change.Now})"));
        throw new InputException(
            $"{folder}: the run began with {list}. Stored and new samples would mean different things. "
                + $"Go back to what it began with, or start a new run with another {Setting.Folder}."
        );
    }
}
