using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Science;

namespace GapFlight.Web.Verdicts;

internal enum Grade
{
    Good,
    Caution,
    Bad,
}

/// <summary>What to know of a run before reading its result, in sentences for the report and the terminal.</summary>
/// <param name="systematics">A warning for each systematic error that was found.</param>
internal sealed class Verdict(TimeAccount account, IReadOnlyList<string> systematics)
{
    // A run that lost one period in twenty has a sigma under 3 % larger, and one that lost half has failed its purpose.
    private const double GoodShare = 0.95;
    private const double BadShare = 0.5;

    public TimeAccount Account => account;

    /// <summary>Whether a process is known to be writing the run.</summary>
    public bool IsLive { get; init; }

    /// <summary>What the run's file lacks, if anything.</summary>
    public string? Loss { get; init; }

    public Grade Grade
    {
        get
        {
            bool lostMost = !StayedAtRest && MeasuredS < BadShare * JudgedS;
            if (lostMost || (EndsSafe && Last.State.Cause is not null))
                return Grade.Bad;
            bool lostSome = MeasuredS == 0 || MeasuredS < GoodShare * JudgedS;
            return lostSome || EndsSafe || BreaksOff || Warnings().Any() ? Grade.Caution : Grade.Good;
        }
    }

    public string Headline
    {
        get
        {
            List<string> sentences = [Extent];
            if (EndsSafe)
                sentences.Add($"It {(IsLive ? "is" : "ended")} in safe mode.");
            else if (BreaksOff)
                sentences.Add("The record breaks off.");
            if (systematics.Count > 0)
                sentences.Add("There are signs of a systematic error.");
            foreach ((EventId monitor, bool isMasked) in account.History.Masks)
                sentences.Add($"The monitor {Names.Of(monitor)} {(isMasked ? "is masked" : "was masked for a time")}.");
            return string.Join(' ', sentences);
        }
    }

    public string Dates
    {
        get
        {
            if (account.Processes.Count == 0)
                return "No process has recorded anything.";
            string resumed = (account.Processes.Count - 1) switch
            {
                0 => "",
                1 => " It was resumed once.",
                var restarts => $" It was resumed {restarts} times.",
            };
            if (Clock.DateOf(0) is { } from && Clock.DateOf(account.ToS) is { } to)
                return $"From {RunClock.Text(from)} to {RunClock.Text(to)}.{resumed}";
            string started = RunClock.Text(account.Processes[0].Started);
            return $"Started {started}. Times on a virtual clock count from the start of the run.{resumed}";
        }
    }

    public string Ending
    {
        get
        {
            string end = Clock.Text(account.ToS);
            string how = (IsLive, account.HasEnded) switch
            {
                (true, _) => $"The run is still going, and is shown up to {end}.",
                (_, true) => $"The run was closed at {end}, with the drive off.",
                _ => $"The record stops at {end} and was not closed: the process was killed or lost its power, "
                    + "or this is a copy of a live run.",
            };
            if (EndsSafe)
                return $"{how} {SafeText}";
            bool wasIdle = account.Modes.Stretches is [.., { State.Activity: Activity.Standby or Activity.Locked }];
            if (!wasIdle || StayedAtRest)
                return how;
            Stretch idle = account.Modes.Stretches[^1];
            return $"{how} It {Had} not measured since {Clock.Text(idle.FromS)} ({idle.State.Name}).";
        }
    }

    private RunClock Clock => account.Clock;

    private Stretch Last => account.History.Last;

    private bool EndsSafe => Last.State.Activity == Activity.Safe;

    private bool BreaksOff => !account.HasEnded && !IsLive;

    // That is how a sensor's noise is recorded, so it is no failure.
    private bool StayedAtRest =>
        account.Spending.Count > 0
        && account.Modes.Stretches.All(stretch => stretch.State.Activity is not (Activity.Measuring or Activity.Safe));

    private string Had => IsLive ? "has" : "had";

    private double MeasuredS => account.SecondsOf(Activity.Measured);

    // Nothing went wrong with a period that has not had the time to end.
    private double JudgedS => account.WholeS - account.SecondsOf(Activity.Unfinished);

    private double LostS => JudgedS - MeasuredS;

    private string Extent
    {
        get
        {
            string whole = RunClock.Length(account.WholeS);
            if (StayedAtRest)
                return $"The instrument did not begin to measure in {whole}.";
            if (MeasuredS == 0)
                return LostS == 0 ? $"No period has ended in {whole}." : $"Nothing was measured in {whole}.";
            if (MeasuredS == account.WholeS)
                return $"Measured for all of {whole}.";
            string only = MeasuredS < BadShare * JudgedS ? "only " : "";
            return $"Measured for {only}{RunClock.Length(MeasuredS)} of {whole} ({account.Share(MeasuredS)}).";
        }
    }

    private string SafeText
    {
        get
        {
            EventId? cause = Last.State.Cause;
            string advice = cause is { } id ? $" {FaultTable.Rule(id).Advice}." : "";
            string since = Clock.Text(Math.Max(0, Last.FromS));
            return $"It {Had} been in safe mode since {since}, because {SafeStatus.CauseText(cause)}.{advice}";
        }
    }

    /// <summary>Reasons to doubt the result, or the verdict itself.</summary>
    public IEnumerable<string> Warnings()
    {
        foreach (string finding in systematics)
            yield return $"Systematics: {finding}";
        if (account.History.Doubts.TryGetValue(EventId.NoiseModelDisagrees, out string? disagreement))
            yield return $"Noise: {disagreement}.";
        if (account.History.Faults.Count > 0)
            yield return $"Faults: {string.Join(", ", account.History.Faults.Select(Names.Of))}.";
        if (account.PeriodsLackingSamples > 0)
        {
            yield return $"Samples: Some were lost in {account.PeriodsLackingSamples} period(s), since readings came "
                + "late or not at all. Check the sensor's connection and the computer's load, and run gapflight hil.";
        }

        if (account.History.MissedPlans is [var first, .. var more])
        {
            string others = more.Count == 0 ? "" : $" The events list {more.Count} more.";
            yield return $"Plan: {first.Text}.{others}";
        }

        if (Clock.WasSet)
        {
            yield return $"Dates: The wall clock moved by {RunClock.Length(Clock.SpreadS)} between restarts, "
                + "so some dates and the length of an outage may be wrong.";
        }

        if (Loss is not null)
            yield return $"Files: {Loss}";
    }
}
