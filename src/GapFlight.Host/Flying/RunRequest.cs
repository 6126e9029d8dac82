using GapFlight.Host.Profiles;

namespace GapFlight.Host.Flying;

/// <summary>What the command line asks of a run.</summary>
internal sealed record RunRequest(ProfileEntries Entries, string Folder)
{
    public bool Resume { get; init; }

    /// <summary>Whether a profile was given. If not, a resumed run goes on with its own.</summary>
    public bool HasConfig { get; init; }

    /// <summary>Whether a person has looked at the rig, and sets its latches aside.</summary>
    public bool Recover { get; init; }

    public bool Realtime { get; init; }

    /// <summary>How many times faster than real time to pace a virtual clock. Null for as fast as possible.</summary>
    public double? Speed { get; init; }

    public bool Link { get; init; }

    public bool Web { get; init; }

    /// <summary>Whether nobody is there to mend a damaged run or choose another port.</summary>
    public bool Unattended { get; init; }

    public string? CommandFile { get; init; }

    /// <summary>Null for three simulated hours on a clock that runs freely, and otherwise until stopped.</summary>
    public double? DurationS { get; init; }
}
