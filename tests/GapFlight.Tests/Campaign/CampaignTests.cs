using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;
using GapFlight.Hal;
using GapFlight.Hal.Sim;
using GapFlight.Science;
using Moq;
using Xunit.Abstractions;

namespace GapFlight.Tests.Campaign;

public class CampaignTests(ITestOutputHelper output)
{
    private const string Paper = "paper" + Scenario.QuickStage;

    /// <summary>GAPFLIGHT_SEEDS is one seed, or a range such as 1-10000.</summary>
    [Fact]
    public void EverySeedKeepsEveryPromise()
    {
        string seeds = Environment.GetEnvironmentVariable("GAPFLIGHT_SEEDS") ?? "1-300";
        int[] range = Array.ConvertAll(seeds.Split('-'), int.Parse);
        List<string> failures = [];
        var totals = new CampaignTotals();
        for (int seed = range[0]; seed <= range[^1]; seed++)
        {
            var scenario = Scenario.Of(seed);
            using var trial = new Trial(scenario);
            if (FlyCatching(trial) is [_, ..] complaints)
            {
                string events = string.Join('\n', trial.Flight.Events.Select(e => $"{e.TimeS,8:F2} {e.Text}"));
                string story = range.Length == 1 ? $"\n  {scenario}\n{events}" : "";
                string replay = $"GAPFLIGHT_SEEDS={seed} tests/run.sh --filter EverySeed";
                failures.Add($"{string.Join("; ", complaints)}. Replay: {replay}{story}");
            }

            totals.Add(trial);
        }

        output.WriteLine($"{totals}, {failures.Count} failures");
        Assert.True(failures.Count == 0, string.Join('\n', failures.Take(60)));
    }

    [Fact]
    public void AnEncoderThatJumpsDuringAMoveThatCannotBeStoppedStrainsNoCable()
    {
        const int SeedWithSuchAJump = 22339;
        Scenario scenario = Scenario.Of(SeedWithSuchAJump);
        Assert.Contains(scenario.Mishaps, mishap => mishap.Kind is RigFault.EncoderJump);
        Assert.Empty(Fly(scenario));
    }

    /// <summary>The bias is off for one dwell of a period cut short, or jumps in two periods in a row.</summary>
    [Theory]
    [InlineData(22826)]
    [InlineData(24877)]
    public void AStepThatOnePeriodAloneWouldHideLeavesNoWrongPeriod(int seed) => Assert.Empty(Fly(Scenario.Of(seed)));

    [Theory]
    [InlineData((int)Without.Latches)]
    [InlineData((int)Without.CommandHistory)]
    [Trait("Speed", "Slow")]
    public void TheCampaignFailsOnWhatTheFirstReleaseDid(int without)
    {
        int disobedient = Enumerable
            .Range(1, 40)
            .Count(seed => Fly(Scenario.Of(seed), without: (Without)without).Any(IsOfObedience));
        output.WriteLine($"Without {(Without)without}, {disobedient} of 40 seeds disobey.");
        Assert.NotEqual(0, disobedient);
    }

    [Fact]
    public void TheObedienceCheckerFiresWhenARestartForgetsARunaway()
    {
        var scenario = new Scenario(Paper, [new(RigFault.StageRunaway, 10, 20), new(HostFault.Kill, 60, 5)], []);
        Assert.Empty(Fly(scenario));
        Assert.Contains(Fly(scenario, without: Without.Latches), IsOfObedience);
    }

    [Fact]
    public void TheCableCheckerFiresWhenTheDriveIsNeverStopped() =>
        AssertFiresOnlyWithout("cable", new(Paper, [new(RigFault.StageRunaway, 10, 60)], []), rig =>
            rig with
            {
                Drive = Rigs.Crippled(rig.Drive, stops: false),
            }
        );

    [Fact]
    public void TheStillnessCheckerFiresWhenSafeModeDoesNotStopTheDrive() =>
        AssertFiresOnlyWithout("still", new(Paper, [], [(12.5, new Command(CommandId.Safe))]), rig =>
            rig with
            {
                Drive = Rigs.Crippled(rig.Drive, stops: false),
            }
        );

    [Fact]
    public void TheStillnessCheckerFiresWhenTheLockIsNotSensed() =>
        AssertFiresOnlyWithout("still", new(Paper, [new(RigFault.LockJammed, -9, 60)], []), rig =>
            rig with
            {
                Lock = Mock.Of<ILaunchLock>(part => part.Poll() == LockState.Released),
            }
        );

    [Fact]
    public void TheRecoveryCheckerFiresWhenDevicesAreNeverReset() =>
        AssertFiresOnlyWithout("recovery", new(Paper, [new(RigFault.DriveSilent, 100, 2)], []), rig =>
            rig with
            {
                Drive = Rigs.Crippled(rig.Drive, resets: false),
            }
        );

    [Theory]
    [InlineData((int)RigFault.AdcStuck, "health.stuck_readings=0 demodulation.find_glitches=false")]
    [InlineData((int)RigFault.BiasStep, "demodulation.find_glitches=false")]
    public void SigmaCoversAFaultEvenWithoutTheMonitorsOfTheData(int fault, string unprotected)
    {
        var scenario = new Scenario(Paper, [new((RigFault)fault, 155, 60, 1e-8)], []);
        Assert.Empty(Fly(scenario));
        Assert.Empty(Fly(scenario with { Profile = $"{Paper} {unprotected}" }));
    }

    [Fact]
    public void EveryWorkerMayHangOrThrow() =>
        Assert.All(Enum.GetValues<WorkerId>(), id =>
        {
            foreach (HostFault kind in (HostFault[])[HostFault.WorkerHangs, HostFault.WorkerThrows])
            {
                using var trial = new Trial(new Scenario(Paper, [new(kind, 160, 200, (int)id)], []));
                Assert.Empty(trial.Fly());
                Assert.Equal(id.IsEssential() ? 1 : 0, trial.Restarts);
                if (!id.IsEssential())
                    Assert.All(trial.Flight.Periods, period => Assert.Equal(PeriodFlags.None, period.Flags));
            }
        });

    [Fact]
    public void TheTruthCheckerFiresOnAWrongCalibration()
    {
        Assert.StartsWith(
            "truth",
            Assert.Single(Fly(new Scenario($"{Paper} calibration.scale_error_y=0.005", [], []))),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void TheAnswerCheckerFiresWhenAnOpenCommandIsNotClosedAtTheEnd()
    {
        using TestFlight flight = new TestFlight("sequence.startup=standby").RunTo(1);
        var move = new Command(CommandId.Move, Value: 3, Token: new object());
        flight.Commands.TrySubmit(move);
        Assert.StartsWith("answer", Checkers.Answers([move], flight.RunTo(5).Reports), StringComparison.Ordinal);
        flight.Shutdown();
        Assert.Null(Checkers.Answers([move], flight.Reports));
    }

    [Theory]
    [InlineData("paper")]
    [InlineData(Rigs.Emulated)]
    [InlineData(Rigs.Emulated + " devices.drive=step_dir")]
    public void AProcessThatDiesInMidFlipLeavesTheStageStillWithinOneBurst(string rig)
    {
        for (int seed = 0; seed < 17; seed++)
        {
            using TestFlight flight = new TestFlight(rig + Scenario.QuickStage).RunTo(new Random(seed).Between(9, 15));
            Assert.True(flight.Instrument.Executive.Servo.Active);
            long StepsAfter(double seconds)
            {
                flight.Clock.Freeze(Nanoseconds.FromSeconds(seconds));
                flight.Model.CatchUp();
                return flight.Model.Stage.TotalSteps;
            }

            Assert.Equal(StepsAfter(1), StepsAfter(60));
            Assert.InRange(flight.Model.Stage.AngleRad, 0, Math.PI);
        }
    }

    private static bool IsOfObedience(string complaint) => complaint.StartsWith("obedience", StringComparison.Ordinal);

    private static string[] FlyCatching(Trial trial)
    {
        try
        {
            return trial.Fly();
        }
        catch (Exception problem)
        {
            return [$"crash: {problem}"];
        }
    }

    private static string[] Fly(Scenario scenario, Func<Rig, Rig>? tamper = null, Without without = Without.Nothing)
    {
        using var trial = new Trial(scenario, tamper, without);
        return trial.Fly();
    }

    private static void AssertFiresOnlyWithout(string checker, Scenario scenario, Func<Rig, Rig> tamper)
    {
        Assert.Empty(Fly(scenario));
        Assert.Contains(Fly(scenario, tamper), complaint => complaint.StartsWith(checker, StringComparison.Ordinal));
    }
}
