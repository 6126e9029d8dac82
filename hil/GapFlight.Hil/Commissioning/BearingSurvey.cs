using System.Numerics;
using GapFlight.Analysis.Bearing;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hil.Acceptance;
using GapFlight.Science;

namespace GapFlight.Hil.Commissioning;

/// <summary>Lands many times from both sides, and finds the keys of [bearing] and the better way to arrive.</summary>
internal static class BearingSurvey
{
    public const string ReseatingKey = "bearing.reseating_mps2";
    public const string OvershootKey = "stage.overshoot_rad";
    public const int Landings = 2 * LandingsPerPlace;

    private const int LandingsPerPlace = 16;

    // Whole flips would take an hour on a slow stage. An overshoot is as long, so that it is what was tried.
    private const double RunUpRad = 0.05;

    // Arriving from one side costs time and wear, so it must gain this many sigma of the measurement.
    private const double GainSigmas = 2;

    /// <param name="settings">With the overshoot that the owner gave, if any.</param>
    public static IEnumerable<(string Key, Found Found)> Run(Stand stand, FlightSettings settings)
    {
        Bench bench = stand.Open(settings);
        bench.Servo.OvershootRad = 0;
        var study = new BearingStudy(LandAt(bench, RunUpRad), LandAt(bench, Math.PI - RunUpRad));
        string reseating =
            study.ReseatingMps2 > 0
                ? $"the scatter of {Landings} landings, less the sensor's noise"
                : $"none seen in {Landings} landings, which would have shown {study.LeastSeenMps2:G2} m/s²";
        Found Hysteresis(double measuredMps2) =>
            new(
                double.Hypot(measuredMps2, study.HysteresisSigmaMps2),
                $"measured as {measuredMps2:G2} ± {study.HysteresisSigmaMps2:G2} m/s², here with that sigma"
            );
        return
        [
            (ReseatingKey, new(study.ReseatingMps2, reseating)),
            ("bearing.rotor_hysteresis_mps2", Hysteresis(study.RotorHysteresisMps2)),
            ("bearing.base_hysteresis_mps2", Hysteresis(study.BaseHysteresisMps2)),
            (OvershootKey, Overshoot(settings, study)),
        ];
    }

    private static Landing[] LandAt(Bench bench, double angleRad) =>
        [.. Enumerable.Range(0, LandingsPerPlace).Select(index => Land(bench, angleRad, BearingStudy.SideOf(index)))];

    private static Landing Land(Bench bench, double angleRad, int side)
    {
        bench.MoveTo(angleRad - (side * RunUpRad));
        bench.MoveTo(angleRad);
        bench.Wait(bench.Settings.Stage.SettleS);
        Complex Half()
        {
            AccelerationReading[][] axes = bench.Record(bench.Limits.DwellS / 2);
            return new(axes[0].Average(reading => reading.ValueMps2), axes[1].Average(reading => reading.ValueMps2));
        }

        return new Landing(side, EarlyMps2: Half(), AngleRad: bench.AngleRad, LateMps2: Half());
    }

    private static Found Overshoot(FlightSettings settings, BearingStudy study)
    {
        if (settings.Stage.OvershootRad > 0 || settings.Sequence.Pattern == PatternKind.Custom)
            return new(settings.Stage.OvershootRad, "as given");
        Pattern pattern = (settings.Sequence with { MaskingS = 0 }).BuildPattern();
        double FalseMps2(bool sameSide) =>
            BearingBudget.HysteresisMps2(pattern, sameSide, study.RotorHysteresisMps2, study.BaseHysteresisMps2);
        if (FalseMps2(sameSide: false) - FalseMps2(sameSide: true) < GainSigmas * study.HysteresisSigmaMps2)
            return new(0.0, "arriving from one side would gain nothing that was measured");
        string gain = $"a false signal from {FalseMps2(sameSide: false):G2} to {FalseMps2(sameSide: true):G2} m/s²";
        return settings.Stage.CanReach(pattern.Dwells[0].AngleRad - RunUpRad)
            ? new(RunUpRad, $"arriving from one side cuts {gain}")
            : new(0.0, $"with 3° more cable backward, {RunUpRad} would cut {gain}");
    }
}
