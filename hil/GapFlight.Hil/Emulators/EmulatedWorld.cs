using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// What the emulated chips share: the physical model, their faults, and one lock, since drivers come from several
/// threads.
/// </summary>
internal sealed class EmulatedWorld(RigModel model, EmulatorSettings settings)
{
    private readonly List<EmulatorSettings> faults = [settings];

    public RigModel Model => model;

    public EmulatorSettings Settings => settings;

    public Lock Gate { get; } = new();

    public double NowS => model.NowS;

    public double ChipClockRate => 1 + settings.ClockError;

    /// <summary>Whether an SPI transfer keeps its caller for as long as its bits take, in real time.</summary>
    public bool TakesWireTime { get; set; }

    public void Add(EmulatorSettings fault) => faults.Add(fault);

    public void Remove(EmulatorSettings fault) => faults.Remove(fault);

    public bool Has(RigFault fault) => model.Has(fault);

    public bool Has(ChipFault fault) => Had(fault, NowS);

    /// <summary>Whether the fault was present at any time from <paramref name="sinceS"/> to now.</summary>
    public bool Had(ChipFault fault, double sinceS)
    {
        foreach (EmulatorSettings entry in faults)
        {
            if (entry.Fault == fault && NowS >= entry.StartS && sinceS < entry.StartS + entry.DurationS)
                return true;
        }

        return false;
    }

    public SeededRandom Random(string part) => new(model.Settings.Seed, part);

    /// <summary>Takes the lock and brings the physics up to now.</summary>
    public Lock.Scope Enter()
    {
        Lock.Scope scope = Gate.EnterScope();
        model.CatchUp();
        return scope;
    }
}
