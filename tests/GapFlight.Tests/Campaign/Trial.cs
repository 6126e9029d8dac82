using GapFlight.Flight;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Modes;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;

namespace GapFlight.Tests.Campaign;

/// <summary>Flies one scenario, and has the checkers watch it.</summary>
internal sealed class Trial : IDisposable
{
    // Enough for the longest chain of automatic recoveries, and a whole period after it.
    private const double PatienceS = 2000;

    private readonly Scenario scenario;
    private readonly TestFlight flight;
    private readonly List<Command> sent = [];
    private readonly StillnessChecker stillness;

    public Trial(Scenario scenario, Func<Rig, Rig>? tamper = null)
    {
        (this.scenario, flight) = (scenario, new TestFlight(scenario.Profile, tamper));
        stillness = new StillnessChecker(flight, scenario.Mishaps);
        foreach (Mishap mishap in scenario.Mishaps)
        {
            if (mishap.Kind is RigFault fault)
            {
                flight.Inject(fault, mishap.StartS, mishap.DurationS, mishap.Size);
            }
            else if (mishap.Kind is ChipFault chipFault)
            {
                flight.Rig.Emulator!.World.Add(
                    new EmulatorSettings
                    {
                        Fault = chipFault,
                        StartS = mishap.StartS,
                        DurationS = mishap.DurationS,
                    }
                );
            }
        }
    }

    public TestFlight Flight => flight;

    public IReadOnlyList<Command> Sent => sent;

    /// <summary>What each checker found wrong.</summary>
    public string[] Fly()
    {
        FlyThroughTrouble();
        FlyUntilMeasuringAgain();
        flight.Shutdown();
        return
        [
            .. new[]
            {
                Checkers.Cables(flight),
                stillness.Verdict(),
                Checkers.Truth(flight),
                Checkers.Answers(sent, flight.Reports),
                Checkers.MeasuresAgain(flight),
            }.OfType<string>(),
        ];
    }

    public void Dispose() => flight.Dispose();

    private void Step()
    {
        flight.Step();
        stillness.Watch();
    }

    private void Send(Command command)
    {
        sent.Add(command with { Token = new object() });
        Assert.True(flight.Commands.TrySubmit(sent[^1]));
    }

    private void FlyThroughTrouble()
    {
        Mishap[] onHost = [.. scenario.Mishaps.Where(mishap => mishap.Kind is HostFault)];
        HashSet<Mishap> struck = [];
        for (int next = 0; flight.NowS < Scenario.TroubleEndsS; Step())
        {
            (flight.Disk, flight.LatenessS) = (StorageState.Working, 0);
            foreach (Mishap mishap in onHost)
            {
                if (flight.NowS >= mishap.StartS && flight.NowS < mishap.EndS)
                    Afflict(mishap, struck.Add(mishap));
            }

            for (; next < scenario.Commands.Count && scenario.Commands[next].TimeS <= flight.NowS; next++)
                Send(scenario.Commands[next].Command);
        }

        (flight.Disk, flight.LatenessS) = (StorageState.Working, 0);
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

    /// <summary>An operator helps only to undo their own commands, or when the instrument has said that it needs one.</summary>
    private void FlyUntilMeasuringAgain()
    {
        for (double lookS = flight.NowS; flight.NowS < Scenario.TroubleEndsS + PatienceS; Step())
        {
            if (flight.NowS < lookS)
                continue;
            lookS += 10;
            if (Checkers.MeasuresAgain(flight) is null)
                return;
            if (
                (scenario.Commands.Count > 0 || flight.Events.Any(e => e.Id is EventId.RecoveriesUsedUp or EventId.SafeModePersists))
                && flight.Mode is Mode.Safe or Mode.Locked or Mode.Standby
            )
            {
                if (flight.Mode == Mode.Safe && flight.Events.Any(e => e.Id == EventId.EncoderJump))
                    Send(new Command(CommandId.AcceptAngle));
                Send(
                    new Command(
                        flight.Mode == Mode.Safe ? CommandId.Recover
                        : flight.Mode == Mode.Locked ? CommandId.Unlock
                        : CommandId.Start
                    )
                );
            }
        }
    }
}
