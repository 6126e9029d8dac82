using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Tests.Sim;

/// <summary>A bearing that tilts the sensor: what it does, what cures it, and what is said of it.</summary>
public class BearingTests : Workspace
{
    private const double GravityMps2 = 9.81;

    // A quick stage under a sensor so quiet that the bearing is all of the error.
    private const string Ground =
        "sim.signal.x_mps2=9.81 accelerometer.range_mps2=19 sim.accelerometer.bits=32 sim.accelerometer.rate_hz=4 "
        + "sim.accelerometer.quadratic_per_mps2=0 noise.density_mps2_per_rthz=1e-7 noise.f4_corner_hz=0 "
        + "stage.step_rate_hz=20000 stage.approach_s=3 sequence.period_s=300 sequence.masking_s=60 ";

    private const string WholeTurn =
        "stage.cable_min_rad=-0.25 stage.cable_max_rad=6 sim.stage.cable_min_rad=-0.25 sim.stage.cable_max_rad=6 ";

    private const string Carousel =
        WholeTurn + "sequence.pattern=carousel sequence.period_s=700 sequence.masking_s=233 ";

    private const string Hysteresis = "bearing.rotor_hysteresis_mps2=5e-5 bearing.base_hysteresis_mps2=2e-6";
    private const string Adxl355 = "noise.density_mps2_per_rthz=2.2e-4 noise.sides=one";

    [Theory]
    [InlineData("sim.stage.wobble_rad=2e-5", 19.5, 20.5)]
    [InlineData("sim.stage.wobble_rad=2e-5 " + Carousel, 0, 1)]
    [InlineData("sim.stage.wobble_rad=2e-5 stage.overshoot_rad=0.05 " + Carousel, 0, 1)]
    [InlineData("sim.stage.rotor_hysteresis_rad=1e-5", 9.9, 10.1)]
    [InlineData("sim.stage.rotor_hysteresis_rad=1e-5 stage.overshoot_rad=0.05", 0, 0.1)]
    [InlineData("sim.stage.base_hysteresis_rad=1e-5", 0, 0.1)]
    [InlineData("sim.stage.base_hysteresis_rad=1e-5 stage.overshoot_rad=0.05", 9.9, 10.1)]
    public void APatternLeavesThisManyMicroradians(string keys, double least, double most)
    {
        using var flight = new TestFlight(Ground + keys);
        PeriodResult period = flight.RunTo((2 * flight.Profile.Flight.Sequence.PeriodS) + 5).Periods[1];
        double errorMps2 = double.Hypot(ErrorMps2(flight, period, 0), ErrorMps2(flight, period, 1));
        Assert.InRange(1e6 * errorMps2 / GravityMps2, least, most);
        Assert.Equal((PeriodFlags.None, false), (period.Flags, flight.Model.Stage.CableStrained));
        Assert.DoesNotContain(flight.Events, happened => happened.Id >= EventId.StageStalled);
    }

    /// <summary>Five dwells with weights of about 0.09, 0.25, 0.32, 0.25 and 0.09 give 0.49 of one landing.</summary>
    [Fact]
    public void ReseatingPutsHalfItsSizeIntoAPeriodAndSigmaCoversIt()
    {
        using TestFlight flight = new TestFlight(Ground + "sim.stage.reseating_rad=5e-6").RunTo(12_005);
        (double Error, double Sigma)[] all =
        [
            .. from period in flight.Periods.Skip(5)
            from axis in Enumerable.Range(0, 2)
            select (ErrorMps2(flight, period, axis), period[axis].SigmaMps2),
        ];
        Assert.InRange(Math.Sqrt(all.Average(one => one.Error * one.Error)) / (5e-6 * GravityMps2), 0.39, 0.59);
        Assert.InRange(Math.Sqrt(all.Average(one => Math.Pow(one.Error / one.Sigma, 2))), 0.7, 1.3);
    }

    /// <summary>Wobble and hysteresis are the same in every period, so sigma must match their scatter.</summary>
    [Theory]
    [InlineData(4)]
    [InlineData(12)]
    public void OnACarouselWhatRepeatsIsNeitherNoiseNorCreep(int positions)
    {
        const string Bearing =
            "sim.stage.wobble_rad=2e-5 sim.stage.reseating_rad=1e-6 sim.stage.rotor_hysteresis_rad=1e-5 "
            + "sim.stage.base_hysteresis_rad=5e-6";
        using var flight = new TestFlight($"{Ground}{Carousel}{Bearing} sequence.positions={positions}");
        PeriodResult[] periods = [.. flight.RunTo(14_005).Periods];
        Assert.All(periods, period => Assert.Equal(PeriodFlags.None, period.Flags));
        Assert.DoesNotContain(flight.Events, happened => happened.Id == EventId.SystematicFound);
        double Mean(int axis) => periods.Average(period => period[axis].MeanMps2);
        double Squares(int axis) =>
            periods.Average(period => Math.Pow((period[axis].MeanMps2 - Mean(axis)) / period[axis].SigmaMps2, 2));
        Assert.InRange(Math.Sqrt((Squares(0) + Squares(1)) / 2), 0.7, 1.3);
    }

    /// <summary>Its last long move, after a turn either way or a short one forward, goes forward.</summary>
    [Theory]
    [InlineData("emulated-elliptec emulator.scatter_counts=8")]
    [InlineData("emulated-amc")]
    public void AnOvershootArrivesFromBelowAndKeepsInsideTheCables(string bench)
    {
        using var flight = new TestFlight($"{bench} stage.overshoot_rad=0.1 sequence.startup=standby");
        flight.RunTo(2);
        foreach ((double targetRad, double lowestRad) in new[] { (1, 0), (0.5, 0.4), (0.52, 0.42), (-0.3, -0.35) })
        {
            List<double> anglesRad = [];
            Assert.Null(CommandCatalog.Parse(["move", $"{targetRad}"], out Command move));
            flight.Commands.TrySubmit(move);
            for (double untilS = flight.NowS + 30; flight.NowS < untilS; flight.Step())
                anglesRad.Add(flight.Model.Stage.AngleRad);
            Assert.Equal(lowestRad, anglesRad.Min(), 0.021);
            Assert.Equal(targetRad, anglesRad[^1], 2e-3);
        }
    }

    [Fact]
    public void ACarouselGivesEachPositionEqualTimeAndRejectsADrift()
    {
        Pattern pattern = Pattern.Carousel(1000, 300, 12, -1);
        var timesS = pattern.Dwells.GroupBy(dwell => dwell.AngleRad).Select(at => at.Sum(dwell => dwell.DurationS));
        Assert.Equal(Enumerable.Repeat(58.0, 12), timesS);
        Assert.Equal(-1 + double.DegreesToRadians(330), pattern.Dwells[11].AngleRad, 1e-12);
        Assert.Equal(0, pattern.Leakage(0) + pattern.Leakage(1), 1e-12);
    }

    /// <summary>Twelve positions span 330°, and each end keeps 8.6° from its limit.</summary>
    [Theory]
    [InlineData("sequence.pattern=carousel", "348° apart, and they lie 238°")]
    [InlineData(Carousel + "stage.cable_min_rad=-3 stage.cable_max_rad=3.2", "from -163 to -156")]
    [InlineData(Carousel + "demodulation.method=gls", "equal weights")]
    [InlineData("stage.overshoot_rad=0.1 stage.cable_min_rad=-0.2", "stage.overshoot_rad")]
    public void WhatTheCablesDoNotAllowIsRefused(string keys, string advice) =>
        AssertRefused(Try(["run", "--out", At("run"), .. Rigs.Arguments(keys)]), advice);

    /// <summary>
    /// Microradians in three hours, with 160 s of flips. Those for 600 s are from a separate NumPy calculation. At
    /// 240 s the four landings weigh 0.15, 0.25, 0.35 and 0.25 in each of 45 periods, beside 0.26 µrad of noise.
    /// </summary>
    [Theory]
    [InlineData(600, 0, 0.18)]
    [InlineData(600, 5, 0.62)]
    [InlineData(600, 100, 11.8)]
    [InlineData(240, 20, 1.57)]
    public void DesignCountsLandings(double periodS, double reseatingUrad, double expectedUrad)
    {
        JsonNode design = Design(reseatingUrad, "--period", $"{periodS}").Json;
        JsonNode threeHours = design["uncertainty"]!.AsArray().Single(row => (double)row!["integration_s"]! == 10_800)!;
        Assert.Equal(expectedUrad, 1e6 * (double)threeHours["sigma"]! / GravityMps2, 0.04 * expectedUrad);
        Assert.Equal(2 * 86_400 / periodS, (double)design["turns_per_day"]!, 1e-9);
    }

    [Fact]
    public void ReseatingShortensTheBestPeriod()
    {
        Assert.True(Design(0, "--optimize")["period_s"] > 10_000);
        Outcome best = Design(5, "--optimize");
        Assert.InRange(best["period_s"], 215, 330);
        Assert.Equal(600_000 / (2 * 86_400 / best["period_s"]), best["rated_life_days"], 1e-6);
    }

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(2e-5, 4e-5, 0, 0.05)]
    [InlineData(1e-5, 1e-5, 4e-5, 0)]
    public void CommissionMeasuresTheBearing(double reseatingRad, double rotorRad, double baseRad, double overshootRad)
    {
        string[] rig = Rigs.Arguments(
            $"emulated-elliptec adxl355.rate_hz=15.625 sim.signal.y_mps2=0.3 emulator.scatter_counts=8 "
                + $"sim.stage.reseating_rad={reseatingRad} sim.stage.rotor_hysteresis_rad={rotorRad} "
                + $"sim.stage.base_hysteresis_rad={baseRad}"
        );
        string[] commission = ["commission", "--out", At("my.toml"), .. rig];
        Try([.. commission, "--home"]);
        Run([.. commission, "--went", "y-to-z", "--forward-deg", "200", "--backward-deg", "20"]);

        FlightSettings found = Rigs.Profile(At("my.toml")).Flight;
        Assert.Equal(reseatingRad, found.Noise!.ReseatingMps2 / GravityMps2, 0.3 * reseatingRad);
        Assert.Equal(rotorRad, found.Bearing.RotorHysteresisMps2 / GravityMps2, 2e-6 + (0.6 * reseatingRad));
        Assert.Equal(baseRad, found.Bearing.BaseHysteresisMps2 / GravityMps2, 2e-6 + (0.6 * reseatingRad));
        Assert.Equal(overshootRad, found.Stage.OvershootRad);
        Assert.Equal(2.2e-4, Math.Sqrt(found.NoiseOf(1)!.OneSidedPsd(0.2)), 5e-5);
        Outcome design = Run("design", "--config", At("my.toml"), "--optimize");
        Assert.Contains("turns a day", design.Output, StringComparison.Ordinal);
        Assert.DoesNotMatch("paper|pm/s²|Encoder", design.Output);
    }

    [Theory]
    [InlineData("", "unknown", "unknown")]
    [InlineData("bearing.wobble_peak_to_peak_rad=7e-4", "3.4 mm/s²", "unknown")]
    [InlineData(Hysteresis, "unknown", "50 µm/s²")]
    [InlineData(Hysteresis + " stage.overshoot_rad=0.05", "unknown", "2.0 µm/s²")]
    public void TheBudgetListsTheBearing(string keys, string wobble, string direction)
    {
        string run = Fly("run", "300", (Ground + keys).Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string page = WebUtility.HtmlDecode(Run("report", run).Output);
        string Cell(string row) => Regex.Match(page, $"<td>{row}[^<]*</td><td>[^<]*</td><td>([^<]*)").Groups[1].Value;
        Assert.Equal((wobble, direction), (Cell("Wobble"), Cell("Direction of arrival")));
    }

    private static double ErrorMps2(TestFlight flight, PeriodResult period, int axis) =>
        period[axis].MeanMps2 - flight.Truth.Of(period.Index)[axis];

    private static Outcome Design(double reseatingUrad, params string[] more) =>
        Run([
            "design",
            "--json",
            "--masking",
            "160",
            .. Rigs.Arguments($"emulated-elliptec {Adxl355} bearing.reseating_mps2={9.81e-6 * reseatingUrad}"),
            .. more,
        ]);
}
