using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Planning;
using PeriodLog = GapFlight.Web.Plots.StretchLog<GapFlight.Web.Plots.PeriodStretch>;

namespace GapFlight.Web.Plots;

/// <summary>A run's periods, and the plots of any window of them.</summary>
internal sealed class PeriodHistory(Prediction? prediction)
{
    // More dots than this line up into stripes, so they are joined by a line.
    private const int MostDots = 200;

    // On a logarithmic axis, points that are nearer than this cannot be told apart.
    private const double LeastLogStep = 1.03;

    private readonly PeriodLog log = new();

    public RunningMean Mean { get; } = new(prediction?.Correlations ?? []);

    public void Add(PeriodResult period)
    {
        Mean.Add(period);
        log.Add(PeriodStretch.Of(period, Mean));
    }

    /// <summary>They work from a copy, and so stay as they are when more periods come.</summary>
    public IReadOnlyList<Chart> Charts(ChartView? view = null)
    {
        view ??= new ChartView();
        (PeriodStretch[] shown, double widthS) = log.Shown(view.Window);
        List<(double From, double To)> flagged = FlaggedSpans(view, shown);
        return
        [
            SignalChart(view, shown, widthS) with
            {
                Shaded = flagged,
            },
            UncertaintyChart(view.Unit),
            BiasChart(view, shown) with
            {
                Shaded = flagged,
            },
        ];
    }

    private static Series[] Both(Func<int, Series> ofAxis) => [ofAxis(0), ofAxis(1)];

    /// <summary>For lines that are often the same on both axes.</summary>
    private static Series[] BothInSight(Func<int, Series> ofAxis) =>
        [ofAxis(0) with { Style = LineStyle.Wide }, ofAxis(1)];

    private static IEnumerable<double> Departures(IEnumerable<Spread> spreads, double level) =>
        spreads.SelectMany(spread => new[] { spread.Lowest - level, spread.Highest - level });

    /// <summary>Taken from the periods themselves, so that merging hides none.</summary>
    private List<(double From, double To)> FlaggedSpans(ChartView view, PeriodStretch[] shown)
    {
        List<(double From, double To)> spans = [];
        double pixelS = shown.Length == 0 ? 0 : (shown[^1].EndS - shown[0].StartS) / PeriodLog.MostShown;
        foreach (PeriodStretch flagged in log.Within(view.Window).Where(stretch => !stretch.IsUsed))
        {
            if (spans.Count > 0 && flagged.StartS - spans[^1].To < pixelS)
                spans[^1] = (spans[^1].From, flagged.EndS);
            else
                spans.Add((flagged.StartS, flagged.EndS));
        }

        return spans;
    }

    private Chart SignalChart(ChartView view, PeriodStretch[] shown, double widthS)
    {
        Spread[] Signal(int axis) => [.. shown.Select(point => point[axis].Signal)];
        (double scale, string unit) = view.Unit.For([
            .. Departures(Signal(0), Mean.Mean(0).Value),
            .. Departures(Signal(1), Mean.Mean(1).Value),
            .. shown.Select(point => point.Y.SigmaMps2),
        ]);
        Series OfAxis(int axis)
        {
            Series line = Spread.Line(axis == 0 ? "Y" : "Z", axis, Signal(axis), Mean.Mean(axis).Value, scale);
            return line with
            {
                Style = widthS > 0 || shown.Length > MostDots ? LineStyle.Line : LineStyle.Points,
                Errors = shown.Select(point => point[axis].SigmaMps2 / scale),
                Band = widthS > 0 ? line.Band : null,
            };
        }

        string points =
            widthS > 0
                ? $"The line is the mean of each {PeriodLog.WidthText(widthS)}, and the band spans its periods."
                : $"{(shown.Length > MostDots ? "The band is" : "Bars are")} one sigma.";
        IEnumerable<double> timesS = shown.Select(point => point.CentreS);
        return view.Chart("periods", "Each period", $"from the mean ({unit})", timesS, Both(OfAxis)) with
        {
            Note = $"{points} Flagged periods are shaded.",
        };
    }

    private Chart BiasChart(ChartView view, PeriodStretch[] shown)
    {
        Spread[] Bias(int axis) => [.. shown.Select(point => point[axis].Bias)];
        (double scale, string unit) = view.Unit.For([
            .. Departures(Bias(0), Mean.BiasMps2(0)),
            .. Departures(Bias(1), Mean.BiasMps2(1)),
        ]);
        Series[] series = BothInSight(axis =>
            Spread.Line($"{"yz"[axis]}", axis, Bias(axis), Mean.BiasMps2(axis), scale)
        );
        string note = "";
        if (Mean.Used > 0)
            note = $"Its mean is {view.Unit.Text(Mean.BiasMps2(0))} on y, and {view.Unit.Text(Mean.BiasMps2(1))} on z.";
        return view.Chart("bias", "Bias", $"from its mean ({unit})", shown.Select(point => point.CentreS), series) with
        {
            Note = note,
        };
    }

    private List<PeriodStretch> UsedOnLogAxis()
    {
        List<PeriodStretch> used = [];
        foreach (PeriodStretch stretch in log.All.Where(stretch => stretch.IsUsed))
        {
            if (used.Count > 1 && used[^1].UsedTimeS < LeastLogStep * used[^2].UsedTimeS)
                used[^1] = stretch;
            else
                used.Add(stretch);
        }

        return used;
    }

    private Chart UncertaintyChart(AccelerationUnit shownIn)
    {
        List<PeriodStretch> used = UsedOnLogAxis();
        (double scale, string unit) = shownIn.For(used.Select(point => point.MeanSigmaY));
        Series[] measured = BothInSight(axis => new Series(
            axis == 0 ? "Y" : "Z",
            used.Select(point => (axis == 0 ? point.MeanSigmaY : point.MeanSigmaZ) / scale),
            axis
        ));
        (double scaleS, string timeUnit) = Chart.TimeUnitFor(Mean.UsedTimeS);
        Series[] predicted = [];
        if (prediction is not null)
        {
            IEnumerable<double> sigmas = used.Select(point => prediction.SigmaAfter(point.UsedTimeS) / scale);
            predicted = [new Series("predicted", sigmas, Colour: 2, LineStyle.Dashed)];
        }

        return new Chart(
            "uncertainty",
            "Uncertainty of the mean",
            $"time measured ({timeUnit})",
            $"sigma ({unit})",
            used.Select(point => point.UsedTimeS / scaleS),
            [.. measured, .. predicted]
        )
        {
            Note = prediction is null
                ? "Estimated from the data. A prediction needs a noise model."
                : "From the samples really kept, beside the design's prediction.",
            LogX = true,
            LogY = true,
        };
    }
}
