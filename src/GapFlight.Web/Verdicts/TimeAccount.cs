using GapFlight.Archive.Runs;
using GapFlight.Flight;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Web.Verdicts;

/// <summary>The time that went into one state.</summary>
/// <param name="Times">How many separate stretches it had.</param>
internal sealed record Spent(State State, double Seconds, int Times);

/// <summary>
/// Gives every second of a run to one state. A period in the mean is measured. Other time goes to an outage, or else to
/// a mode that does not measure, or else to its period's flags, so that a loss is put down to its first cause.
/// </summary>
internal sealed class TimeAccount
{
    private readonly Track periods = new();

    public TimeAccount(RunReader run, FlightSettings settings)
    {
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        double leadS = Instrument.LeadS(settings);
        Processes = StoredProcess.AllOf(run, stepS, leadS);
        Clock = new RunClock(Processes);
        History = new ModeHistory(run.Events());
        ToS = Processes is [.., var last] ? last.ToS : 0;
        HasEnded = Processes is [.., var latest] && History.EndedS >= latest.FromS - leadS;

        var outages = new Track();
        foreach ((StoredProcess earlier, StoredProcess later) in Processes.Zip(Processes.Skip(1)))
            outages.Add(earlier.ToS, later.FromS, new State(Activity.Outage));
        Modes = Track.Overlay(0, ToS, outages, History.Track);
        AddPeriods(run.Periods(), stepS);
        Uses = Track.Overlay(
            0,
            ToS,
            periods.Where(state => state.Activity == Activity.Measured),
            Modes.Where(state => state.Activity != Activity.Measuring),
            periods,
            Modes
        );
        Spending =
        [
            .. Uses
                .Stretches.GroupBy(stretch => stretch.State)
                .Select(Sum)
                .Where(spent => spent.Seconds > 0)
                .OrderBy(spent => spent.State.Activity != Activity.Measured)
                .ThenByDescending(spent => spent.Seconds),
        ];
    }

    public IReadOnlyList<StoredProcess> Processes { get; }

    public RunClock Clock { get; }

    public ModeHistory History { get; }

    /// <summary>The end of the record. It starts at zero.</summary>
    public double ToS { get; }

    /// <summary>Whether the last process closed the run.</summary>
    public bool HasEnded { get; }

    /// <summary>The modes and the outages.</summary>
    public Track Modes { get; }

    /// <summary>What each second went into.</summary>
    public Track Uses { get; }

    /// <summary>The time measured, and then the losses from the largest down. In whole seconds, which add up.</summary>
    public IReadOnlyList<Spent> Spending { get; }

    /// <summary>How many periods lack samples of a dwell, though no fault was reported in them.</summary>
    public int PeriodsLackingSamples { get; private set; }

    public double WholeS => Math.Round(ToS);

    public double SecondsOf(Activity activity) =>
        Spending.Where(spent => spent.State.Activity == activity).Sum(spent => spent.Seconds);

    /// <summary>Rounding never turns a part into nothing, or into the whole.</summary>
    public string Share(double seconds) =>
        (100 * seconds / WholeS) switch
        {
            > 0 and < 0.1 => "<0.1 %",
            > 99.9 and < 100 => ">99.9 %",
            var percent => double.IsFinite(percent) ? $"{percent:F1} %" : "",
        };

    private static Spent Sum(IGrouping<State, Stretch> stretches)
    {
        double[] lengthsS = [.. stretches.Select(stretch => Math.Round(stretch.ToS) - Math.Round(stretch.FromS))];
        return new Spent(stretches.Key, lengthsS.Sum(), lengthsS.Count(lengthS => lengthS > 0));
    }

    private void AddPeriods(IEnumerable<PeriodResult> stored, double stepS)
    {
        double lastEndS = 0;
        foreach (PeriodResult period in stored)
        {
            bool lacksSamples = period.Notes.HasFlag(PeriodNotes.SamplesLost);
            PeriodsLackingSamples += lacksSamples && !period.Flags.HasFlag(PeriodFlags.Fault) ? 1 : 0;
            bool isMeasured = period.Flags == PeriodFlags.None;
            bool isCutShort = period.EndS > ToS + stepS;
            if (!isMeasured && isCutShort)
                break;
            var state = new State(isMeasured ? Activity.Measured : Activity.Flagged, Flags: period.Flags);
            periods.Add(period.StartS, period.EndS, state);
            lastEndS = period.EndS;
        }

        periods.Add(lastEndS, ToS, new State(Activity.Unfinished));
    }
}
