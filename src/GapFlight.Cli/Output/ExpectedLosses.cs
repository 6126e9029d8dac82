using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Web.Verdicts;

namespace GapFlight.Cli.Output;

/// <summary>Knows the periods of a run that fall short only because it ended, or was told not to measure.</summary>
internal sealed class ExpectedLosses(TimeAccount account)
{
    private readonly Stretch[] idle =
    [
        .. account.Modes.Stretches.Where(stretch =>
            stretch.State is { Activity: Activity.Standby or Activity.Locked or Activity.Preparing }
                or { Activity: Activity.Safe, Cause: null }
        ),
    ];

    public ExpectedLosses(RunReader run, FlightSettings settings)
        : this(new TimeAccount(run, settings)) { }

    public bool Explain(PeriodResult period) =>
        period.EndS > account.ToS || idle.Any(stretch => stretch.FromS < period.EndS && stretch.ToS > period.StartS);
}
