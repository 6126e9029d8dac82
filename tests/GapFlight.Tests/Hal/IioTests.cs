using GapFlight.Hal;
using GapFlight.Hal.Linux.Iio;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;
using GapFlight.Host.Rigs;

namespace GapFlight.Tests.Hal;

public class IioTests : Workspace
{
    public const string Adc =
        " iio.device=adc24 iio.trigger=gapflight iio.x_channel= iio.y_channel=voltage2-voltage3 "
        + "iio.z_channel=voltage4 iio.rate_hz=20 iio.delay_samples=0.5 iio.mps2_per_v=0.4 iio.zero_v=0.3";

    private const string Bench = "emulated-iio" + Rigs.PerfectBearing;

    // The first is the example of iio_devbuf.rst, and the second that of sysfs-bus-iio.
    [Theory]
    [InlineData("le:s12/16>>4", "FF7F", 2047, true)]
    [InlineData("be:s48/64>>2", "A7FFFFFFFFFFFFF9", -2, false)]
    [InlineData("le:s12/16>>4", "0A80", -2048, true)]
    [InlineData("be:s20/32>>4", "A5C18009", -256_000, false)]
    [InlineData("le:u24/32>>0", "010080C3", 8_388_609, false)]
    [InlineData("le:u8/8", "FF", 255, true)]
    [InlineData("be:u64/64>>0", "8000000000000000", 9_223_372_036_854_775_808.0, false)]
    [InlineData("le:f32/32>>0", "0000C0BF", -1.5, false)]
    [InlineData("be:f16/16>>0", "3E00", 1.5, false)]
    public void ATypeStringSaysHowToReadAValue(string text, string hex, double value, bool clipped)
    {
        ScanType type = ScanType.Parse(text)!;
        Assert.Equal((value, clipped), (type.Value(Convert.FromHexString(hex)), type.IsClipped(value)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("s12/16>>4")]
    [InlineData("le:s12/16>>5")]
    [InlineData("le:s0/16>>0")]
    [InlineData("le:s24/24>>0")]
    [InlineData("le:s16/16X3>>0")]
    [InlineData("le:f24/32>>0")]
    [InlineData("le:s99999999999/16>>0")]
    public void AnUnsoundTypeIsRefused(string text) => Assert.Null(ScanType.Parse(text));

    // The first two are the examples of iio_devbuf.rst.
    [Theory]
    [InlineData("16/16 32/32 32/32 64/64", "0 4 8 16", 24)]
    [InlineData("16/16 64/64", "0 8", 16)]
    [InlineData("32/32 16/16", "0 4", 8)]
    [InlineData("8/8 16/16X4 8/8", "0 8 16", 24)]
    public void EachChannelIsAlignedToItsOwnLength(string sizes, string places, int scanBytes)
    {
        ScanElement[] elements =
        [
            .. sizes.Split(' ').Select((size, i) => new ScanElement($"c{i}", 3 * i, ScanType.Parse($"be:u{size}>>0")!)),
        ];
        var layout = new ScanLayout(elements.Reverse());
        Assert.Equal(places, string.Join(' ', elements.Select(element => layout[element.Channel].AtByte)));
        Assert.Equal(scanBytes, layout.Bytes);
    }

    [Fact]
    public void TheEmulatedKernelRefusesWhatTheRealOneRefuses()
    {
        using OpenRig rig = Rigs.Open(Bench);
        IioKernel kernel = rig.Emulator!.Iio;
        int ErrorOf(string path, string value) =>
            Assert.Throws<IOException>(() => kernel.Write($"iio:device1/{path}", value)).HResult;
        Assert.Equal(16, Assert.Throws<IOException>(() => kernel.Open("iio:device1")).HResult);
        Assert.Equal([16, 16], [ErrorOf("buffer0/in_temp_en", "1"), ErrorOf("current_timestamp_clock", "realtime")]);
        kernel.Write("iio:device1/buffer0/enable", "0");
        kernel.Write("iio:device1/trigger/current_trigger", "other");
        Assert.Equal([22, 22], [ErrorOf("buffer0/enable", "1"), ErrorOf("in_accel_sampling_frequency", "60")]);
    }

    [Fact]
    public void AnOverrunLeavesOneMarkedGapAndEveryReadingItsTrueTime()
    {
        using OpenRig rig = Rigs.Open($"{Bench} emulator.stamps_follow_chip=false");
        rig.RequireDevices().Record(2);
        double frozeS = rig.Clock.NowS();
        ((VirtualClock)rig.Clock).Freeze(5_000_000_000);
        AccelerationReading[] y = [.. rig.Devices!.Record(1).Where(reading => reading.Axis == Axis.Y)];
        int gap = Array.IndexOf(y, Assert.Single(y, reading => reading.Flags != ReadingFlags.None));

        // The kernel keeps the oldest 128 scans, which come 16.2 ms apart.
        Assert.Equal(ReadingFlags.AfterGap, y[gap].Flags);
        Assert.Equal(frozeS + (128 * 0.0162), y[gap - 1].TimeNs / 1e9, 0.1);
        Assert.Equal(frozeS + 5, y[gap].TimeNs / 1e9, 0.05);
    }

    [Theory]
    [InlineData("accelerometer_bus_low")]
    [InlineData("accelerometer_bus_high")]
    [InlineData("accelerometer_off_low")]
    [InlineData("iio_wrong_clock")]
    public void NoWrongScanGetsThrough(string fault)
    {
        using OpenRig rig = Rigs.Open($"{Bench} emulator.fault={fault} emulator.start_s=5 emulator.duration_s=2");
        AccelerationReading[] y = [.. rig.RequireDevices().Record(12).Where(reading => reading.Axis == Axis.Y)];
        Assert.All(y, reading => Assert.Equal(0.051, reading.ValueMps2, 0.008));
        AccelerationReading flagged = Assert.Single(y, reading => reading.Flags != ReadingFlags.None);
        Assert.InRange(flagged.TimeNs / 1e9, 6.8, 7.8);
        Assert.Equal(fault == "accelerometer_off_low", flagged.Flags.HasFlag(ReadingFlags.AfterReset));
        Assert.Null(rig.Devices!.Accelerometer.Problem);
    }

    /// <summary>A jump of the signal, ten minutes in, shows the true time. Untracked, 0.2 % would be 1.2 s.</summary>
    [Theory]
    [InlineData(0.002, 62.5)]
    [InlineData(-0.002, 62.5)]
    [InlineData(0.03, 62.5)]
    [InlineData(-0.03, 62.5)]
    [InlineData(-0.08, 15.625)]
    [InlineData(0.03, 3.906)]
    public void StampsThatFollowTheChipsClockAreBroughtToOurs(double clockError, double rateHz)
    {
        using OpenRig rig = Rigs.Open(
            $"{Bench} emulator.clock_error={clockError} iio.rate_hz={rateHz} "
                + "sim.fault.kind=bias_step sim.fault.start_s=600 sim.fault.size=0.5"
        );
        AccelerationReading[] y = [.. rig.RequireDevices().Record(605).Where(reading => reading.Axis == Axis.Y)];
        Assert.Equal(0, y.Count(reading => reading.Flags != ReadingFlags.None));
        double jumpS = (y.Last(r => r.ValueMps2 < 0.3).TimeNs + y.First(r => r.ValueMps2 > 0.3).TimeNs) / 2e9;
        Assert.Equal(600, jumpS, 0.03 + (0.5 / rateHz));
    }

    [Theory]
    [InlineData(7.8125, 7.813)]
    [InlineData(3.9, 3.906)]
    [InlineData(50, 62.5)]
    [InlineData(40, 31.25)]
    public void TheKernelsNearestRateIsTaken(double askedHz, double takenHz)
    {
        using OpenRig rig = Rigs.Open($"{Bench} iio.rate_hz={askedHz}");
        Assert.Equal(takenHz, rig.RequireDevices().Accelerometer.RateHz);
        Assert.Contains($"at {takenHz} Hz (the kernel's nearest", rig.Findings[0].Text, StringComparison.Ordinal);
    }

    /// <summary>The silence is too short to trip a monitor.</summary>
    [Fact]
    public void LostSamplesShowInTheVerdict()
    {
        string[] rig = Rigs.Arguments($"{Bench} sim.fault.kind=adc_dead sim.fault.start_s=60 sim.fault.duration_s=1");
        Outcome run = Run(["run", "--out", At("run"), "--duration", "1800", .. rig]);
        Assert.Contains("Caution: Measured for all", run.Output, StringComparison.Ordinal);
        Assert.Contains("Samples: Some were lost in 1 period(s)", run.Output + run.Error, StringComparison.Ordinal);
        Assert.Contains("samples_lost", File.ReadAllText(At("run/periods.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void AScaleThatAnotherProgramChangesCountsAsAReset()
    {
        using OpenRig rig = Rigs.Open(Bench);
        rig.RequireDevices().Record(1);
        rig.Emulator!.Iio.Change("in_accel_scale", "0.000076490");
        AccelerationReading[] x = [.. rig.Devices!.Record(2).Where(reading => reading.Axis == Axis.X)];
        Assert.Contains(x, reading => reading.Flags.HasFlag(ReadingFlags.AfterReset));
        Assert.Equal(2 * 9.81, x[^1].ValueMps2, 0.1);
    }

    [Fact]
    public void AHighPassFilterThatAnotherProgramSwitchesOnEndsTheReadings()
    {
        using OpenRig rig = Rigs.Open(Bench);
        Assert.NotEmpty(rig.RequireDevices().Record(1));
        rig.Emulator!.Iio.Change("in_accel_filter_high_pass_3db_frequency", "0.154375");
        rig.Devices!.Record(1.2);
        Assert.Empty(rig.Devices!.Record(2));
    }

    [Theory]
    [InlineData("iio.device=adxl345", "one of ads1015 (iio:device0), adxl355 (iio:device1)")]
    [InlineData("iio.device=ads1015", "no buffer")]
    [InlineData("iio.z_channel=voltage0", "Set iio.z_channel to one of accel_x, accel_y, accel_z")]
    [InlineData("iio.z_channel=accel_x", "Two axes")]
    [InlineData("iio.z_channel=temp", "an acceleration or a voltage")]
    [InlineData("iio.attributes=../x=1", "name=value")]
    [InlineData("iio.attributes=in_accel_range=4", "Check iio.attributes")]
    [InlineData("iio.trigger=gapflight iio.rate_hz=1000 iio.attributes=in_accel_sampling_frequency=50", "62.500000")]
    [InlineData("iio.trigger=gapflight", "the chip runs at 4000 Hz")]
    [InlineData("iio.trigger=timer", "one of adxl355-dev1, gapflight")]
    [InlineData(Adc + " iio.trigger=", "It has no trigger")]
    [InlineData(Adc + " iio.set_rate=false", "come at 100 Hz, not 20 Hz")]
    [InlineData("emulator.fault=iio_no_permission", "99-gapflight.rules")]
    [InlineData("emulator.fault=iio_busy", "another program has /dev/iio:device1")]
    [InlineData("emulator.fault=iio_high_pass", "in_accel_filter_high_pass_3db_frequency=0")]
    [InlineData("emulator.fault=iio_wrong_clock", "monotonic clock")]
    [InlineData("emulator.fault=accelerometer_bus_low", "all zeros")]
    [InlineData("sim.fault.kind=adc_dead sim.fault.start_s=-9", "interrupt line")]
    public void DoctorSaysWhatToDoAboutIio(string breakage, string advice)
    {
        Outcome outcome = Try(["doctor", .. Rigs.Arguments($"{Bench} {breakage}")]);
        Assert.Equal(1, outcome.Code);
        Assert.Contains(advice, outcome.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("iio.device=iio:device1")]
    [InlineData("iio.trigger=gapflight iio.rate_hz=4 iio.attributes=in_accel_sampling_frequency=3.906")]
    [InlineData("emulator.fault=iio_high_pass iio.attributes=in_accel_filter_high_pass_3db_frequency=0")]
    public void FollowingTheAdviceWorks(string keys) => Run(["doctor", .. Rigs.Arguments($"{Bench} {keys}")]);

    [Theory]
    [InlineData(Bench)]
    [InlineData(Bench + Adc)]
    public void DoctorHilAndARunPassOnTheIioBench(string profile)
    {
        Run(["doctor", .. Rigs.Arguments(profile)]);
        Outcome hil = Run(["hil", "--out", At("hil"), "--json", .. Rigs.Arguments(profile)]);
        Assert.Equal(11, (int)hil.Json["totals"]!["passed"]!);
        Run(["run", "--out", At("run"), "--duration", "4h", .. Rigs.Arguments(profile)]);
        Outcome mean = Run("analyze", At("run"), "--json");
        Assert.Equal(8, mean["periods_used"]);
        Assert.Equal(1e-3, mean["mean_y"], 3.5 * mean["sigma_y"]);
        Assert.Equal(-4e-4, mean["mean_z"], 3.5 * mean["sigma_z"]);
    }
}
