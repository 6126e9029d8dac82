using GapFlight.Cli.Tables;
using GapFlight.Ground;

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
        AddTableFlag(
            "--decimated",
            "The table was exported from a run: divide out GapFlight's filter, as is done for a run folder."
        );
        AddPlot();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["characterize static.csv > noise.toml", "characterize static.csv --y ax --z ay --unit g --json"];

    protected override int Run(Terminal terminal)
    {
        using Recording recording = OpenAtRest();
        var summary = new NoiseSummary(SensorNoise.Of(recording, Flag("--decimated")));
        return Show(summary, terminal, () => summary.Page(recording.Name));
    }
}
