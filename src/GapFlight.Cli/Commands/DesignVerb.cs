using GapFlight.Archive;
using GapFlight.Cli.Profiles;
using GapFlight.Cli.Studies;
using GapFlight.Flight.Settings;
using GapFlight.Science.Planning;

namespace GapFlight.Cli.Commands;

internal sealed class DesignVerb : Verb
{
    public DesignVerb()
        : base("design", "Show a pattern and the precision that it will reach.")
    {
        AddOption("--period", "D", "The modulation period. Default: the profile's.");
        AddOption("--masking", "D", "Masked time in each period. Default: the profile's.");
        AddOption("--pattern", "drift_rejecting|square", "Default: the profile's, which may also be a custom list.");
        AddFlag("--optimize", "Find the best period for the masking time.");
        AddOption("--target", "M/S2", "The precision to reach. Default: 1e-12.");
        AddOption("--acceleration", "M/S2", "The size of the signal, for the encoder's limits. Default: 4.6e-7, the paper's.");
        AddPlot();
        AddProfile();
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        ["design --period 10min --masking 200", "design --config noise.toml --masking 20 --optimize"];

    protected override int Run(Terminal terminal)
    {
        ProfileEntries entries = Entries();
        if (Text("--pattern") is { } pattern)
            entries.Add(new ProfileEntry("sequence.pattern", pattern, $"--pattern {pattern}"));
        foreach (
            (string option, string key) in ((string, string)[])[("--period", "sequence.period_s"), ("--masking", "sequence.masking_s")]
        )
        {
            if (DurationS(option, mayBeZero: true) is { } seconds)
                entries.Add(new ProfileEntry(key, seconds, $"{option} {Text(option)}"));
        }

        var profile = new Profile(entries);
        if (profile.Flight.Noise is null)
            throw new InputException("design needs a [noise] section in the profile. Make one with gapflight characterize.");
        if (profile.Flight.Sequence.Pattern == PatternKind.Custom && (Flag("--optimize") || Text("--masking") is not null))
            throw new InputException("A custom pattern fixes its own dwells, so --optimize and --masking do not apply.");

        (double targetMps2, double accelerationMps2) = (
            Positive("--target") ?? 1e-12,
            Positive("--acceleration") ?? EncoderBudget.PaperAccelerationMps2
        );
        DesignStudy study = At(entries["sequence.masking_s"]?.Place ?? entries.In("sequence").LastOrDefault()?.Place ?? "[sequence]", () =>
            new DesignStudy(profile.Flight, Flag("--optimize"), targetMps2, accelerationMps2)
        );
        WritePlot(() => StudyPages.Of(study));
        return Show(study, terminal);
    }
}
