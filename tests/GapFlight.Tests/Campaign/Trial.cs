using System.Net;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Modes;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;

namespace GapFlight.Tests.Campaign;

/// <summary>Protections to take away, which gives the behaviour of release 0.1.0.</summary>
[Flags]
internal enum Without
{
    Nothing = 0,
    Latches = 1,
    CommandHistory = 2,
}

/// <summary>Flies one scenario, and has the checkers watch it.</summary>
internal sealed class Trial : IDisposable
{
    // Enough for the longest chain of automatic recoveries, and a whole period after it.
    private const double PatienceS = 2000;

    private readonly Scenario scenario;
    private readonly Without without;
    private readonly TestFlight flight;
    private readonly List<Command> unanswered = [];
    private readonly List<Mishap> happened;
    private readonly Queue<Mishap> restarts;
    private readonly Queue<Datagram> onTheirWay;
    private readonly UnseenJumps jumps;
    private readonly ObedienceChecker obedience;
    private readonly PlanChecker plan;
    private readonly WorkerTrouble workers;
    private readonly StillnessChecker[] stillness;
    private int nextNumber;

    public Trial(Scenario scenario, Func<Rig, Rig>? tamper = null, Without without = Without.Nothing)
    {
        this.scenario = scenario;
        this.without = without;
        flight = new TestFlight(scenario.Profile, tamper) { LatchWriteS = scenario.LatchWriteS };
        happened = [.. scenario.Mishaps.Where(mishap => !mishap.IsRestart)];
        restarts = new(scenario.Mishaps.Where(mishap => mishap.IsRestart).OrderBy(mishap => mishap.StartS));
        onTheirWay = new(scenario.IsPlanned ? [] : scenario.Datagrams());
        nextNumber = scenario.Commands.Count;
        jumps = new UnseenJumps(flight, scenario.Mishaps);
        workers = new WorkerTrouble(flight, scenario.Mishaps);
        obedience = new ObedienceChecker(flight);
        plan = new PlanChecker(flight, obedience, scenario.IsPlanned ? scenario.Datagrams() : []);
        stillness =
        [
            new("still", flight, happened, () =>
                flight.Mode is Mode.Safe or Mode.Locked ? "safe or locked mode" : null
            ),
            new("obedience", flight, happened, obedience.WhyStill),
        ];
        foreach (Mishap mishap in scenario.Mishaps)
            Inject(mishap);
    }

    public TestFlight Flight => flight;

    public int Arrivals { get; private set; }

    public int Restarts { get; private set; }

    /// <summary>What each checker found wrong.</summary>
    public string[] Fly()
    {
        FlyThroughTrouble();

        // A clock that was set back would let the plan undo the operator's help.
        if (scenario.IsPlanned)
            flight.Commands.TrySubmit(new Command(CommandId.ResetSchedule));
        double calmFromS = flight.RunTimeS;
        FlyUntilMeasuringAgain(calmFromS);
        flight.Shutdown();
        string?[] complaints =
        [
            Checkers.Cables(flight),
            stillness[0].Complaint ?? Checkers.Lock(flight),
            stillness[1].Complaint ?? obedience.Complaint ?? plan.Complaint,
            Checkers.Truth(flight),
            Checkers.Answers(unanswered, flight.Reports),
            Checkers.MeasuresAgain(flight, calmFromS),
            workers.Complaint,
        ];
        return [.. complaints.OfType<string>()];
    }

    public void Dispose() => flight.Dispose();

    private void Inject(Mishap mishap)
    {
        if (mishap.Kind is RigFault fault and not RigFault.EncoderJump)
            flight.Inject(fault, mishap.StartS, mishap.DurationS, mishap.Size);
        if (mishap.Kind is ChipFault chipFault)
        {
            var settings = new EmulatorSettings
            {
                Fault = chipFault,
                StartS = mishap.StartS,
                DurationS = mishap.DurationS,
            };
            flight.Rig.Emulator!.World.Add(settings);
        }
    }

    private void Step()
    {
        flight.Step();
        plan.Watch();
        Watch();
        if (workers.Step() is { } ending)
            Restart(new Mishap(ending, flight.NowS, TestFlight.ServiceRestartS));
    }

    private void Watch()
    {
        foreach (StillnessChecker checker in stillness)
            checker.Watch();
    }

    private void Deliver(Datagram datagram)
    {
        // A restarted sender is a new one, so nothing puts an orphan in order. It can be known only as a copy.
        if (datagram.IsOrphan && !obedience.HasCompleted(datagram.Number))
            return;

        Command command = datagram.Command with { Token = datagram with { } };
        Arrivals++;
        obedience.NoteArrival(datagram);

        // The link itself answers that the queue is full, as it may be after a long pause.
        bool submitted = without.HasFlag(Without.CommandHistory)
            ? flight.Commands.TrySubmit(command)
            : flight.History.TrySubmit(datagram.Packet, datagram.From, command, flight.Commands);
        if (submitted)
            unanswered.Add(command);
    }

    /// <summary>The operator who comes to help has a computer of their own.</summary>
    private void Help(CommandId id)
    {
        var command = new Command(id);
        int number = nextNumber++;
        var from = new IPEndPoint(IPAddress.Loopback, 1);
        Deliver(new Datagram(flight.NowS, number, command, PoorLink.Packet(command, number + 1), from));
    }

    private void FlyThroughTrouble()
    {
        Mishap[] onHost = [.. happened.Where(mishap => mishap.Kind is HostFault)];
        HashSet<Mishap> struck = [];
        for (; flight.NowS < Scenario.TroubleEndsS; Step())
        {
            Calm();
            foreach (Mishap mishap in onHost)
            {
                if (flight.NowS >= mishap.StartS && flight.NowS < mishap.EndS)
                    Afflict(mishap, struck.Add(mishap));
            }

            jumps.BeginThoseDue();
            if (restarts.TryPeek(out Mishap? restart) && restart.StartS <= flight.NowS && !jumps.AnyUnseen())
                Restart(restarts.Dequeue() with { StartS = flight.NowS });
            while (onTheirWay.TryPeek(out Datagram? next) && next.ArrivesS <= flight.NowS)
                Deliver(onTheirWay.Dequeue());
        }

        Calm();
    }

    private void Calm()
    {
        flight.Disk = StorageState.Working;
        flight.LatenessS = 0;
    }

    private void Afflict(Mishap mishap, bool begins)
    {
        flight.Disk = (StorageState)Math.Max((int)flight.Disk, (int)Scenario.DiskOf(mishap));
        if (mishap.Kind is HostFault.Overruns)
            flight.LatenessS = 0.06;
        else if (begins && mishap.Kind is HostFault.Pause)
            flight.Clock.Freeze(Nanoseconds.FromSeconds(mishap.DurationS));
        else if (begins && mishap.Kind is HostFault.WallClockStep)
            flight.WallClockOffsetS += mishap.Size;
    }

    private void Restart(Mishap restart)
    {
        bool killed = restart.Kind is HostFault.Kill;
        Restarts++;
        happened.Add(restart);
        flight.End(killed);
        obedience.NoteEnd();
        if (killed)
            unanswered.RemoveAll(command => Checkers.Answers([command], flight.Reports) is not null);
        while (flight.NowS < restart.EndS)
        {
            flight.Clock.Sleep(0.05);
            flight.Model.CatchUp();
            Watch();
        }

        if (without.HasFlag(Without.Latches))
            flight.Stored.Latches = default;
        flight.Resume(wallClockStepS: restart.Size);
        jumps.NoteRestart();
        workers.NoteRestart();
        while (onTheirWay.TryPeek(out Datagram? lost) && lost.ArrivesS <= flight.NowS)
            onTheirWay.Dequeue();
    }

    /// <summary>
    /// An operator helps only to undo their own commands, or when the instrument has said that it needs one.
    /// </summary>
    private void FlyUntilMeasuringAgain(double calmFromS)
    {
        for (double lookS = flight.NowS; flight.NowS < Scenario.TroubleEndsS + PatienceS; Step())
        {
            if (flight.NowS < lookS)
                continue;
            lookS += 10;
            if (Checkers.MeasuresAgain(flight, calmFromS) is null)
                return;
            bool asked = flight.Events.Any(e => e.Id is EventId.RecoveriesUsedUp or EventId.SafeModePersists);
            if (asked || scenario.Commands.Count > 0)
                HelpOnce();
        }
    }

    private void HelpOnce()
    {
        if (flight.Mode == Mode.Safe && flight.Events.Any(e => e.Id == EventId.EncoderJump))
            Help(CommandId.AcceptAngle);
        if (flight.Mode == Mode.Safe)
            Help(CommandId.Recover);
        else if (flight.Mode == Mode.Locked)
            Help(CommandId.Unlock);
        else if (flight.Mode == Mode.Standby)
            Help(CommandId.Start);
    }
}
