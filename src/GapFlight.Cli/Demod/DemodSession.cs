using GapFlight.Analysis.Systematics;
using GapFlight.Archive.Runs;
using GapFlight.Cli.Tables;
using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Host;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Cli.Demod;

/// <summary>Demodulates a stored run or a table of samples, with the demodulator that flies.</summary>
internal sealed class DemodSession(SampleSource source, ProfileEntries entries, PeriodOutput output, Terminal terminal)
{
    // A period this near a whole number of the flown ones differs from it only by rounding.
    private const double RoundingShare = 1e-6;

    private readonly FlightSettings settings = source.Settings;
    private readonly SystematicsWatch watch = new();

    /// <summary>Null for the profile's period if it states one, and otherwise the record's own.</summary>
    public double? PeriodS { get; init; }

    /// <summary>When the first period starts, on the record's clock. Null for the record's own start.</summary>
    public decimal? StartS { get; init; }

    private double? ChosenPeriodS =>
        PeriodS ?? (entries["sequence.period_s"] is null ? null : settings.Sequence.PeriodS);

    public void Demodulate()
    {
        source.WarnIfRecalibrated("demod", terminal);
        if (source.Run is { } run)
            Demodulate(run, source.Name);
        else
            Demodulate(source.Table!, source.FindPositions(ChosenPeriodS, terminal)!);
    }

    private void Demodulate(RunReader run, string name)
    {
        List<PeriodGrid> grids = run.Grids();
        if (ChosenPeriodS is { } periodS && grids.Count > 0)
            WarnIfMisfit(name, periodS, grids[0].PeriodS);

        bool ownGrids = grids.Count > 0 && ChosenPeriodS is null && StartS is null;
        if (!ownGrids)
            grids = [new PeriodGrid((double?)StartS ?? 0, ChosenPeriodS ?? settings.Sequence.PeriodS)];
        output.Settings = settings.DemodulatorFor(grids[0]);
        try
        {
            var options = new ReplayOptions(watch, source.SettleS);
            output.Agreement = RunReplay.Demodulate(run, settings, grids, ownGrids, output.Add, options);
            output.Systematics = new SystematicsAdvice(watch.Study(), settings, source.SettleS);
        }
        catch (ArgumentException problem)
        {
            throw new InputException($"{name}: {problem.Message}");
        }
    }

    private void Demodulate(SampleTable table, PositionedSamples positions)
    {
        DemodulatorSettings SettingsFor(PeriodGrid grid, double stepS) =>
            settings.DemodulatorFor(grid) with
            {
                StepS = stepS,
                Axes = table.Axes,
                DwellsFromAngle = positions.Dwells,
                Systematics = watch,
            };

        if (settings.Demodulation.Model == BiasModel.Thermal && !table.HasTemperature)
        {
            throw new InputException(
                $"{table.Name}: the thermal model needs a temperature_c column. Name it with --temperature."
            );
        }

        if (PeriodS is null && ChosenPeriodS is not null)
            terminal.Error.WriteLine($"The period is the profile's, {ChosenPeriodS} s.");

        output.OriginS = table.Time.OriginS;
        var demodulation = new TableDemodulation(table, positions, terminal.Error.WriteLine, terminal.Warn)
        {
            SettleS = source.SettleS,
        };
        double? startS = StartS is { } start ? table.Time.FromOrigin(start) : null;
        (output.Settings, output.Agreement) = demodulation.Run(ChosenPeriodS, startS, output.Add, SettingsFor);
        output.IsIrregular = demodulation.IsIrregular;
        if (!demodulation.IsIrregular && !demodulation.DoubtsPositions)
            output.Systematics = new SystematicsAdvice(watch.Study(), Flown: null, source.SettleS);
    }

    private void WarnIfMisfit(string name, double periodS, double flownS)
    {
        if (Math.Abs(Math.IEEERemainder(periodS, flownS)) > RoundingShare * periodS)
            terminal.Warn($"{name}: a period of {periodS} s does not fit the flips, which repeat every {flownS} s.");
    }
}
