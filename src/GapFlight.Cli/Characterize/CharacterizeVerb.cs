using GapFlight.Analysis.Noise;
using GapFlight.Archive.Runs;
using GapFlight.Cli.Tables;
using GapFlight.Flight.Acquisition;
using GapFlight.Host;
using GapFlight.Recordings;
using GapFlight.Recordings.Text;

namespace GapFlight.Cli.Characterize;

internal sealed class CharacterizeVerb : TableVerb
{
    public CharacterizeVerb()
        : base(
            "characterize",
            "Spectrum, Allan deviation and noise model of a sensor at rest. "
                + "The output is a profile for design, run and demod."
        )
    {
        AddTableOptions();
        AddFlag(
            "--decimated",
            "The table was exported from a run: divide out GapFlight's filter, as is done for a run folder."
        );
        AddPlot();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["characterize static.csv > noise.toml", "characterize static.csv --y ax --z ay --unit g --json"];

    protected override bool Flips => false;

    protected override int Run(Terminal terminal)
    {
        bool isRun = RunReader.IsRun(Input);
        StaticRecord record = isRun ? ReadRun(terminal) : ReadTable(terminal);
        Func<double, double, double>? filter = isRun || Flag("--decimated") ? Decimator.PowerGain : null;
        var summary = new NoiseSummary(At(TextInput.NameOf(Input), () => new NoiseStudy(record, filter)));
        WritePlot(() => summary.Page(TextInput.NameOf(Input)));
        return Show(summary, terminal);
    }

    private StaticRecord ReadRun(Terminal terminal)
    {
        using var run = OpenRun(terminal);
        return StaticRecords.Of(run, Input);
    }

    private StaticRecord ReadTable(Terminal terminal)
    {
        using var table = new SampleTable(Input, Columns());
        if (table.LooksExported && !Flag("--decimated"))
        {
            terminal.Warn(
                "If this table was exported from a run, add --decimated. "
                    + "Otherwise the filter passes for the sensor's own response."
            );
        }

        return StaticRecords.Of(table, terminal.Warn);
    }
}
