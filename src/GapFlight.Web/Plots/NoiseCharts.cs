using GapFlight.Analysis.Noise;
using GapFlight.Science;

namespace GapFlight.Web.Plots;

internal static class NoiseCharts
{
    // Lengths of periods that agree to a microsecond differ only by rounding.
    private const int LengthDigits = 6;

    /// <param name="axes">Each on the same frequencies.</param>
    public static Chart Spectrum(
        IReadOnlyList<(string Name, IReadOnlyList<SpectrumBand> Bands, NoiseModel? Model)> axes,
        string note
    )
    {
        double[] frequenciesHz = [.. axes[0].Bands.Select(band => band.FrequencyHz)];
        (double scale, string unit) = Chart.UnitFor(axes[0].Bands.TakeLast(1).Select(band => Math.Sqrt(band.Psd)));
        IEnumerable<Series> measured = axes.Select(
            (axis, colour) =>
                new Series(axis.Name, axis.Bands.Select(band => Math.Sqrt(band.Psd) / scale), colour, LineStyle.Points)
        );
        IEnumerable<Series> modelled = axes.Index()
            .Where(entry => entry.Item.Model is not null)
            .Select(entry => new Series(
                $"{entry.Item.Name} model",
                frequenciesHz.Select(hz => Amplitude(entry.Item.Model!, hz) / scale),
                entry.Index,
                LineStyle.Dashed
            ));
        return new Chart(
            "spectrum",
            "Noise spectrum",
            "frequency (Hz)",
            $"one-sided ({unit}/√Hz)",
            frequenciesHz,
            [.. measured, .. modelled]
        )
        {
            Note = note,
            LogX = true,
            LogY = true,
        };
    }

    public static Chart Allan(IReadOnlyList<(string Name, List<AllanPoint> Points)> axes, string note)
    {
        (double scale, string unit) = Chart.UnitFor(axes[0].Points.Take(1).Select(point => point.Overlapping));
        Series[] series =
        [
            .. axes.Select(
                (axis, colour) => new Series(axis.Name, axis.Points.Select(point => point.Overlapping / scale), colour)
            ),
        ];
        return new Chart(
            "allan",
            "Overlapping Allan deviation",
            "averaging time (s)",
            unit,
            axes[0].Points.Select(point => point.TauS),
            series
        )
        {
            Note = note,
            LogX = true,
            LogY = true,
        };
    }

    /// <summary>Of a run's unflagged periods. If their length was changed, of those that cover the most time.</summary>
    public static Chart Allan(IEnumerable<PeriodResult> periods)
    {
        IGrouping<double, PeriodResult>[] byLength =
        [
            .. periods
                .Where(period => period.Flags == PeriodFlags.None)
                .GroupBy(period => Math.Round(period.EndS - period.StartS, LengthDigits)),
        ];
        if (byLength.MaxBy(alike => alike.Key * alike.Count()) is not { } used)
            return Allan([("Y", []), ("Z", [])], "");

        // Until a period is missing, its number and its place in the list advance together.
        PeriodResult[][] parts =
        [
            .. used.Index()
                .GroupBy(entry => entry.Item.Index - entry.Index, entry => entry.Item)
                .Select(part => part.ToArray()),
        ];
        List<AllanPoint> Points(int axis) =>
            AllanDeviation.OfParts(
                [.. parts.Select(part => part.Select(period => period[axis].MeanMps2).ToArray())],
                used.Key
            );
        string which = byLength.Length > 1 ? $" of {used.Key} s" : "";
        string holes = parts.Length > 1 ? " Those on the two sides of a hole are never compared." : "";
        return Allan([("Y", Points(0)), ("Z", Points(1))], $"Of the unflagged periods{which}.{holes}");
    }

    /// <summary>Past its bandwidth a model is zero, which a logarithmic axis cannot show.</summary>
    private static double Amplitude(NoiseModel model, double frequencyHz) =>
        model.OneSidedPsd(frequencyHz) is > 0 and var psd ? Math.Sqrt(psd) : double.NaN;
}
