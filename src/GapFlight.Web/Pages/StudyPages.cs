using GapFlight.Analysis.Design;
using GapFlight.Analysis.Noise;
using GapFlight.Science;
using GapFlight.Science.Planning;
using GapFlight.Web.Plots;

namespace GapFlight.Web.Pages;

/// <summary>The plots of design, which are the paper's figures, and of characterize.</summary>
internal static class StudyPages
{
    // Enough for a curve to look smooth.
    private const int CurveSteps = 40;

    public static Page Of(NoiseStudy study, string input, string profile) =>
        new Page($"noise: {input}", "Of a sensor at rest.")
            .Charts([
                NoiseCharts.Spectrum(
                    [
                        .. study.Axes.Select(axis =>
                            (axis.Name, (IReadOnlyList<SpectrumBand>)axis.Spectrum, (NoiseModel?)axis.Model)
                        ),
                    ],
                    "Welch's estimate, and the fitted model."
                ),
                NoiseCharts.Allan(
                    [.. study.Axes.Select(axis => (axis.Name, axis.Allan))],
                    "Of the samples as recorded."
                ),
            ])
            .Listing("Profile", profile);

    public static Page Of(DesignStudy study, string figures)
    {
        Chart[] byPeriod = study.Search is { } search ? [AgainstPeriod(study, search)] : [];
        return new Page(
            $"design: a period of {study.Pattern.PeriodS:G6} s",
            $"With {study.Pattern.MaskingS:G6} s of it masked."
        )
            .Charts([
                Angle(study.Pattern),
                Spectrum(study.Pattern),
                Autocorrelation(study.Chosen),
                AgainstTime(study.Chosen),
                .. byPeriod,
            ])
            .Listing("Figures", figures);
    }

    private static double[] LogSpaced(double from, double to) =>
        [.. Enumerable.Range(0, CurveSteps + 1).Select(i => from * Math.Pow(to / from, (double)i / CurveSteps))];

    private static Chart Angle(Pattern pattern)
    {
        IReadOnlyList<Dwell> dwells = pattern.Dwells;
        double[] anglesDeg =
        [
            .. dwells
                .SelectMany(dwell => (double[])[dwell.AngleRad, dwell.AngleRad])
                .Append(dwells[0].AngleRad)
                .Select(double.RadiansToDegrees),
        ];
        return new Chart(
            "pattern",
            "Pattern",
            "time (s)",
            "degrees",
            dwells.SelectMany(dwell => (double[])[dwell.StartS, dwell.EndS]).Append(pattern.PeriodS),
            [new Series("angle", anglesDeg, 3)]
        )
        {
            Note = "Masked time is shaded.",
            Shaded = dwells.Select(
                (dwell, i) => (dwell.EndS, i + 1 < dwells.Count ? dwells[i + 1].StartS : pattern.PeriodS)
            ),
        };
    }

    private static Chart Spectrum(Pattern pattern)
    {
        double[] cycles = [.. Enumerable.Range(0, 401).Select(i => i * pattern.Dwells.Count / 200.0)];
        double Power(double perPeriod) =>
            PatternSpectrum.Power(pattern, perPeriod / pattern.PeriodS)
            / Math.Pow(pattern.PeriodS - pattern.MaskingS, 2);
        Series[] series =
        [
            new("same period", cycles.Select(Power), 0),
            new("with the next", cycles.Select(perPeriod => Power(perPeriod) * double.CosPi(2 * perPeriod)), 1),
        ];
        return new Chart(
            "pattern-spectrum",
            "Spectrum of the pattern",
            "cycles a period",
            "weight of the noise",
            cycles,
            series
        )
        {
            Note = "Only noise under these curves reaches the result.",
        };
    }

    private static Chart Autocorrelation(Prediction prediction) =>
        new(
            "autocorrelation",
            "Autocorrelation",
            "lag (periods)",
            "R[k] / R[0]",
            Enumerable.Range(0, prediction.Correlations.Length + 1).Select(lag => (double)lag),
            [new Series("correlation", prediction.Correlations.Prepend(1), 0, LineStyle.Points)]
        )
        {
            Note = "Between the means of two periods.",
        };

    private static Chart AgainstTime(Prediction prediction)
    {
        double[] timesS = LogSpaced(prediction.PeriodS, 1000 * prediction.PeriodS);
        (double scale, string unit) = Chart.UnitFor([Math.Sqrt(prediction.Variance)]);
        (double scaleS, string timeUnit) = Chart.TimeUnitFor(timesS[^1]);
        Series[] series =
        [
            new("with correlations", timesS.Select(timeS => prediction.SigmaAfter(timeS) / scale), 0),
            new(
                "if independent",
                timesS.Select(timeS => Math.Sqrt(prediction.Variance * prediction.PeriodS / timeS) / scale),
                2,
                LineStyle.Dashed
            ),
        ];
        return new Chart(
            "against-time",
            "Uncertainty against time",
            $"integration time ({timeUnit})",
            $"sigma ({unit})",
            timesS.Select(timeS => timeS / scaleS),
            series
        )
        {
            LogX = true,
            LogY = true,
        };
    }

    private static Chart AgainstPeriod(DesignStudy study, PeriodSearch search)
    {
        double[] periodsS = LogSpaced(
            search.ShortestS,
            Math.Min(search.LongestS, 10 * Math.Max(study.Pattern.PeriodS, search.ShortestS))
        );
        (double scale, string unit) = Chart.UnitFor([study.Chosen.SigmaAfter(Math.Max(3600, study.Pattern.PeriodS))]);
        string marked = study.BestPeriods is null ? "chosen" : "best";
        Series Curve(string label, FitMethod method) =>
            new(label, periodsS.Select(periodS => search.SigmaInAnHour(periodS, method) / scale), (int)method);
        return new Chart(
            "against-period",
            "Uncertainty against period",
            "period (s)",
            $"sigma after an hour ({unit})",
            periodsS,
            [Curve("LS", FitMethod.Ls), Curve("GLS formula", FitMethod.Gls)]
        )
        {
            Note = $"For this masking time.{(study.LongerIsAlwaysBetter ? " No period is best." : "")}",
            Rules = study.LongerIsAlwaysBetter ? [] : [(study.PeriodS, $"{marked}, {study.PeriodS:G6} s")],
            LogX = true,
        };
    }
}
