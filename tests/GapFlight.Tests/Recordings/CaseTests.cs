using System.Text.RegularExpressions;

namespace GapFlight.Tests.Recordings;

/// <summary>Files in the forms that people save. Following every message must lead to the known result.</summary>
public sealed class CaseTests : Advised
{
    [SkippableTheory]
    [InlineData("random_azimuth_pairs.csv", 3.23e-3, 1.37e-3, 1.5e-4)]
    [InlineData("random_azimuth_pairs.csv --period 28", 3.23e-3, 1.37e-3, 1.5e-4)]
    [InlineData("random_azimuth_few_kept.csv", 3e-3, 1e-3, 4e-4)]
    [InlineData("twelve_readings.csv", 0.04, double.NaN, 9e-4)]
    [InlineData("twelve_readings.csv --period 80", 0.04, double.NaN, 9e-4)]
    [InlineData("jerky_sweep.csv", 9.83, 0, 0.01)]
    [InlineData("jerky_sweep.csv --period 15.6", 9.83, 0, 0.01)]
    [InlineData("sweep_with_backlash.csv.gz", 9.839, 0.307, 1.5e-3)]
    [InlineData("sweep_about_y.csv", 9.7994, 0, 1e-3)]
    [InlineData("weak_reversed.csv", 3e-3, 1.03e-3, 1e-5)]
    [InlineData("quarter_turns.csv", 0, 9.81, 5e-3)]
    public void EachRecordOfPositionsLeadsToItsResult(string command, double y, double z, double within) =>
        AssertLeadsTo(command, y, z, within);

    [SkippableTheory]
    [InlineData("aba_one_reading.csv")]
    [InlineData("angle_coarse.csv")]
    [InlineData("angle_on_change.csv")]
    [InlineData("angle_wraps.csv")]
    [InlineData("carousel.csv")]
    [InlineData("commanded_angle.csv")]
    [InlineData("encoder_counts.csv")]
    [InlineData("flips_millis.csv")]
    [InlineData("four_position_other_sense.csv")]
    [InlineData("hand_flips.csv")]
    [InlineData("hand_flips.csv --period 70")]
    [InlineData("no_angle.csv")]
    [InlineData("ok_flips.csv")]
    [InlineData("ok_flips.csv --period 47")]
    [InlineData("state_0_1.csv")]
    [InlineData("state_plus_minus.csv")]
    [InlineData("state_words.csv")]
    [InlineData("two_position_once.csv")]
    public void EachFlippedRecordLeadsToItsSignal(string command) => AssertLeadsTo(command, 0.2, -0.1, 1e-3);

    [SkippableFact]
    public void ReconstructUsesEverySingleReading()
    {
        Outcome outcome = Follow("reconstruct", Repo.Shared("cases/random_azimuth_few_kept.csv"), "--json");
        Assert.Equal(0, outcome["samples_bridged"] + outcome["samples_empty"]);
        Assert.Equal(3e-3, outcome["mean_y"], 4e-4);
        Assert.Equal(1e-3, outcome["mean_z"], 4e-4);
    }

    [SkippableTheory]
    [InlineData("stated_tick.gcsv --unit 1/2048g", "500 Hz", 1.5e-3)]
    [InlineData("batches_on_a_ms_clock.csv", "113.5 Hz", 1.33e-3)]
    [InlineData("yaml_with_tables.txt --time 1 --y 8 --z 9", "1,000 rows over 100 s; mean 2E-07 and 3E-07", null)]
    [InlineData("yaml_with_tables.txt --time 1 --y 8 --z 9 --header 69", "10 Hz, 1,000 rows", null)]
    [InlineData("six_column_date.tsf --y 7 --unit nm/s2", "1,200 rows over 20 h", null)]
    [InlineData("tagged_rows.csv --time 2 --y 7 --z 8 --unit g", "12.5 Hz, 1,000 rows", null)]
    [InlineData("tagged_rows.csv", "y \"ay (g)\" and z \"az (g)\"", null)]
    [InlineData("nul_padded.csv", "3,000 rows", null)]
    public void EachFileIsReadAtItsRate(string command, string understood, double? density) =>
        Assert.Contains(understood, Characterize(command, density).Error, StringComparison.Ordinal);

    [SkippableTheory]
    [InlineData("arduino_labels.txt")]
    [InlineData("arduino_monitor.txt")]
    [InlineData("batched.csv")]
    [InlineData("date_and_time.csv")]
    [InlineData("excel_serial.csv")]
    [InlineData("jitter.csv")]
    [InlineData("klipper_mm.csv")]
    [InlineData("knock_at_start.csv")]
    [InlineData("labview.lvm")]
    [InlineData("lowpass_mild.csv")]
    [InlineData("ok_static.csv")]
    [InlineData("one_pause.csv")]
    [InlineData("one_wild_stamp.csv")]
    [InlineData("px4_microseconds.csv")]
    [InlineData("rollover.csv")]
    [InlineData("ros_echo.csv")]
    [InlineData("rounded_ms.csv")]
    [InlineData("sentinel.csv")]
    [InlineData("short_rows.csv")]
    [InlineData("split_seconds.txt --time 1 --y 3 --z 4")]
    [InlineData("time_of_day.csv")]
    [InlineData("unit_in_name.csv")]
    [InlineData("unitless_g.csv")]
    [InlineData("whole_seconds.csv")]
    [InlineData("xsens_counter.txt")]
    [InlineData("yaml_preamble.txt --time 1 --y 5 --z 6")]
    public void EachRecordAtRestLeadsToItsNoise(string command) => Characterize(command, 1e-3);

    private static string[] Case(string command) =>
        [Repo.Shared($"cases/{command.Split(' ')[0]}"), .. command.Split(' ').Skip(1)];

    private static Outcome Characterize(string command, double? density)
    {
        Outcome outcome = Follow(["characterize", .. Case(command)]);
        string found = Regex.Match(outcome.Output, @"(?m)^density_mps2_per_rthz = (\S+)").Groups[1].Value;
        if (density is { } expected)
            Statistics.AssertWithin(0.15, expected, double.Parse(found, null));
        return outcome;
    }

    private static void AssertLeadsTo(string command, double y, double z, double within)
    {
        Outcome outcome = Follow(["demod", .. Case(command), "--json"]);
        Assert.Equal(y, outcome["mean_y"], within);
        Assert.Equal(z, (double?)outcome.Json["mean_z"] ?? double.NaN, within);
        Assert.InRange(outcome["rows_used"] / outcome["rows"], 0.6, 1);
        Assert.Empty(outcome.Json["systematics"]?["findings"]?.AsArray() ?? []);
    }
}
