using GapFlight.Flight.Commands;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Modes;
using GapFlight.Hal.Sim;
using GapFlight.Science;

namespace GapFlight.Tests.Flight;

/// <summary>The ways out of a mistake: a period that is far too long, and a recover that comes too soon.</summary>
public sealed class FreshStartTests : Workspace
{
    [Fact]
    public void AStartEndsAMistypedPeriodAndEveryVerbAgrees()
    {
        const string Plan = "10 set period_s 60000\n2000 set period_s 900\n2001 stop\n2100 start\n";
        string run = Fly("run", "2h", "--commands", Write("plan", Plan));
        var periods = Table.Load(run, "periods.csv");
        Assert.Equal(periods["t_end_s"][..^1], periods["t_start_s"][1..]);
        Assert.Equal(2100, periods["t_start_s"][2], 5.0);
        Assert.Contains("partial", periods.Text("flags")[1], StringComparison.Ordinal);
        Assert.All(periods.Text("flags")[2..7], flags => Assert.Empty(flags));
        Assert.All(periods["a_y"][2..7], mean => Assert.Equal(1e-7, mean, 3e-11));
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", run).Output);
        Assert.Equal(6, Run("analyze", run, "--json")["periods_used"]);
        Fly("run", "1h", "--resume");
        Assert.Equal(Table.Load(run, "periods.csv")["t_end_s"], Run("demod", run).Table["t_end_s"]);
    }

    [Fact]
    public void ARestartEndsAMistypedPeriodThatWasNotSaved()
    {
        using var flight = new TestFlight("");
        flight.RunTo(10).Send("set period_s 60000");
        flight.RunTo(2000).Crash().RunTo(3300);
        Assert.Equal([0, 1, 2, 3], flight.Periods.Select(period => period.Index));
        Assert.Equal(600, flight.Periods[3].EndS - flight.Periods[3].StartS);
        Assert.All(flight.Periods[2..], period => Assert.Equal(PeriodFlags.None, period.Flags));
    }

    [Fact]
    public void AStartWithNoValueWaitingJoinsThePattern()
    {
        using var flight = new TestFlight("");
        flight.RunTo(100).Send("stop");
        flight.Send("start");
        Assert.Equal([600, 1200], flight.RunTo(1210).Periods.Select(period => period.EndS));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFailedRecoverLeavesTheRetryInPlaceAcrossARestart(bool restarts)
    {
        using var flight = new TestFlight("");
        flight.Inject(RigFault.AdcDead, 300, durationS: 1200);
        Assert.Equal(Reason.Fault, flight.RunTo(600).Send("recover").Reason);
        if (restarts)
            flight.RunTo(700).Crash();
        Assert.Equal(Mode.Measuring, flight.RunTo(1700).Mode);
    }

    [Fact]
    public void AFailedRecoverDoesNotUndoASafeCommand()
    {
        using var flight = new TestFlight("");
        flight.Inject(RigFault.AdcDead, 300, durationS: 600);
        flight.RunTo(400).Send("safe");
        Assert.Equal(Reason.Fault, flight.Send("recover").Reason);
        Assert.Equal(SafeExit.Command, flight.RunTo(2000).Housekeeping.Safe.Exit);
    }
}
