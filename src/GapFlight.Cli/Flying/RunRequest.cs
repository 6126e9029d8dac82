using GapFlight.Cli.Profiles;

namespace GapFlight.Cli.Flying;

/// <summary>What the command line asks of a run.</summary>
internal sealed record RunRequest(ProfileEntries Entries, string Folder)
{
    public bool Resume { get; init; }

    /// <summary>Without a --config, a resumed run goes on with its own profile.</summary>
    public bool HasConfig { get; init; }

    public bool Realtime { get; init; }

    /// <summary>Null to go on until stopped.</summary>
    public double? DurationS { get; init; }
}
