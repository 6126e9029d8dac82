using GapFlight.Flight.Latching;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Hosting;

/// <summary>How far a keeper has come with the revisions that it was offered.</summary>
internal interface IKeeper
{
    /// <summary>The newest revision that would survive a power cut.</summary>
    long StoredRevision { get; }

    /// <summary>The newest revision that the disk has refused.</summary>
    long RefusedRevision { get; }
}

/// <summary>Puts something on disk, away from the control thread.</summary>
internal interface IKeeper<in T> : IKeeper
{
    /// <summary>
    /// Returns the new revision, and must not wait. It takes the place of one that has not been stored yet.
    /// </summary>
    long Offer(T value);
}

/// <summary>What the flight program keeps across restarts.</summary>
internal sealed record Keepers(
    IKeeper<Latches> Latches,
    IKeeper<FlightSettings> Parameters,
    IKeeper<Timetable> Schedule
);
