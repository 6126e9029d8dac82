using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Flight.Settings;
using GapFlight.Ground;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Cli.Analyze;

internal sealed class AnalyzeVerb : Verb
{
    public AnalyzeVerb()
        : base("analyze", "Long means, velocity change, autocorrelation and sinusoid fits of demodulated periods.")
    {
        AddArgument("INPUT", "A run folder, a table of periods, or - for standard input.");
        AddOption(
            "--from",
            "T",
            "Use only periods that start at or after this time, on the record's own clock, or in ISO 8601."
        );
        AddOption("--to", "T", "Use only periods that end at or before this time.");
        AddOption("--frequency", "HZ", "Fit a sinusoid of this frequency.");
        AddOption("--cycle", "D", "Fit a sinusoid whose cycle lasts this long.");
        AddFlag("--no-offset", "Fit the sinusoid with no constant beside it, as the paper does.");
        AddProfile();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["analyze runs/first --from 1h --to 3h", "analyze periods.csv --cycle 1d"];

    protected override int Run(Terminal terminal)
    {
        string input = Text("INPUT")!;
        using StoredRun? run = RunReader.IsRun(input) ? new StoredRun(input, ReadingWith(Entries())) : null;
        List<PeriodResult> all = run is null ? PeriodTableReader.Read(input, Warn) : [.. run.Reader.Periods()];
        FlightSettings? given = run is null && HasProfile ? new Profile(Entries(), foreignSensor: true).Flight : null;
        double fromS = (double?)InstantS("--from") ?? double.NegativeInfinity;
        double toS = (double?)InstantS("--to") ?? double.PositiveInfinity;
        if (all.Count == 0)
            throw new InputException($"{input}: there are no periods.");
        List<PeriodResult> periods = PeriodSelection.Between(all, fromS, toS, Text("--from"));
        if (Text("--frequency") is not null && Text("--cycle") is not null)
            throw new InputException("Give --frequency or --cycle, not both.");

        LongMean mean = At(input, () =>
            given is null ? LongMean.Of(periods, run) : LongMean.MeasuredWith(given, periods)
        );
        if ((Positive("--frequency") ?? 1 / DurationS("--cycle")) is { } frequencyHz)
        {
            string option = Text("--cycle") is null ? "--frequency" : "--cycle";
            At(option, () => mean.Study.WithSinusoid(frequencyHz, withOffset: !Flag("--no-offset")));
        }

        SystematicsAdvice? systematics =
            run is null ? null : SystematicsAdvice.Of(run.SearchSystematics(periods), run, settledS: 0);
        return Show(new PeriodsSummary(mean, systematics), terminal);
    }
}
