using GapFlight.Analysis.Calibration;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Ground;
using GapFlight.Ground.Sources;
using GapFlight.Hal.Linux.Biss;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Cli.Calibrate;

/// <summary>Takes a run or a table back to its raw readings at rest, and fits the calibration to those.</summary>
internal sealed class CalibrateSession(Recording source, double gravityMps2, Terminal terminal)
{
    // A mean this near the range may hold clipped readings.
    private const double UnclippedShare = 0.98;

    private long spoilt;

    public CalibrationSummary Calibrate()
    {
        CalibrationSummary summary =
            source is StoredRun run ? Calibrate(run.Reader) : Calibrate((TableRecording)source);
        if (spoilt > 0)
        {
            terminal.Warn(
                $"{source.Name}: {spoilt} saturated or faulty sample(s) are left out. "
                    + "Check that the ranges of the sensor and of its converter exceed gravity."
            );
        }

        return summary;
    }

    private IEnumerable<Sample> ValidSamples()
    {
        foreach (Sample sample in source.Masked(source.Begin()))
        {
            if (sample.Status is SampleStatus.Saturated or SampleStatus.Faulty)
                spoilt++;
            if (sample.Status == SampleStatus.Valid)
                yield return sample;
        }
    }

    private CalibrationSummary Calibrate(RunReader run)
    {
        Profile recorded = Profile.Of(run);
        CalibrationSettings earlier = recorded.Flight.Calibration;
        if (source.Settings.Calibration != earlier)
            terminal.Warn("A run is calibrated from its own [calibration], so the one given is ignored.");

        BissSettings? biss = ProfileRules.EccentricBiss(recorded);
        if (biss is not null)
        {
            Correction both = earlier
                .ToCorrection()
                .WithEncodersEccentricity(biss.EccentricityCosRad, biss.EccentricitySinRad);
            earlier = earlier with
            {
                EccentricityCosRad = both.EccentricityCosRad,
                EccentricitySinRad = both.EccentricitySinRad,
            };
        }

        Correction applied = earlier.ToCorrection();
        IEnumerable<Sample> raw = run.Samples()
            .Any(sample => sample.Status is SampleStatus.Valid or SampleStatus.Saturated)
            ? ValidSamples().Select(sample => applied.Undo(sample))
            : BetweenMoves(run, recorded.Flight, applied);
        var study = new TumbleStudy(raw, SensorAxes.Both, gravityMps2);
        return new CalibrationSummary(study, source.Name, earlier) { ReplacesBissEccentricity = biss is not null };
    }

    /// <summary>A run that only followed move commands marks no dwells, so its angle has to show them.</summary>
    private IEnumerable<Sample> BetweenMoves(RunReader run, FlightSettings settings, Correction applied)
    {
        double stepS = 1 / settings.Accelerometer.SampleRateHz;
        double limitMps2 = UnclippedShare * settings.Accelerometer.RangeMps2;
        IEnumerable<Sample> sound = run.Samples()
            .Where(sample => sample.Status == SampleStatus.Masked && double.IsFinite(sample.AngleRad))
            .Select(sample => applied.Undo(sample) with { Status = SampleStatus.Valid })
            .Where(sample => Math.Abs(sample.YMps2) < limitMps2 && Math.Abs(sample.ZMps2) < limitMps2);
        double settleS = settings.Stage.SettleS + settings.Stage.ApproachS + (2 * stepS) + source.SettleS;
        return TurnMask
            .Apply(sound, new DwellRule(SettleS: settleS), stepS, cycleS: 0)
            .Where(sample => sample.Status == SampleStatus.Valid);
    }

    private CalibrationSummary Calibrate(TableRecording recording)
    {
        recording.PreferDwells();
        SampleTable table = recording.Table;
        if (table.LooksExported)
        {
            terminal.Warn(
                "A table is taken as raw. If this one was exported from a run, these terms are only what that run's "
                    + "[calibration] left. For the totals, give the run folder."
            );
        }

        CalibrationSettings? earlier = recording.SetsCalibration ? source.Settings.Calibration : null;
        double offsetRad = table.HasEncoder ? earlier?.EncoderOffsetRad ?? 0 : 0;
        var study = new TumbleStudy(
            ValidSamples().Select(sample => sample with { AngleRad = sample.AngleRad - offsetRad }),
            table.Axes,
            gravityMps2
        );
        source.WarnOf(table.Warnings());
        return new CalibrationSummary(study, source.Name, earlier);
    }
}
