using System.Text.Json.Nodes;
using GapFlight.Cli.Output;
using GapFlight.Science;

namespace GapFlight.Cli.Analyze;

/// <summary>The difference of two results, whose errors are taken as independent.</summary>
internal sealed class Comparison((string Name, PeriodsSummary Result) a, (string Name, PeriodsSummary Result) b)
    : ISummary
{
    public IEnumerable<string> Warnings() =>
        new[] { a, b }.SelectMany(each => each.Result.Warnings().Select(warning => $"{each.Name}: {warning}"));

    public void Write(TextWriter writer)
    {
        Scale scale = a.Result.Scale;
        writer.WriteWrapped($"A is {a.Name}, with {a.Result.PeriodsUsed} period(s) used.");
        writer.WriteWrapped($"B is {b.Name}, with {b.Result.PeriodsUsed} period(s) used.");
        MeanSummary.Row(writer, "", axis => axis == 0 ? "Y" : "Z");
        MeanSummary.Row(writer, "mean of A", axis => scale.Unit.Text(a.Result.Mean(axis)));
        MeanSummary.Row(writer, "mean of B", axis => scale.Unit.Text(b.Result.Mean(axis)));
        scale.WriteMean(writer, "B - A", Difference);
        MeanSummary.Row(writer, "difference", axis =>
            double.IsFinite(InSigma(axis)) ? $"{InSigma(axis):0.0#} sigma" : "unknown"
        );
        writer.WriteWrapped("The two are taken as independent, which results from the same samples are not.");
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject { ["a"] = a.Result.ToJson(), ["b"] = b.Result.ToJson() };
        json.AddAxes("difference", axis => Difference(axis).Value);
        json.AddAxes("difference_sigma", axis => Difference(axis).Sigma);
        json.AddAxes("difference_in_sigma", InSigma);
        return json;
    }

    private Estimate Difference(int axis)
    {
        (Estimate first, Estimate second) = (a.Result.Mean(axis), b.Result.Mean(axis));
        return new Estimate(second.Value - first.Value, double.Hypot(first.Sigma, second.Sigma));
    }

    private double InSigma(int axis) => Difference(axis).Value / Difference(axis).Sigma;
}
