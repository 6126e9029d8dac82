using System.CommandLine;
using GapFlight.Cli.Run;
using GapFlight.Cli.Tables;
using GapFlight.Ground;
using GapFlight.Host.Flying;
using GapFlight.Science;

namespace GapFlight.Cli.Calibrate;

internal sealed class CalibrateVerb : TableVerb
{
    public CalibrateVerb()
        : base("calibrate", "Find the errors that flips leave, from a tumble. Without INPUT, the stage moves for one.")
    {
        AddOption("--gravity", "M/S2", "Needed: local g, times the cosine of the slope of the axis of rotation.");
        AddOption("--out", "DIR", "Without INPUT, the tumble's run folder. Default: a new one under runs/.");
        AddOption("--dwell", "D", "Without INPUT, the time at each angle. Default: 30s.");
        AddFlag("--recover", "Without INPUT: you have looked at the rig, so forget safe mode and the last command.");
        AddTableOptions();
        Command.Arguments[0].Arity = ArgumentArity.ZeroOrOne;
        AddDwellOptions();
        AddProfile();
        AddPlot();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["calibrate --config rig.toml --gravity 9.8093 > new.toml", "calibrate tumble.csv --gravity 9.8093 --json"];

    protected override int Run(Terminal terminal)
    {
        double gravityMps2 = Positive("--gravity")
            ?? throw new InputException("Give the local gravity, as in --gravity 9.8093.");
        bool drives = Text("INPUT") is null;
        if (drives && TableOptionsGiven.FirstOrDefault() is { } option)
            throw new InputException($"{option} is for a table, and none is named. Nothing has moved.");
        if (!drives && (Flag("--recover") || (Text("--out") ?? Text("--dwell")) is not null))
            throw new InputException("--out, --dwell and --recover are for driving the rig, so they take no INPUT.");
        double settleS = DurationS("--settle", mayBeZero: true) ?? 0;
        var run = new RunRequest(Entries(), Text("--out") ?? RunVerb.NewFolder()) { Recover = Flag("--recover") };
        if (drives)
            TumbleFlight.Fly(run, gravityMps2, DurationS("--dwell"), terminal);

        using Recording source = drives
            ? Recording.Open(run.Folder, ReadingWith(NoEntries()) with { SettleS = settleS })
            : OpenRecording(run.Entries);
        CalibrationSummary summary = new CalibrateSession(source, gravityMps2, terminal).Calibrate();
        return Show(summary, terminal, summary.Page);
    }
}
