using GapFlight.Archive;
using GapFlight.Cli.Output;
using GapFlight.Cli.Tables;
using GapFlight.Ground;
using GapFlight.Ground.Periods;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Recordings.Text;

namespace GapFlight.Cli.Demod;

internal sealed class DemodVerb : TableVerb
{
    public DemodVerb()
        : base("demod", "Demodulate a recording or a run with the demodulator that flies. Results are in SI units.")
    {
        AddOption("--period", "D", "The modulation period. Default: the profile's, or else found from the angle.");
        AddOption("--start", "T", "When the first period starts. Default: half a step before the first sample.");
        AddOption(
            "--model",
            "affine|constant|thermal",
            "What signal and bias may do within a period. Default: affine."
        );
        AddOption("--method", "ls|gls", "GLS needs a noise model. Default: ls.");
        AddOption("--out", "FILE", "Write the periods here, and not to standard output.");
        AddTableOptions();
        AddDwellOptions();
        AddFlag("--keep-glitches", "Do not look for spikes and bias steps.");
        AddCalibrate();
        AddProfile();
        AddTilt("Give the summary as tilt, and append it to the periods, in µrad.");
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "demod samples.csv --period 600 --out periods.csv",
            "demod runs/first --method gls",
            "demod bench.csv --period 2min --angle angle --angle-unit deg --y ax --z ay --unit g",
        ];

    protected override int Run(Terminal terminal)
    {
        Rehearsal.Start();
        string? path = Text("--out");
        if (path is null)
        {
            PeriodOutput printed = Demodulate(terminal, terminal.Out, toFile: false);
            terminal.Out.Flush();
            printed.Summarise(WantsJson ? null : terminal.Error, terminal.Error);
            return ExitCode.Done;
        }

        OutputFile.RefuseToOverwrite("--out", path, [Input, .. Configs]);
        PeriodOutput? output = null;
        AtomicFile.Write(path, writer => output = Demodulate(terminal, writer, toFile: true));
        output!.Summarise(WantsJson ? null : terminal.Out, terminal.Error);
        return ExitCode.Done;
    }

    private PeriodOutput Demodulate(Terminal terminal, TextWriter writer, bool toFile)
    {
        ProfileEntries entries = Entries();
        if (Text("--model") is { } model)
            entries.Add(new ProfileEntry("demodulation.model", model, $"--model {model}"));
        if (Text("--method") is { } method)
            entries.Add(new ProfileEntry("demodulation.method", method, $"--method {method}"));
        if (Flag("--keep-glitches"))
            entries.Add(new ProfileEntry("demodulation.find_glitches", false, "--keep-glitches"));
        using Recording source = OpenRecording(entries);
        if (Flag("--calibrate"))
            source.ApplyCalibration();
        (TextWriter? csv, TextWriter? json) = (WantsJson && !toFile ? null : writer, WantsJson ? terminal.Out : null);
        var output = new PeriodOutput(source, ScaleFor(source.GravityMps2), csv, json)
        {
            Live = Input == TextInput.StandardInput,
            Provenance = terminal.Provenance!,
        };
        output.Result = Demodulation.Of(source, DurationS("--period"), InstantS("--start"), output.Add);
        if (output.Result.Systematics is { } study)
            output.Systematics = SystematicsAdvice.Of(study, source as StoredRun, source.SettleS);
        return output;
    }
}
