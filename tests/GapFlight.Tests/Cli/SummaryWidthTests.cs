using GapFlight.Cli;
using GapFlight.Cli.Output;

namespace GapFlight.Tests.Cli;

public sealed class SummaryWidthTests : Workspace
{
    [Fact]
    public void EverySummaryFitsEightyColumnsAfterFaultsAndWithLongWarnings()
    {
        string[] trouble = Keys(
            "sim.disturbance.creep_mps2=2e-9",
            "sim.disturbance.creep_s=12",
            "sim.fault.kind=stage_runaway",
            "sim.fault.start_s=4000"
        );
        string run = At("run");
        string[][] commands =
        [
            ["run", "--out", run, "--duration", "2h", .. trouble],
            ["report", run, "--out", At("report.html")],
            ["demod", run, "--out", At("periods.csv")],
            ["analyze", run],
            ["reconstruct", run, "--out", At("series.csv")],
            ["design", "--masking", "200", "--optimize"],
        ];
        Assert.All(commands, command =>
        {
            using StringWriter screen = new();
            using WrappingWriter errors = new(screen);
            App.Run(command, new Terminal(screen, errors));
            string[] lines = screen.ToString().Split('\n');
            Assert.InRange(lines.Length, 8, 100);

            // A path is never broken, and the scratch folder's may be of any length.
            Assert.All(lines.Where(line => !line.Contains(Folder, StringComparison.Ordinal)), line =>
                Assert.InRange(line.Length, 0, 80)
            );
        });
    }

    [Fact]
    public void WrappingKeepsEveryWordWholeAndANumberWithItsUnit()
    {
        string path = new('p', 90);
        string words = new('w', 76);
        using StringWriter text = new();
        text.WriteWrapped($"{words} 12 min in {path} ends");
        Assert.Equal($"{words}\n  12 min in\n  {path}\n  ends\n", text.ToString());
    }

    [Fact]
    public void ValuesWithManyDigitsGetALineEach()
    {
        const string Value = "-9.806650000000 m/s² ± 1.0 pm/s²";
        using StringWriter text = new();
        MeanSummary.Row(text, "mean", _ => Value);
        Assert.Equal($"  mean              Y {Value}\n                    Z {Value}\n", text.ToString());
    }
}
