using System.Diagnostics;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Flight.Motion;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;

namespace GapFlight.Flight.Commands;

/// <summary>Accepts or refuses each command, carries it out, and notices how it ended.</summary>
internal sealed class Dispatcher(
    CommandQueue queue,
    Schedule schedule,
    FlightSettings settings,
    Executive executive,
    AngleTracker angle,
    FaultProtection protection,
    Latcher latcher,
    Answers answers
)
{
    private const int CommandsPerTick = 4;

    private readonly Dictionary<CommandId, Handler> handlers = Enum.GetValues<CommandId>()
        .ToDictionary(id => id, HandlerOf);

    private readonly ScheduleEditor editor = new(schedule, answers);

    private FlightSettings staged = settings;
    private Command? running;

    private delegate void Handler(Dispatcher dispatcher, Command command);

    /// <summary>The settings with every accepted change, which take effect at the next period boundary.</summary>
    public FlightSettings Staged => staged;

    /// <summary>Whether a start command has begun the measuring in this tick.</summary>
    public bool HasStarted { get; private set; }

    public CommandGate Gate => new(executive.Mode, HasTask: running is not null || executive.Goal != Goal.None);

    public void Tick(double nowS)
    {
        answers.Tick(nowS);
        HasStarted = running is { Id: CommandId.Start } && IsDone(CommandId.Start);
        if (running is { } command)
        {
            if (executive.Mode == Mode.Safe)
                FailForFault(command.Id);
            else if (IsDone(command.Id))
                Finish(Reason.None);
        }

        ReleaseDue(nowS);

        // Commands act in the order of their arrival, and safe does not wait for a later tick.
        int most = queue.HoldsSafe ? CommandQueue.Capacity + CommandQueue.KeptForSafe : CommandsPerTick;
        for (int i = 0; i < most && queue.TryTake(out Command next); i++)
            Dispatch(next);
    }

    public void Close()
    {
        answers.Close();
        Finish(Reason.Interrupted);
        while (queue.TryTake(out Command command))
            answers.Report(command, CommandStage.Refused, Reason.Interrupted);
    }

    /// <summary>Asked at start-up for every command, so a forgotten one stops the program then.</summary>
    private static Handler HandlerOf(CommandId id) =>
        id switch
        {
            CommandId.Noop => (self, command) => self.Complete(command),
            CommandId.Unlock => (self, command) => self.Pursue(command, Goal.Unlock),
            CommandId.Lock => (self, command) => self.Pursue(command, Goal.Lock),
            CommandId.Home => (self, command) => self.Pursue(command, Goal.Home),
            CommandId.Start => (self, command) => self.Pursue(command, Goal.Measure),
            CommandId.Move => (self, command) => self.Pursue(command, Goal.Position),
            CommandId.Stop or CommandId.Safe => (self, command) => self.Interrupt(command),
            CommandId.Recover => (self, command) => self.Recover(command),
            CommandId.Get or CommandId.Set => (self, command) => self.TellValue(command),
            CommandId.Save => (self, command) => self.Save(command),
            CommandId.AcceptAngle => (self, command) => self.AcceptAngle(command),
            CommandId.Mask or CommandId.Unmask => (self, command) => self.Mask(command),
            CommandId.Schedule => (self, command) => self.editor.Insert(command),
            CommandId.Unschedule => (self, command) => self.editor.Delete(command),
            CommandId.EnableSchedule or CommandId.DisableSchedule => (self, command) => self.editor.Switch(command),
            CommandId.ResetSchedule => (self, command) => self.editor.Reset(command),
            CommandId.ListSchedule => (self, command) => self.editor.List(command),
            _ => throw new UnreachableException($"The command {id} has no handler."),
        };

    private bool IsDone(CommandId id) =>
        id switch
        {
            CommandId.Start => executive.TopMode == Mode.Measuring,
            CommandId.Recover => executive.Mode != Mode.SelfTest,
            _ => executive.Goal == Goal.None,
        };

    /// <summary>One acts in a tick, so that a plan cannot outrun its answers. Any number may be dropped.</summary>
    private void ReleaseDue(double nowS)
    {
        schedule.Tick(nowS);
        while (schedule.TryTakeDue(out ScheduleEntry entry, out Command command))
        {
            answers.Account(entry, Dispatch(command));
            if (command.Refusal == Reason.None)
                return;
        }
    }

    /// <summary>Returns why it was refused, if it was.</summary>
    private Reason Dispatch(in Command command)
    {
        Reason refusal = Refusal(command);
        if (refusal == Reason.None && command.Id == CommandId.Set)
            refusal = Parameters.TrySet(ref staged, command.Parameter, command.Value);
        if (refusal != Reason.None)
        {
            answers.Refuse(command, refusal, Limits.Broken(command, refusal, staged));
            return refusal;
        }

        answers.Report(command, CommandStage.Accepted);
        latcher.Note(command.Id);
        handlers[command.Id](this, command);
        return Reason.None;
    }

    private Reason Refusal(in Command command)
    {
        if (command.Refusal != Reason.None)
            return command.Refusal;
        if (Gate.RefusalOf(command.Id) is not Reason.None and var byMode)
            return byMode;
        return command switch
        {
            { Id: CommandId.Schedule, Entry: { } entry } =>
                Mistake(entry.Command) is not Reason.None and var mistake ? mistake : schedule.RefusalToInsert(entry),
            { Id: CommandId.Unschedule } => editor.RefusalToDelete(command),
            _ => Mistake(command),
        };
    }

    /// <summary>What is wrong with a command at any time.</summary>
    private Reason Mistake(in Command command) =>
        command.Id switch
        {
            _ when !handlers.ContainsKey(command.Id) => Reason.UnknownCommand,
            CommandId.Schedule when command.Entry is null => Reason.BadArguments,
            CommandId.Get or CommandId.Set when Parameters.Find(command.Parameter) is null => Reason.UnknownParameter,
            CommandId.Set when !Parameters.Find(command.Parameter)!.Allows(command.Value) => Reason.OutOfRange,
            CommandId.Move when !staged.Stage.CanReach(command.Value) => Reason.OutOfRange,
            CommandId.Mask or CommandId.Unmask when !FaultTable.CanMask(command.Value) => Reason.NotMaskable,
            _ => Reason.None,
        };

    private void Mask(in Command command)
    {
        protection.Mask((EventId)command.Value, masked: command.Id == CommandId.Mask);
        answers.CompleteOnceLatched(command);
    }

    private void Complete(in Command command, double value = double.NaN) =>
        answers.Report(command, CommandStage.Completed, value: value);

    private void TellValue(in Command command) => Complete(command, Parameters.Find(command.Parameter)!.Get(staged));

    private void Save(in Command command) => answers.CompleteOnceSaved(command, staged);

    private void AcceptAngle(in Command command)
    {
        angle.Forget();
        answers.CompleteOnceLatched(command);
    }

    private void Pursue(in Command command, Goal goal)
    {
        running = command;
        executive.Pursue(goal, command.Value);
    }

    private void Recover(in Command command)
    {
        running = command;
        protection.RecoverByCommand();
    }

    /// <summary>The drive stops now. Only the answer waits for the disk.</summary>
    private void Interrupt(in Command command)
    {
        Finish(Reason.Interrupted);
        if (command.Id == CommandId.Safe)
            protection.SafeByCommand();
        else
            executive.Stop();
        answers.CompleteOnceLatched(command);
    }

    /// <summary>A recover that fails changes nothing, so a rig that was to try again by itself still does.</summary>
    private void FailForFault(CommandId id)
    {
        if (id == CommandId.Recover)
        {
            protection.UndoRecover();
            latcher.UndoOrder();
        }

        Finish(Reason.Fault);
    }

    private void Finish(Reason reason)
    {
        if (running is not { } command)
            return;
        running = null;
        if (reason == Reason.None)
            answers.CompleteOnceLatched(command);
        else
            answers.Report(command, CommandStage.Failed, reason);
    }
}
