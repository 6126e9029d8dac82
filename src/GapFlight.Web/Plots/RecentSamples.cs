using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Web.Plots;

/// <summary>About the last two periods of samples, thinned to what a screen can show.</summary>
internal sealed class RecentSamples(FlightSettings settings)
{
    private const int MaxPoints = 1200;

    // The raw signal's scale reaches this much further than the kept samples do.
    private const double Headroom = 1.4;

    // The encoder's noise and a landing's error are far smaller, and a slip that matters is not.
    private const double LeastAngleSpanDeg = 1;

    private readonly Queue<Sample> samples = new();
    private long seen;

    /// <summary>A command can change it during a run.</summary>
    public double PeriodS { get; set; } = settings.Sequence.PeriodS;

    public double SpanS => 2 * PeriodS;

    private int Stride => (int)Math.Ceiling(SpanS * settings.Accelerometer.SampleRateHz / MaxPoints);

    public void Add(in Sample sample)
    {
        if (seen++ % Stride != 0)
            return;
        samples.Enqueue(sample);
        while (sample.TimeS - samples.Peek().TimeS >= SpanS)
            samples.Dequeue();
    }

    /// <summary>They show all that is kept, whatever the view's window.</summary>
    public IReadOnlyList<Chart> Charts(ChartView? view = null)
    {
        view = (view ?? new ChartView()) with { Window = null };
        Sample[] all = [.. samples];
        double[] timesS = [.. all.Select(sample => sample.TimeS)];
        List<(double From, double To)> masks = Masks(all);
        Chart[] charts = [AngleChart(view, all, timesS), RawChart(view, all, timesS)];
        return [.. charts.Select(chart => chart with { Shaded = masks })];
    }

    private static List<(double From, double To)> Masks(Sample[] all)
    {
        List<(double From, double To)> masks = [];
        for (int i = 0; i < all.Length; i++)
        {
            if (all[i].Status == SampleStatus.Valid)
                continue;
            if (i > 0 && all[i - 1].Status != SampleStatus.Valid)
                masks[^1] = (masks[^1].From, all[i].TimeS);
            else
                masks.Add((all[i].TimeS, all[i].TimeS));
        }

        return masks;
    }

    private static Chart AngleChart(ChartView view, Sample[] all, double[] timesS)
    {
        var angle = new Series("angle", all.Select(sample => double.RadiansToDegrees(sample.AngleRad)), Colour: 3);
        return view.Chart("angle", "Stage angle", "degrees", timesS, [angle]) with
        {
            Note = "Masked time is shaded.",
            LeastYSpan = LeastAngleSpanDeg,
        };
    }

    private static Chart RawChart(ChartView view, Sample[] all, double[] timesS)
    {
        // The scale follows the kept samples, since the shaking of a flip would flatten them to a line.
        Sample[] kept = [.. all.Where(sample => sample.Status == SampleStatus.Valid)];
        Sample[] calm = kept.Length > 1 ? kept : [.. all.Where(sample => double.IsFinite(sample.YMps2 + sample.ZMps2))];
        double meanY = 0;
        double meanZ = 0;
        double reach = 0;
        string note = "";
        if (calm.Length > 0)
        {
            meanY = calm.Average(sample => sample.YMps2);
            meanZ = calm.Average(sample => sample.ZMps2);
            reach = calm.Max(sample => Math.Max(Math.Abs(sample.YMps2 - meanY), Math.Abs(sample.ZMps2 - meanZ)));
            note =
                $"About {view.Unit.Text(meanY)} on y and {view.Unit.Text(meanZ)} on z. "
                + "The shaking of a flip is off the scale.";
        }

        (double scale, string unit) = view.Unit.For([reach]);
        double limit = Headroom * reach;
        double Shown(double departure) => Math.Abs(departure) <= limit ? departure / scale : double.NaN;
        var y = new Series("y", all.Select(sample => Shown(sample.YMps2 - meanY)), 0) { Level = meanY / scale };
        var z = new Series("z", all.Select(sample => Shown(sample.ZMps2 - meanZ)), 1) { Level = meanZ / scale };
        return view.Chart("raw", "Raw signal", $"from its mean ({unit})", timesS, [y, z]) with
        {
            Note = note,
            YRange = (-limit / scale, limit / scale),
        };
    }
}
