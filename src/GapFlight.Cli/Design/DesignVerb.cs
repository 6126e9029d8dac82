using GapFlight.Analysis.Design;
using GapFlight.Flight.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Design;

internal sealed class DesignVerb : Verb
{
    public DesignVerb()
        : base("design", "Show a pattern and the precision that it will reach.")
    {
        AddOption("--period", "D", "The modulation period. Default: the profile's.");
        AddOption("--masking", "D", "Masked time in each period. Default: the profile's.");
        AddOption("--pattern", "NAME", "drift_rejecting, square or carousel. Default: the profile's, even if custom.");
        AddFlag("--optimize", "Find the best period for the masking time.");
        AddOption("--target", "M/S2", "The precision to reach. Default: 1e-12, for the paper's sensor.");
        AddOption(
            "--acceleration",
            "M/S2",
            "The size of the signal, for the encoder's limits. Default: 4.6e-7, for the paper's sensor."
        );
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
        if (DurationS("--period", mayBeZero: true) is { } periodS)
            entries.Add(new ProfileEntry("sequence.period_s", periodS, $"--period {Text("--period")}"));
        if (DurationS("--masking", mayBeZero: true) is { } maskingS)
            entries.Add(new ProfileEntry("sequence.masking_s", maskingS, $"--masking {Text("--masking")}"));

        var profile = new Profile(entries);
        if (profile.Flight.Noise is null)
        {
            throw new InputException(
                "design needs a [noise] section in the profile. Make one with gapflight commission or characterize."
            );
        }

        bool variesDwells = Flag("--optimize") || Text("--masking") is not null;
        if (variesDwells && profile.Flight.Sequence.Pattern == PatternKind.Custom)
        {
            throw new InputException(
                "A custom pattern fixes its own dwells, so --optimize and --masking do not apply."
            );
        }

        double accelerationMps2 = Positive("--acceleration") ?? EncoderBudget.PaperAccelerationMps2;
        DesignQuestion question = Question(profile.Flight, Positive("--target") ?? 1e-12, accelerationMps2);
        ProfileEntry? blamed = entries["sequence.masking_s"] ?? entries.In("sequence").LastOrDefault();
        DesignStudy study = At(blamed?.Place ?? "[sequence]", () =>
            new DesignStudy(question with { Optimize = Flag("--optimize") })
        );
        var summary = new DesignSummary(study, profile.Flight)
        {
            TargetIsGiven = Text("--target") is not null,
            AccelerationIsGiven = Text("--acceleration") is not null,
        };
        return Show(summary, terminal, summary.Page);
    }

    private static DesignQuestion Question(FlightSettings settings, double targetMps2, double accelerationMps2) =>
        new(
            periodS => (settings.Sequence with { PeriodS = periodS }).BuildPattern(),
            settings.Sequence.PeriodS,
            settings.Sequence.Pattern == PatternKind.Custom ? null : settings.Sequence.MaskingS,
            settings.Noise!
        )
        {
            NoiseZ = settings.NoiseZ,
            RateHz = settings.Accelerometer.SampleRateHz,
            Model = settings.Demodulation.Model,
            Method = settings.Demodulation.Method,
            TargetMps2 = targetMps2,
            AccelerationMps2 = accelerationMps2,
        };
}
