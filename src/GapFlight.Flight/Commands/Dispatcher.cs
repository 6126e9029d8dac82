using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Commands;

/// <summary>Accepts or refuses each command, carries it out, and reports how it ended.</summary>
internal sealed class Dispatcher(
    CommandQueue queue,
    FlightSettings settings,
    Executive executive,
    AngleTracker angle,
    FaultProtection protection,
    EventLog events,
    IRecordSink sink
)
{
    private const int CommandsPerTick = 4;

    private FlightSettings staged = settings;
    private Command? running;
    private double nowS;

    /// <summary>The settings with every accepted change, which take effect at the next period boundary.</summary>
    public FlightSettings Staged => staged;

    public void Tick(double timeS)
    {
        nowS = timeS;
        if (running is { } command)
        {
            if (executive.Mode == Mode.Safe)
                Finish(Reason.Fault);
            else if (IsDone(command.Id))
                Finish(Reason.None);
        }

        for (int i = 0; i < CommandsPerTick && queue.TryTake(out Command next); i++)
            Dispatch(next);
    }

    public void Close()
    {
        Finish(Reason.Interrupted);
        while (queue.TryTake(out Command command))
            Report(command, CommandStage.Refused, Reason.Interrupted);
    }

    private bool IsDone(CommandId id) =>
        id switch
        {
            CommandId.Start => executive.TopMode == Mode.Measuring,
            CommandId.Recover => executive.Mode != Mode.SelfTest,
            _ => executive.Goal == Goal.None,
        };

    private void Dispatch(in Command command)
    {
        Reason refusal = command.Id == CommandId.Set ? Parameters.TrySet(ref staged, command.Parameter, command.Value) : Refusal(command);
        Report(command, refusal == Reason.None ? CommandStage.Accepted : CommandStage.Refused, refusal);
        if (refusal != Reason.None)
            return;

        switch (command.Id)
        {
            case CommandId.Noop:
                Report(command, CommandStage.Completed);
                break;
            case CommandId.Get or CommandId.Set:
                Report(command, CommandStage.Completed, value: Parameters.Find(command.Parameter)!.Get(staged));
                break;
            case CommandId.Stop or CommandId.Safe:
                Interrupt(command);
                break;
            case CommandId.AcceptAngle:
                angle.Forget();
                Report(command, CommandStage.Completed);
                break;
            case CommandId.Recover:
                running = command;
                protection.RecoverByCommand();
                break;
            case not CommandId.Save:
                running = command;
                executive.Pursue(GoalOf(command.Id), command.Value);
                break;
        }
    }

    private static Goal GoalOf(CommandId id) =>
        id switch
        {
            CommandId.Unlock => Goal.Unlock,
            CommandId.Lock => Goal.Lock,
            CommandId.Home => Goal.Home,
            CommandId.Move => Goal.Position,
            _ => Goal.Measure,
        };

    private Reason Refusal(in Command command) =>
        (command.Id, executive.Mode) switch
        {
            ( < CommandId.Noop or > CommandId.AcceptAngle, _) => Reason.UnknownCommand,
            (CommandId.Get, _) => Parameters.Find(command.Parameter) is null ? Reason.UnknownParameter : Reason.None,
            (CommandId.Noop or CommandId.Save or CommandId.Safe or CommandId.Stop, _) => Reason.None,
            (CommandId.Recover or CommandId.AcceptAngle, var mode) => mode == Mode.Safe ? Reason.None : Reason.NotInSafeMode,
            (_, Mode.Safe) => Reason.InSafeMode,
            (_, Mode.Boot or Mode.SelfTest) => Reason.Starting,
            (CommandId.Unlock, not (Mode.Locked or Mode.Locking or Mode.Unlocking)) => Reason.NotLocked,
            (not CommandId.Unlock, Mode.Locked) => Reason.Locked,
            _ when running is not null || executive.Goal != Goal.None || executive.Mode is not (Mode.Standby or Mode.Locked) => Reason.Busy,
            (CommandId.Move, _) when !staged.Stage.CanReach(command.Value) => Reason.OutOfRange,
            _ => Reason.None,
        };

    private void Interrupt(in Command command)
    {
        Finish(Reason.Interrupted);
        if (command.Id == CommandId.Safe)
            protection.SafeByCommand();
        else
            executive.Stop();
        Report(command, CommandStage.Completed);
    }

    private void Finish(Reason reason)
    {
        if (running is { } command)
            Report(command, reason == Reason.None ? CommandStage.Completed : CommandStage.Failed, reason);
        running = null;
    }

    private void Report(in Command command, CommandStage stage, Reason reason = Reason.None, double value = double.NaN)
    {
        var report = new CommandReport(command, stage, nowS, reason, value);
        sink.Post(new FlightRecord(report));
        if (report.Ending is { } ending)
            events.Raise(ending.Id, nowS, ending.Value, detail: ending.Detail);
    }
}
