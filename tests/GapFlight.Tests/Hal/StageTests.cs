using System.Text;
using GapFlight.Cli.Reference;
using GapFlight.Flight.Events;
using GapFlight.Flight.Latching;
using GapFlight.Flight.Modes;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Amc;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.Elliptec;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;
using GapFlight.Host.Rigs;
using GapFlight.Science;

namespace GapFlight.Tests.Hal;

/// <summary>The stages that have their own encoder, on their emulators.</summary>
public class StageTests : Workspace
{
    private const string Elliptec = "emulated-elliptec";
    private const string Amc = "emulated-amc";
    private const string AmcLoop = Amc + " emulator.fault=amc_without_pro";
    private const string SwitchedOn = " emulator.fault=controller_restarts";

    // What the model's encoder reads at a true angle of zero.
    private const double OffsetRad = -2.01e-4;

    [Theory]
    [InlineData(Elliptec)]
    [InlineData(Amc)]
    [InlineData(AmcLoop)]
    [InlineData(Amc + " emulator.fault=amc_old_firmware")]
    public void DoctorHilAndARunPass(string profile)
    {
        string[] rig = Rigs.Arguments(profile);
        Run(["doctor", .. rig]);
        Outcome hil = Run(["hil", "--out", At("hil"), "--json", .. rig]);

        // The two procedures of the lock do not apply.
        Assert.Equal(9, (int)hil.Json["totals"]!["passed"]!);
        using TestFlight flight = new TestFlight(profile + Rigs.PerfectBearing).RunTo(1810);
        Assert.All(flight.Periods, period => Assert.Equal(PeriodFlags.None, period.Flags));
        Assert.All(flight.Periods, period => Assert.Equal(1e-3, period[0].MeanMps2, 5e-5));
        Assert.True(flight.Periods.Count >= 2);
        Assert.All(flight.Events, happened => Assert.Equal(EventId.ModeChanged, happened.Id));
    }

    [Theory]
    [InlineData(Elliptec + SwitchedOn, "gapflight reference")]
    [InlineData(Elliptec + " emulator.fault=port_silent", "elliptec.address")]
    [InlineData(Elliptec + " sim.fault.kind=encoder_error sim.fault.start_s=-9", "error of its sensor")]
    [InlineData(Elliptec + " elliptec.zero_count=200000", "less than its 143360")]
    [InlineData(Elliptec + " devices.encoder=biss", "both drive and encoder")]
    [InlineData(Amc + SwitchedOn, "gapflight reference")]
    [InlineData(Amc + " emulator.fault=port_silent", "open but silent")]
    [InlineData(Amc + " sim.fault.kind=encoder_error sim.fault.start_s=-9", "emulated error 103")]
    [InlineData(Amc + " amc.amplitude_v=60", "rated to 45 V")]
    [InlineData(Amc + " emulator.fault=amc_short_circuit", "short circuit (code 83)")]
    [InlineData(Amc + " emulator.fault=controller_too_hot", "too hot")]
    [InlineData(Elliptec + " elliptec.hop_rad=0.01", "Lengthen the period to 1071 s")]
    [InlineData(Amc + " amc.address=10.1", "IP address in numbers")]
    [InlineData(Amc + " devices.drive=agilis", "both drive and encoder")]
    public void DoctorSaysWhatToDo(string profile, string advice)
    {
        Outcome outcome = Try(["doctor", .. Rigs.Arguments(profile)]);
        Assert.Equal(1, outcome.Code);
        Assert.Contains(advice, outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AnAmcHasNoAddressUnlessOneIsGivenAndTheZeroIsNamedForItsEncoder()
    {
        var profile = Rigs.Profile("pi-amc");
        Assert.Null(new AmcSettings().Peer());
        Assert.Null(profile.Bench.SettingsInUse<AmcSettings>()!.Peer());
        var refusal = Assert.Throws<DeviceException>(() => new LinuxBuses().OpenTcp(null, "amc.address"));
        Assert.Contains("amc.address has no default", refusal.Message, StringComparison.Ordinal);
        Assert.StartsWith(
            "amc.zero_count is 0",
            StageChecks.Of(profile, null, null).Single().Text,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(Elliptec)]
    [InlineData(Amc)]
    public void AfterAPowerCycleThereIsNoAngleAndNoMoveUntilAPersonHasLooked(string profile)
    {
        using var flight = new TestFlight($"{profile}{SwitchedOn} emulator.start_s=10");
        flight.RunTo(12);
        long steps = flight.Model.Stage.TotalSteps;
        flight.RunTo(1000);
        Assert.Equal((Mode.Safe, steps), (flight.Mode, flight.Model.Stage.TotalSteps));
        Assert.Equal(EncoderStatus.Error, flight.Rig.Devices!.Encoder.Read().Status);
        Assert.Contains("gapflight reference", flight.Rig.Devices.Encoder.Problem, StringComparison.Ordinal);
        Assert.DoesNotContain(flight.StoredSamples, sample => sample is { TimeS: > 10, Status: SampleStatus.Valid });
    }

    [Theory]
    [InlineData(Elliptec, 1.0, 1.1)]
    [InlineData(Amc, 0.0, 0.0)]
    [InlineData(Amc, 3.0, 2.85)]
    [InlineData(Amc + " sim.encoder.offset_rad=-3.2 amc.zero_count=176653505", 0.0, -0.15)]
    public void ReferencingFindsTheTrueAngleWithinTheCables(string rig, double trueRad, double statedRad)
    {
        string words = $"{rig}{SwitchedOn} sim.stage.initial_angle_rad={trueRad}";
        using OpenRig open = Rigs.Open(words);
        Assert.Equal((false, 0), (open.Findings.All(finding => finding.Good), open.Model!.Stage.TotalSteps));
        ReferenceSession.Run(open, Rigs.Profile(words), statedRad, default(Latches), default);
        Assert.False(open.Model.Stage.CableStrained);
        Assert.Equal(trueRad, open.Model.Stage.AngleRad, 1e-4);
        Assert.Equal(0, Math.IEEERemainder(open.Stage!.Read().AngleRad - trueRad, Math.Tau), 3e-4);
    }

    [Theory]
    [InlineData(Amc + " sim.encoder.offset_rad=1.5", 0, false, "mount the sensor again", true)]
    [InlineData(Amc + " sim.fault.kind=stage_stall", 0, false, "Stalled", true)]
    [InlineData(Amc, 0, true, "left in safe mode", false)]
    [InlineData(Amc + " devices.lock=gpio", 0, false, "is locked", false)]
    [InlineData(Elliptec, 1.5, false, "86° from the angle", false)]
    public void ReferencingRefusesWithAdvice(string rig, double statedRad, bool latched, string advice, bool steps)
    {
        using OpenRig open = Rigs.Open(rig + SwitchedOn);
        var refusal = Assert.Throws<DeviceException>(() =>
            ReferenceSession.Run(
                open,
                Rigs.Profile(rig + SwitchedOn),
                statedRad,
                latched ? Latches.Lost : default(Latches),
                default
            )
        );
        Assert.Contains(advice, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(
            (steps, false, false),
            (open.Model!.Stage.TotalSteps > 0, open.Model.Stage.CableStrained, open.Stage!.IsReferenced)
        );
    }

    /// <summary>One hop for an Elliptec. Two seconds of the longest step, 59 µrad, for an AMC.</summary>
    [Theory]
    [InlineData(Elliptec, -3.5, 0.23, 0.4)]
    [InlineData(Amc, 3, 1.37, 0.25)]
    [InlineData(AmcLoop, 3, 1.37, 0.2)]
    public void AKillInMidFlipLeavesOnlyTheStatedTravel(string profile, double fromS, double everyS, double mostRad)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            using TestFlight flight = new TestFlight($"{profile} sim.stage.initial_angle_rad=3.1").RunTo(
                fromS + (everyS * seed)
            );
            Assert.True(flight.Instrument.Executive.Servo.Active);
            double seenRad = flight.Rig.Stage!.Read().AngleRad - OffsetRad;
            flight.End(killed: true);
            flight.Clock.Sleep(60);
            flight.Model.CatchUp();
            Assert.False(flight.Model.Stage.Stepping);
            Assert.InRange(seenRad - flight.Model.Stage.AngleRad, -1e-4, mostRad + 1e-4);
        }
    }

    [Theory]
    [InlineData(Elliptec, (int)RigFault.StageStall, (int)EventId.StageStalled)]
    [InlineData(Amc, (int)RigFault.StageStall, (int)EventId.StageStalled)]
    [InlineData(AmcLoop, (int)RigFault.StageStall, (int)EventId.StageStalled)]
    [InlineData(Amc, (int)RigFault.StageRunaway, (int)EventId.StageRunaway)]
    [InlineData(AmcLoop, (int)RigFault.StageReversed, (int)EventId.StageReversed)]
    public void TheServoSeesAFaultWhoeverClosesTheLoop(string profile, int fault, int expected)
    {
        using var flight = new TestFlight($"{profile} sim.stage.initial_angle_rad=3.1");
        flight.Inject((RigFault)fault, profile == Elliptec ? -3 : 10);
        flight.RunTo(40);
        Assert.Contains(flight.Events, happened => happened.Id == (EventId)expected);
        Assert.Equal((Mode.Safe, false), (flight.Mode, flight.Model.Stage.CableStrained));
    }

    [Theory]
    [InlineData(Elliptec, 1.2e-4)]
    [InlineData(Amc, 1e-6)]
    public void NoWrongAngleGetsThroughAndNoMoveIsSentTwice(string profile, double withinRad)
    {
        foreach (
            ChipFault fault in (ChipFault[])
                [ChipFault.RepliesLost, ChipFault.RepliesLate, ChipFault.RepliesSplit, ChipFault.RepliesGarbled]
        )
        {
            using OpenRig rig = Rigs.Open($"{profile} sim.stage.initial_angle_rad=1");
            rig.Emulator!.World.Add(new EmulatorSettings { Fault = fault });
            int Moves() => rig.Emulator.Elliptec?.Moves ?? rig.Emulator.Amc!.Moves;
            for (int burst = 0; burst < 200; burst++)
            {
                if (rig.Stage!.Poll() == DriveState.Failed)
                    rig.Stage.Reset();
                rig.Clock.Sleep(1.5);
                int before = Moves();
                rig.Stage.Move(burst % 2 == 0 ? 20 : -20, 1);
                rig.Clock.Sleep(1.5);
                Assert.InRange(Moves() - before, 0, 1);
                if (rig.Stage.Read() is { Status: EncoderStatus.Good } reading)
                    Assert.Equal(rig.Model!.Stage.AngleRad + OffsetRad, reading.AngleRad, withinRad);
            }

            Assert.InRange(Moves(), 190, 200);
        }
    }

    /// <summary>An ELL18 with the manual's 262,144 counts (p. 8), and a negative count (p. 7).</summary>
    [Fact]
    public void TheElliptecsFramesAreThoseOfItsManual()
    {
        var port = new ScriptedPort(command =>
            command[..Math.Min(3, command.Length)] switch
            {
                "Ain" => "AIN121234567820150181016800040000\r\n",
                "Ags" => "0GS02\r\nAGS00\r\n",
                "Agp" => "APOFFFF0000\r\n",
                "Agj" => "AGJ00000025\r\n",
                "Amr" => "APOFFFF0000\r\n",
                _ => "",
            }
        );
        var clock = new VirtualClock();
        var settings = new ElliptecSettings
        {
            Address = 10,
            Reversed = true,
            StepRad = Math.Tau / 8192,
        };
        using var stage = new ElliptecStage(() => port, settings, clock);
        clock.Run([stage]);
        clock.Sleep(1);
        Assert.Equal("ELL18 no. 12345678, 262144 counts a turn, at count 196608", stage.Identity);
        Assert.Equal(Math.PI / 2, stage.Read().AngleRad, 1e-12);
        stage.Move(8, 1);
        clock.Sleep(1);
        Assert.Equal("AmrFFFFFF00", Assert.Single(port.Heard, command => command.Length > 3));
    }

    [Theory]
    [InlineData("08", "too hot")]
    [InlineData("0D", "too high a current")]
    public void AnElliptecsHarmfulErrorCountsThoughItIsReportedOnlyOnce(string code, string advice)
    {
        Queue<string> statuses = new([code]);
        var port = new ScriptedPort(command =>
            command.EndsWith("gs", StringComparison.Ordinal)
                ? $"0GS{(statuses.TryDequeue(out string? status) ? status : "00")}\r\n"
                : ""
        );
        var clock = new VirtualClock();
        using var stage = new ElliptecStage(() => port, new ElliptecSettings(), clock);
        clock.Run([stage]);
        clock.Sleep(0.1);
        Assert.Contains(advice, stage.Problem, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0", 0)]
    [InlineData("\"null\"", 0)]
    [InlineData("7", 7)]
    public void AnAmcsErrorNumberIsReadAsItsMakersLibraryReadsIt(string written, double error) =>
        Assert.Equal(error, AmcReply.Parse(Encoding.ASCII.GetBytes($$"""{"id": 1, "result": [{{written}}]}"""))!.Error);

    [Theory]
    [InlineData("""{ "jsonrpc": "2.0", "results": [0, 4], "id": 1}""", true)]
    [InlineData("""{"id": 1, "result": [0, 4.0]}""", true)]
    [InlineData("""{"id": "1", "result": [0, 4]}""", false)]
    [InlineData("""{"id": 1, "result": 4}""", false)]
    [InlineData("""{"id": 1, "result": [0, 4]""", false)]
    [InlineData("[1]", false)]
    [InlineData("", false)]
    public void AnAmcsReplyIsReadOrDropped(string line, bool isReply) =>
        Assert.Equal(isReply ? 4 : null, AmcReply.Parse(Encoding.ASCII.GetBytes(line))?.Number(1));

    private sealed class ScriptedPort(Func<string, string> answer) : ISerialLine
    {
        private readonly Queue<byte> outgoing = new();

        public List<string> Heard { get; } = [];

        public void Write(ReadOnlySpan<byte> bytes)
        {
            Heard.Add(Encoding.ASCII.GetString(bytes));
            foreach (byte next in Encoding.ASCII.GetBytes(answer(Heard[^1])))
                outgoing.Enqueue(next);
        }

        public int ReadAvailable(Span<byte> bytes)
        {
            int count = 0;
            while (count < bytes.Length && outgoing.TryDequeue(out byte next))
                bytes[count++] = next;
            return count;
        }

        public void Dispose() { }
    }
}
