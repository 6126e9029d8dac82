using GapFlight.Flight.Commands;
using GapFlight.Flight.Scheduling;

namespace GapFlight.Tests.Campaign;

/// <summary>
/// Puts an operator's commands into the schedule. Each is leave to move only while the wall clock shows its date, and
/// only safe and stop may act at another.
/// </summary>
internal sealed class PlanChecker
{
    // The manual's two seconds, and a tick.
    private const double LatestS = 2.1;

    private readonly TestFlight flight;
    private readonly ObedienceChecker obedience;
    private readonly double zeroUnixS;
    private readonly Datagram[] plan;
    private int reportsSeen;

    public PlanChecker(TestFlight flight, ObedienceChecker obedience, IEnumerable<Datagram> commands)
    {
        (this.flight, this.obedience, zeroUnixS, plan) = (flight, obedience, flight.WallClockOffsetS, [.. commands]);
        foreach (Datagram line in plan)
        {
            var entry = new ScheduleEntry((uint)line.Number, DueS(line), line.Command with { Token = line });
            Assert.True(flight.Commands.TrySubmit(new Command(CommandId.Schedule) { Entry = entry }));
        }
    }

    public string? Complaint { get; private set; }

    public void Watch()
    {
        foreach (Datagram line in plan)
        {
            if (IsItsTime(line) && line.Command.Id != CommandId.Recover)
                obedience.NoteArrival(line);
        }

        for (; plan.Length > 0 && reportsSeen < flight.Reports.Count; reportsSeen++)
        {
            if (flight.Reports[reportsSeen] is not { Stage: CommandStage.Accepted, Command.Token: Datagram line })
                continue;
            bool mayBeLate = line.Command.Id is CommandId.Safe or CommandId.Stop && flight.UnixS > DueS(line);
            bool isRight = (IsItsTime(line) || mayBeLate) && line.Command.Id != CommandId.Recover;
            if (plan.Contains(line) && !isRight)
                Complaint ??= $"obedience: {line.Command.Text} acted {flight.UnixS - DueS(line):F2} s after its date";
        }
    }

    private double DueS(Datagram line) => zeroUnixS + line.ArrivesS;

    private bool IsItsTime(Datagram line) => flight.UnixS - DueS(line) is > -1e-6 and < LatestS;
}
