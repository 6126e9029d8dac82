using System.Data.Common;
using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Cli.Output;
using GapFlight.Flight;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Host.Flying;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using GapFlight.Science;
using GapFlight.Science.Averaging;
using GapFlight.Science.Text;
using GapFlight.Web.Verdicts;

namespace GapFlight.Cli.Run;

/// <summary>What a run has measured. Only periods that are on disk count.</summary>
internal sealed class RunSummary(string folder, RunPlan plan, TruthRecorder? truth) : FlightObserver
{
    private const string SystematicsNotice = "There is an error that sigma leaves out. gapflight report names it.";

    private readonly PeriodTally tally = new();
    private readonly string rigText = plan.Profile.Rig.Describe();
    private readonly Scale scale = new(plan.Profile.Site.GravityMps2);
    private readonly double[] rawSums = new double[2];
    private readonly double[] errorSums = new double[2];
    private RunningMean mean = plan.Settings.StartMean();
    private long? firstOwnPeriod;
    private Verdict? verdict;
    private string? whyNoVerdict;
    private long rawCount;
    private double judgedTimeS;

    public FlightOutcome Outcome { get; set; } = new(0, null, null);

    private LoopTiming? Timing => Outcome.Timing;

    public override void OnSample(in Sample sample)
    {
        if (sample.Status != SampleStatus.Valid)
            return;
        rawSums[0] += sample.YMps2;
        rawSums[1] += sample.ZMps2;
        rawCount++;
    }

    public override void OnEarlierPeriod(PeriodResult period) => mean.Add(period);

    public override void OnPeriodStored(PeriodReport report)
    {
        PeriodResult period = report.Period;
        mean.Add(period);
        firstOwnPeriod ??= period.Index;
        if (period.Flags != PeriodFlags.None || truth?.Of(period.Index) is not { } known)
            return;
        judgedTimeS += period.EndS - period.StartS;
        for (int axis = 0; axis < 2; axis++)
            errorSums[axis] += (period[axis].MeanMps2 - known[axis]) * (period.EndS - period.StartS);
    }

    public IEnumerable<string> Warnings() => tally.Warnings();

    public void WriteNotes(TextWriter writer) => tally.WriteNotes(writer);

    public void Write(TextWriter writer)
    {
        writer.WriteWrapped($"Flew {Durations.Format(Outcome.FlownS)} on {rigText}.");
        verdict?.WriteAccount(writer);
        verdict?.WriteWarnings(writer);
        if (whyNoVerdict is not null)
            writer.WriteWrapped($"There is no verdict, since the run cannot be read back. {whyNoVerdict}");
        MeanSummary.Write(writer, mean, scale, tally.Excluded);
        if (double.IsFinite(Error(0)))
        {
            MeanSummary.Row(writer, "truth", axis =>
                Figures.Of(mean.Mean(axis) with { Value = Truth(axis) }).Split(" ±")[0]
            );
            MeanSummary.Row(writer, "error", axis =>
                $"{Figures.Of(Error(axis), digits: 2)} ({Error(axis) / mean.Mean(axis).Sigma:F1} sigma)"
            );
            if (truth!.HasFalseSignal)
                writer.WriteWrapped("The error includes the modelled bearing's false tilt. Sigma does not.");
        }

        if (Timing is not null)
        {
            double latencyUs = Timing.Latency.QuantileS(0.99) * 1e6;
            writer.WriteWrapped(
                $"The loop woke within {latencyUs:F0} µs in 99 % of its ticks, and missed {Timing.Overruns}."
            );
        }

        writer.WriteWrapped($"The run is in {folder}");
    }

    public JsonObject ToJson()
    {
        JsonObject json = MeanSummary.Json(mean, scale, tally.Excluded);
        json.AddAxes("raw_mean", axis => rawSums[axis] / rawCount);
        json.AddAxes("truth", Truth);
        json["run"] = folder;
        json["rig"] = rigText;
        json["duration_s"] = Outcome.FlownS;
        json["failure"] = Outcome.Failure;
        json["loop"] = Timing is null
            ? null
            : new JsonObject
            {
                ["latency_p50_s"] = Timing.Latency.QuantileS(0.5),
                ["latency_p99_s"] = Timing.Latency.QuantileS(0.99),
                ["work_p99_s"] = Timing.Work.QuantileS(0.99),
                ["overruns"] = Timing.Overruns,
                ["collector_overruns"] = Outcome.CollectorOverruns,
                ["collections"] = GC.CollectionCount(0),
                ["collector_pauses_s"] = GC.GetTotalPauseDuration().TotalSeconds,
            };
        return json;
    }

    /// <summary>From the run's file, the verdict covers earlier processes too, and the mean heeds the notes.</summary>
    public void ReadBack()
    {
        try
        {
            using var run = new RunReader(folder);
            var account = new TimeAccount(run, Profile.Of(run).Flight);
            bool hasSystematic = account.History.Doubts.ContainsKey(EventId.SystematicFound);
            verdict = new Verdict(account, hasSystematic ? [SystematicsNotice] : []);
            var exclusions = new Exclusions(run.Notes);
            tally.IsExpected = new ExpectedLosses(account).Explain;
            RunningMean noted = plan.Settings.StartMean();
            foreach (PeriodResult period in run.Periods().Select(exclusions.Apply))
            {
                noted.Add(period);
                if (period.Index >= firstOwnPeriod || period.Flags.HasFlag(PeriodFlags.Excluded))
                    tally.Add(period);
            }

            mean = exclusions.Any ? noted : mean;
        }
        catch (Exception problem) when (problem is InputException or IOException or DbException)
        {
            whyNoVerdict = problem.Message;
        }
    }

    // A resumed run has periods whose truth this process never saw.
    private double Error(int axis) => judgedTimeS == mean.UsedTimeS ? errorSums[axis] / judgedTimeS : double.NaN;

    private double Truth(int axis) => mean.Mean(axis).Value - Error(axis);
}
