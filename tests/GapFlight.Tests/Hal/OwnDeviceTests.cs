using GapFlight.Cli;
using GapFlight.Flight.Events;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Science;
using Moq;

namespace GapFlight.Tests.Hal;

/// <summary>A program's own drivers. The manual's example is built and flown by tests/deployment/install.sh.</summary>
public class OwnDeviceTests : Workspace
{
    private static readonly string[] Rig = Rigs.Arguments($"{Rigs.Emulated} devices.thermometer=probe");

    private static Driver Probe(string name = "probe") =>
        Driver.Of(name, "A probe.", (ProbeSettings settings, DriverContext _) =>
            settings.Port == "absent"
                ? throw new FormatException("Plug the probe in.")
                : Mock.Of<IThermometer>(probe => probe.ReadC() == settings.OffsetC)
        );

    [Fact]
    public void ItsKeysAreReadCheckedAndFixedWithinARun()
    {
        string[] run = ["run", "--out", At("run"), "--resume", "--duration", "20", .. Rig];
        Assert.Equal(0, With(Probe(), [.. run, "--set", "probe.offset_c=31"]).Code);
        Assert.Equal(31, Run("export", At("run"), "--table", "samples").Table["temperature_c"][^1]);
        Assert.Equal(0, With(Probe(), [.. run, "--set", "probe.offset_c=31", "--set", "probe.port=other"]).Code);
        AssertRefused(With(Probe(), run), "probe.offset_c = 31 (now 0)");
        AssertRefused(With(Probe(), [.. run, "--set", "probe.ofset_c=1"]), "Did you mean probe.offset_c?");
        AssertRefused(With(Probe(), [.. run, "--set", "devices.drive=probe"]), "\"agilis\" or \"step_dir\"");
    }

    [Fact]
    public void ThePlainProgramReadsItsRunAndSaysWhyItCannotResumeIt()
    {
        Assert.Equal(0, With(Probe(), ["run", "--out", At("run"), "--duration", "20", .. Rig]).Code);
        Assert.Contains("thermometer = &quot;probe&quot;", Run("report", At("run")).Output, StringComparison.Ordinal);
        Assert.Contains(
            "no driver \"probe\"",
            Try("run", "--out", At("run"), "--resume").Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void DoctorPrintsWhatItThrows() =>
        Assert.Matches(
            "PROBLEM +thermometer +Plug the probe in",
            With(Probe(), ["doctor", .. Rig, "--set", "probe.port=absent"]).Output
        );

    [Theory]
    [InlineData("stage")]
    [InlineData("sim")]
    [InlineData("lock")]
    public void ANameThatIsTakenIsRefused(string name) =>
        AssertRefused(With(Probe(name), ["doctor"]), $"two sections [{name}]");

    [Theory]
    [InlineData("")]
    [InlineData("none")]
    [InlineData("Probe")]
    [InlineData("2nd_probe")]
    [InlineData("my-probe")]
    [InlineData("probe\n")]
    public void ANameThatCannotHeadASectionIsRefused(string name) =>
        Assert.Throws<ArgumentException>(() => Probe(name));

    [Fact]
    public void ASimulatedRigDoesNotPassItOverInSilence() =>
        AssertRefused(With(Probe(), ["doctor", "--set", "devices.thermometer=probe"]), "rig.hal", "opens no driver");

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.25)]
    public void AnEncoderThatAnswersLateStillLandsEveryFlipAndGivesTheTruth(double everyS)
    {
        using var flight = new TestFlight("sequence.masking_s=300 stage.approach_s=25", rig =>
        {
            var gate = new SlowEncoderGate(new SlowEncoder(rig.Encoder, rig.Clock, everyS), rig.Drive, rig.Clock);
            return rig with { Encoder = gate.Encoder, Drive = gate.Drive };
        });
        flight.RunTo(1805);
        Assert.DoesNotContain(flight.Events, e => e.Severity > Severity.Info);
        Assert.Equal(
            [PeriodFlags.None, PeriodFlags.None, PeriodFlags.None],
            flight.Periods.Select(period => period.Flags)
        );
        Assert.All(flight.Periods, period => Assert.Equal(1e-7, period.Y.MeanMps2, 4 * period.Y.SigmaMps2));
    }

    [Fact]
    public void AnEncoderThatStopsAnsweringHasFailed()
    {
        var clock = new GapFlight.Hal.Sim.VirtualClock();
        var last = new EncoderReading(1, EncoderStatus.Good) { TimeNs = 0 };
        IEncoder encoder = new SlowEncoderGate(
            Mock.Of<IEncoder>(part => part.Read() == last),
            Mock.Of<IPiezoDrive>(),
            clock
        ).Encoder;
        Assert.Equal(EncoderStatus.Good, encoder.Read().Status);
        clock.Sleep(1.1);
        Assert.Equal(EncoderStatus.Error, encoder.Read().Status);
    }

    private static Outcome With(Driver driver, string[] args)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        int code = App.Run(args, new Terminal(output, TextWriter.Synchronized(error)), driver);
        return new Outcome(code, output.ToString(), error.ToString());
    }

    private sealed class ProbeSettings
    {
        public double OffsetC { get; set; }

        [ChangesSamples(false)]
        public string Port { get; set; } = "";
    }

    /// <summary>Measures now and then, and hands each reading over only as it makes the next.</summary>
    private sealed class SlowEncoder(IEncoder prompt, IClock clock, double everyS) : IEncoder
    {
        private EncoderReading handedOver = prompt.Read() with { TimeNs = clock.NowNs };
        private EncoderReading onItsWay = prompt.Read() with { TimeNs = clock.NowNs };

        public string? Problem => null;

        public void Reset() => prompt.Reset();

        public EncoderReading Read()
        {
            if (clock.NowNs - onItsWay.TimeNs >= Nanoseconds.FromSeconds(everyS))
            {
                handedOver = onItsWay;
                onItsWay = prompt.Read() with { TimeNs = clock.NowNs };
            }

            return handedOver;
        }
    }
}
