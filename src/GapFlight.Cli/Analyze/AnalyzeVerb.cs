using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Flight.Settings;
using GapFlight.Ground;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Analyze;

internal sealed class AnalyzeVerb : Verb
{
    public AnalyzeVerb()
        : base("analyze", "Long means, velocity change and sinusoid fits of demodulated periods, or a comparison.")
    {
        AddArgument("INPUT", "A run folder, a table of periods, or - for standard input.");
        AddOptionalArgument("OTHER", "A second input. The result is then the difference of the two means.");
        AddWindow();
        AddOption("--frequency", "HZ", "Fit a sinusoid of this frequency.");
        AddOption("--cycle", "D", "Fit a sinusoid whose cycle lasts this long.");
        AddFlag("--no-offset", "Fit the sinusoid with no constant beside it, as the paper does.");
        AddProfile();
        AddTilt("Give the summary as tilt, in µrad.");
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["analyze runs/first --from 1h --to 3h", "analyze periods.csv --cycle 1d", "analyze runs/a runs/b"];

    protected override bool ReadsRun => RunReader.IsRun(Text("INPUT")!);

    protected override int Run(Terminal terminal)
    {
        ProfileEntries entries = Entries();
        string input = Text("INPUT")!;
        PeriodsSummary first = Analyze(input, entries);
        return Text("OTHER") is { } other
            ? Show(new Comparison((input, first), (other, Analyze(other, entries))), terminal)
            : Show(first, terminal);
    }

    private PeriodsSummary Analyze(string input, ProfileEntries entries)
    {
        using StoredRun? run = RunReader.IsRun(input) ? new StoredRun(input, WithWindow(ReadingWith(entries))) : null;
        TableOfPeriods? table = run is null ? new TableOfPeriods(input, Text("--from"), Text("--to"), Warn) : null;
        List<PeriodResult> periods = table?.Periods ?? run!.Periods();
        Profile? profile = run is null && HasProfile ? new Profile(entries, foreignSensor: true) : null;

        // The site alone says nothing of how a table's periods were measured.
        FlightSettings? given = entries.All.Except(entries.In("site")).Any() ? profile?.Flight : null;
        if (periods.Count == 0)
            throw new InputException($"{input}: there are no periods.");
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
        return new PeriodsSummary(mean, systematics, ScaleFor(run?.GravityMps2 ?? profile?.Site.GravityMps2 ?? 0))
        {
            TimeText = run is null ? table!.Text : run.Dates.Text,
            IsExpected = run is null ? null : new ExpectedLosses(run.Reader, run.Settings).Explain,
        };
    }
}
