using GapFlight.Analysis.Noise;
using GapFlight.Flight.Acquisition;
using GapFlight.Ground.Sources;
using GapFlight.Science;

namespace GapFlight.Ground;

/// <summary>The noise of a sensor at rest.</summary>
public sealed class SensorNoise
{
    // The scatter of a spectrum alone stays below this.
    private const double PoorMisfit = 0.35;

    private SensorNoise(NoiseStudy study) => Study = study;

    /// <summary>The model of the y axis. Null if the record lacks that axis, or it never changes.</summary>
    public NoiseModel? Y => ModelOf("y");

    /// <summary>The same for the z axis.</summary>
    public NoiseModel? Z => ModelOf("z");

    /// <summary>What was left out, and what casts doubt on the models.</summary>
    public IReadOnlyList<string> Warnings => [.. Study.Warnings, .. Misfits()];

    internal NoiseStudy Study { get; }

    /// <summary>Fits a model to the spectrum of each axis, as <c>gapflight characterize</c> does.</summary>
    /// <param name="recording">Of a sensor at rest.</param>
    /// <param name="decimated">Set for a table that was exported from a run, to divide out the run's filter.</param>
    /// <exception cref="InputException">The sensor turns, or the record is too short or without noise.</exception>
    public static SensorNoise Of(Recording recording, bool decimated = false)
    {
        ArgumentNullException.ThrowIfNull(recording);
        if (recording is TableRecording { Table.LooksExported: true } && !decimated)
        {
            recording.Warn(
                $"If this table was exported from a run, add {Setting.Decimated}. "
                    + "Otherwise the filter passes for the sensor's own response."
            );
        }

        StaticRecord record = Read(recording);
        try
        {
            return new SensorNoise(
                new NoiseStudy(record, recording is StoredRun || decimated ? Decimator.PowerGain : null)
            );
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"{recording.Name}: {problem.Message}");
        }
    }

    private static StaticRecord Read(Recording recording)
    {
        string advice = recording is StoredRun ? $" Record with {Setting.Overrides} sequence.startup=standby." : "";
        var record = new StaticRecord(recording.Axes);
        foreach (Sample sample in recording.Readings())
        {
            if (record.Add(sample, recording.Line) is { } problem)
                throw new InputException($"{recording.PlaceOf(sample)}: {problem}{advice}");
        }

        record.OriginS = recording.OriginS;
        return record;
    }

    private NoiseModel? ModelOf(string name) => Study.Axes.Find(axis => axis.Name == name)?.Model;

    private IEnumerable<string> Misfits()
    {
        string[] fits =
        [
            .. Study
                .Axes.Where(axis => axis.Misfit > PoorMisfit)
                .Select(axis => $"the {axis.Name} spectrum only within a factor {Math.Exp(axis.Misfit):F1}"),
        ];
        if (fits.Length > 0)
            yield return $"The model fits {string.Join(", and ", fits)}. Look for peaks or a filter in the spectrum.";
    }
}
