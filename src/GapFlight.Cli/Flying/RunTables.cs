using GapFlight.Archive.Runs;
using GapFlight.Archive.Tables;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Cli.Flying;

/// <summary>periods.csv and truth.csv. A row is added once run.db has it.</summary>
internal sealed class RunTables : FlightObserver, IDisposable
{
    private readonly GrowingCsv periods;
    private readonly GrowingCsv? truthTable;
    private readonly TruthRecorder? truth;

    /// <param name="earlier">The periods of a resumed run.</param>
    public RunTables(RunFolder folder, IReadOnlyList<PeriodResult> earlier, TruthRecorder? truth)
    {
        this.truth = truth;
        periods = new GrowingCsv(folder.PeriodsPath, writer =>
        {
            PeriodTable.WriteHeader(writer);
            foreach (PeriodResult period in earlier)
                PeriodTable.Write(writer, period);
        });
        if (truth is null)
            return;
        string[] rows = File.Exists(folder.TruthPath) ? [.. File.ReadLines(folder.TruthPath).Skip(1).Take(earlier.Count)] : [];
        truthTable = new GrowingCsv(folder.TruthPath, writer =>
            writer.Write(string.Concat(rows.Prepend("period,a_y,a_z,bias_y,bias_z").Select(row => row + "\n")))
        );
    }

    public override void OnPeriodStored(PeriodReport report)
    {
        periods.Add(PeriodTable.Row(report.Period));
        if (truth?.Of(report.Period.Index) is { } known)
            truthTable!.Add(known.Index, known.YMps2, known.ZMps2, known.BiasYMps2, known.BiasZMps2);
    }

    public void Dispose()
    {
        periods.Dispose();
        truthTable?.Dispose();
    }
}
