using GapFlight.Science;
using GapFlight.Science.Planning;

namespace GapFlight.Analysis.Design;

/// <summary>A sensor, a pattern and an aim.</summary>
/// <param name="PatternOf">Makes the pattern for a period.</param>
/// <param name="MaskingS">Null for a pattern with fixed dwells, whose period cannot be varied.</param>
internal sealed record DesignQuestion(
    Func<double, Pattern> PatternOf,
    double PeriodS,
    double? MaskingS,
    NoiseModel Noise
)
{
    public NoiseModel? NoiseZ { get; init; }

    public required double RateHz { get; init; }

    public required BiasModel Model { get; init; }

    public required FitMethod Method { get; init; }

    /// <summary>Whether to replace the period by the best one.</summary>
    public bool Optimize { get; init; }

    public required double TargetMps2 { get; init; }

    /// <summary>The size of the signal, which sets the demands on the encoder.</summary>
    public required double AccelerationMps2 { get; init; }
}

/// <summary>What a pattern rejects, and the precision that it reaches with a sensor.</summary>
internal sealed class DesignStudy
{
    // Dwell times are solved numerically, so a term that the pattern rejects still leaks a little.
    private const double RejectedLeakage = 1e-4;

    // An optimum this near the end of the search is the end of the search, and no optimum.
    private const double NearLongestShare = 0.95;

    public DesignStudy(DesignQuestion question)
    {
        Question = question;
        PeriodS = question.PeriodS;
        if (question.MaskingS is { } maskingS)
            Search = new PeriodSearch(question.PatternOf, maskingS, question.Noise, question.RateHz);
        if (question.Optimize && Search is not null)
        {
            BestPeriods = (Search.BestPeriodS(FitMethod.Ls), Search.BestPeriodS(FitMethod.Gls));
            PeriodS = question.Method == FitMethod.Ls ? BestPeriods.Value.LsS : BestPeriods.Value.GlsS;
        }

        Pattern = question.PatternOf(PeriodS);
        Ls = Predict(question.Noise, FitMethod.Ls);
        Gls = Predict(question.Noise, FitMethod.Gls);
        ChosenZ = question.NoiseZ is { } noiseZ ? Predict(noiseZ, question.Method) : null;
    }

    public DesignQuestion Question { get; }

    /// <summary>The period that was given, or else the best one.</summary>
    public double PeriodS { get; }

    public Pattern Pattern { get; }

    /// <summary>Null for a pattern with fixed dwells.</summary>
    public PeriodSearch? Search { get; }

    public (double LsS, double GlsS)? BestPeriods { get; }

    public Prediction Ls { get; }

    public Prediction Gls { get; }

    /// <summary>By the method that was asked for.</summary>
    public Prediction Chosen => Question.Method == FitMethod.Ls ? Ls : Gls;

    /// <summary>Null unless the z axis has a noise model of its own.</summary>
    public Prediction? ChosenZ { get; }

    public bool LongerIsAlwaysBetter =>
        BestPeriods is not null && Pattern.PeriodS > NearLongestShare * Search!.LongestS;

    public double FormulaVariance => PatternSpectrum.GlsFormulaVariance(Pattern, Question.Noise, Question.RateHz);

    public double AngleNoiseLimitRadPerRtHz =>
        EncoderBudget.NoiseLimitRadPerRtHz(Question.Noise, Question.AccelerationMps2, Question.RateHz);

    public double AngleOffsetLimitRad => EncoderBudget.OffsetLimitRad(Question.TargetMps2, Question.AccelerationMps2);

    /// <summary>Whether a bias that is this power of time stays out of the result.</summary>
    public bool Rejects(int degree) => Pattern.Leakage(degree) < RejectedLeakage;

    private Prediction Predict(NoiseModel noise, FitMethod method) =>
        new(Pattern, noise, Question.RateHz, Question.Model, method);
}
