using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Sequencing;
using GapFlight.Hal.Linux;
using GapFlight.Host.Flying;

namespace GapFlight.Cli.Run;

/// <summary>Flies a run, with the terminal, the console and the adviser as its subscribers.</summary>
internal sealed class RunSession(RunRequest request, Terminal terminal) : IDisposable
{
    // Service managers and people wait about this long for a process that they have told to end.
    private static readonly TimeSpan EndsWithin = TimeSpan.FromSeconds(14);

    private readonly StopSignals signals = new();
    private Preflight? ready;
    private FlightSession? session;
    private ServedConsole? console;

    /// <summary>Set for the tumble of calibrate, and said as it begins.</summary>
    public string? TumbleNotice { get; init; }

    public RunSummary Fly()
    {
        signals.Insist(EndsWithin);
        ready = new Preflight(request);
        RunPlan plan = ready.Plan;
        RefuseHeldTumble(ready.Latches.AtStart);

        // From here on only the terminal's worker prints, so that a blocked terminal holds nothing up.
        var log = new ProgressLog(terminal, plan.Start.RecordFromS, ready.DurationS, ready.IsPaced)
        {
            // The errors that a tumble is there to find stand far above the noise.
            Expected = TumbleNotice is null ? null : EventId.NoiseModelDisagrees,
        };
        foreach (string line in OpeningLines(ready))
            log.Tell(line);
        session = new FlightSession(ready, log.Tell);
        List<Subscriber> subscribers =
        [
            new(WorkerId.Terminal, log),
            new(WorkerId.Adviser, new SystematicsAlarm(plan.Settings, plan.Start, session.Bus)),
        ];
        if (request.Web)
            subscribers.Add(OpenConsole(plan, session, log));

        var summary = new RunSummary(request.Folder, plan, ready.Truth);
        summary.Outcome = session.Fly(summary, subscribers, signals.Token);
        summary.ReadBack();
        if (summary.Outcome.LinesLeft is > 0 and int left)
            terminal.Warn($"The run ended before the last {left} line(s) of {request.CommandFile}.");
        return summary;
    }

    public void Dispose()
    {
        using (signals)
        using (ready)
        using (session)
            console?.Dispose();
    }

    /// <summary>A run may wait for a command. A tumble takes none, and would stand still to its end.</summary>
    private void RefuseHeldTumble(Latches atStart)
    {
        bool held = atStart.InSafeMode || atStart.Goal != Goal.Measure;
        if (TumbleNotice is not null && held)
        {
            throw new DeviceException(
                $"The stage may not move: {atStart.WhyHeld}. Once you have looked at the rig, add --recover."
            );
        }
    }

    private IEnumerable<string> OpeningLines(Preflight checkedRun)
    {
        RunPlan plan = checkedRun.Plan;
        if (FlightPlan.AngleWarning(plan.Settings.Sequence) is { } angles && TumbleNotice is null)
            yield return $"warning: {angles}";
        if (plan.UsesSavedParameters)
            yield return $"The parameters saved in {plan.SavedParameters.Path} override the profile.";
        foreach (string warning in checkedRun.Warnings())
            yield return $"warning: {warning}";
        if (TumbleNotice is not null)
            yield return TumbleNotice;
    }

    private Subscriber OpenConsole(RunPlan plan, FlightSession flight, ProgressLog log)
    {
        console = new ServedConsole(plan, flight.Commands, request.Folder, log.Tell);
        if (plan.Start.Outage is not null)
            console.Restore();

        // With nobody there to choose another port, the console's worker keeps trying this one.
        if (!request.Unattended)
            console.Serve();
        return new Subscriber(WorkerId.Console, console.State, console.Serve);
    }
}
