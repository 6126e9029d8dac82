using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Host;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Science.Calibration;
using GapFlight.Science.Fitting;

namespace GapFlight.Cli.Tables;

/// <summary>The samples of a sensor that flips, from a run or from a table, with the profile that applies.</summary>
internal sealed class SampleSource : IDisposable
{
    private SampleSource(string name, FlightSettings settings)
    {
        Name = name;
        Settings = settings;
    }

    public string Name { get; }

    public FlightSettings Settings { get; }

    /// <summary>Either this or <see cref="Table"/> is set.</summary>
    public RunReader? Run { get; private init; }

    public SampleTable? Table { get; private init; }

    /// <summary>What the user said of a table's positions and dwells.</summary>
    private PositionOptions Options { get; set; } = new();

    /// <summary>How much to drop from the start of each dwell.</summary>
    public double SettleS { get; private init; }

    public SensorAxes Axes => Table?.Axes ?? SensorAxes.Both;

    /// <summary>What must be added to the samples' times to give the record's own.</summary>
    public double OriginS => Table?.Time.OriginS ?? 0;

    /// <summary>Whether the profile has a key of [calibration].</summary>
    public bool SetsCalibration { get; private init; } = true;

    /// <summary>Takes over the reader.</summary>
    public static SampleSource OfRun(RunReader run, string name, ProfileEntries entries, double settleS)
    {
        try
        {
            return new SampleSource(name, Profile.Of(run, entries).Flight) { Run = run, SettleS = settleS };
        }
        catch
        {
            run.Dispose();
            throw;
        }
    }

    /// <param name="rangeMps2">Null for the profile's range, if it states one.</param>
    public static SampleSource OfTable(
        string path,
        SampleColumns columns,
        ProfileEntries entries,
        double? rangeMps2,
        PositionOptions options
    )
    {
        bool hasProfile = entries.All.Any() || entries.Headings.Count > 0;
        FlightSettings settings = hasProfile ? new Profile(entries, foreignSensor: true).Flight : new FlightSettings();
        bool statesRange = entries["accelerometer.range_mps2"] is not null;
        rangeMps2 ??= statesRange ? settings.Accelerometer.RangeMps2 : double.PositiveInfinity;
        var table = new SampleTable(path, columns with { RangeMps2 = rangeMps2.Value });
        if (table.HasValid && options.StatesTolerance)
        {
            table.Dispose();
            throw new InputException(
                $"{table.Name}: the valid column marks the dwells. To find them from the angle, add --valid none."
            );
        }

        return new SampleSource(table.Name, settings)
        {
            Table = table,
            Options = options,
            SettleS = options.Rule.SettleS,
            SetsCalibration = entries.All.Any(entry => entry.Key.StartsWith("calibration.", StringComparison.Ordinal)),
        };
    }

    /// <summary>Reads the head of a table, to learn its positions. Null for a run, which has them.</summary>
    /// <param name="periodS">The period, if it is known.</param>
    public PositionedSamples? FindPositions(double? periodS, Terminal terminal) =>
        Table is null ? null : new PositionedSamples(Table, Options, periodS, terminal.Error.WriteLine);

    /// <param name="positions">What <see cref="FindPositions"/> gave.</param>
    public IEnumerable<Sample> Samples(PositionedSamples? positions)
    {
        IEnumerable<Sample> samples = positions?.Samples() ?? Run!.Samples();

        // Dwells that are found from the angle are settled by their rule.
        if (SettleS == 0 || Table is { HasValid: false })
            return samples;
        var settling = new SettlingMask(SettleS, stepS: 0);
        return samples.Select(sample => settling.Apply(sample));
    }

    public double FromOrigin(decimal timeS) => Table?.Time.FromOrigin(timeS) ?? (double)timeS;

    /// <summary>
    /// Takes a table for raw, and corrects it as flight would. It must come before any sample is read.
    /// </summary>
    public void ApplyCalibration(Terminal terminal)
    {
        if (Table is null)
            throw new InputException($"--calibrate is for a raw table. {Name} was calibrated as it was recorded.");
        if (!SetsCalibration)
            throw new InputException("--calibrate needs a [calibration] section. Give it with --config.");
        Correction correction = Settings.Calibration.ToCorrection();
        if (Table.Axes == SensorAxes.ZOnly && correction.SkewRad != 0)
        {
            throw new InputException(
                "--calibrate: the skew needs the y axis. Give --y, or --set calibration.skew_rad=0."
            );
        }

        if (Table.LooksExported)
            terminal.Warn("If this table was exported from a run, --calibrate comes on top of that run's calibration.");

        // Positions that are named or scheduled never passed through the encoder.
        if (!Table.HasEncoder)
            correction = correction with { EncoderOffsetRad = 0, EccentricityCosRad = 0, EccentricitySinRad = 0 };
        if (Table.Axes == SensorAxes.YOnly)
            correction = correction with { SkewRad = 0, QuadraticZPerMps2 = 0 };
        Options = Options with { Correction = correction };
    }

    /// <summary>Stored and exported samples are already calibrated, and would be corrected twice.</summary>
    public void WarnIfRecalibrated(string verb, Terminal terminal)
    {
        CalibrationSettings recorded = Run is null ? new CalibrationSettings() : Profile.Of(Run).Flight.Calibration;
        bool differs = SetsCalibration && Settings.Calibration.ToCorrection() != recorded.ToCorrection();
        if (differs && Options.Correction is null)
        {
            string advice = Run is null ? " For a raw table, add --calibrate." : "";
            terminal.Warn(
                $"[calibration] acts only while recording. {verb} takes the samples as calibrated, "
                    + $"and does not apply it.{advice}"
            );
        }
    }

    public void Dispose()
    {
        Run?.Dispose();
        Table?.Dispose();
    }
}
