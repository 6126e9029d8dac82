using System.Text.Json.Nodes;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Output;

/// <summary>The mean over periods, as run, demod and analyze all print it.</summary>
internal static class MeanSummary
{
    private const int LabelColumns = 18;
    private const int ValueColumns = 28;

    /// <param name="excluded">How many of the periods that are left out a note excludes.</param>
    public static void Write(TextWriter writer, RunningMean mean, Scale scale, long excluded)
    {
        writer.WriteLine($"{mean.Used} period(s) in the mean, {LeftOut(mean, excluded)}");
        Row(writer, "", axis => axis == 0 ? "Y" : "Z");
        scale.WriteMean(writer, "demodulated mean", mean.Mean);
        Row(writer, "bias", axis => scale.Unit.Text(mean.BiasMps2(axis), digits: 6));
    }

    public static string LeftOut(RunningMean mean, long excluded) =>
        $"{mean.LeftOut - excluded} flagged and left out{(excluded > 0 ? $", {excluded} excluded" : "")}";

    /// <summary>Values with too many digits to stand side by side get a line each.</summary>
    public static void Row(TextWriter writer, string label, Func<int, string> ofAxis)
    {
        string row = $"  {label,-LabelColumns}{ofAxis(0),-ValueColumns}  {ofAxis(1)}".TrimEnd();
        if (row.Length <= Wrapping.Columns)
        {
            writer.WriteLine(row);
            return;
        }

        writer.WriteLine($"  {label,-LabelColumns}Y {ofAxis(0)}");
        writer.WriteLine($"  {"",-LabelColumns}Z {ofAxis(1)}");
    }

    public static JsonObject Json(RunningMean mean, Scale scale, long excluded)
    {
        var summary = new JsonObject { ["periods_used"] = mean.Used, ["periods_flagged"] = mean.LeftOut };
        summary.AddAxes("mean", axis => mean.Mean(axis).Value);
        summary.AddAxes("sigma", axis => mean.Mean(axis).Sigma);
        summary.AddAxes("bias", mean.BiasMps2);
        summary["periods_excluded"] = excluded;
        scale.AddTilt(summary, mean.Mean);
        return summary;
    }

    public static void AddAxes(this JsonObject json, string name, Func<int, double> ofAxis)
    {
        json[$"{name}_y"] = Figures.Json(ofAxis(0));
        json[$"{name}_z"] = Figures.Json(ofAxis(1));
    }
}
