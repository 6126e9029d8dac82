using System.Data.Common;
using GapFlight.Archive.Runs;
using GapFlight.Host.Rigs;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Host.Flying;

/// <summary>periods.csv and truth.csv. A row is added once run.db has it.</summary>
internal sealed class RunTables : IDisposable
{
    private readonly RunFolder folder;
    private readonly GrowingCsv periods;
    private readonly GrowingCsv? truthTable;
    private readonly TruthRecorder? truth;
    private readonly long firstOfThisProcess;
    private long nextPeriod;

    /// <param name="mended">Is told the name of a table that another program had changed.</param>
    public RunTables(RunFolder folder, long nextPeriod, TruthRecorder? truth, Action<string> mended)
    {
        this.folder = folder;
        this.truth = truth;
        this.nextPeriod = firstOfThisProcess = nextPeriod;
        periods = new GrowingCsv(folder.PeriodsPath, WritePeriods) { Mended = mended };
        truthTable = truth is null ? null : new GrowingCsv(folder.TruthPath, WriteTruth) { Mended = mended };
    }

    public void Add(PeriodResult period)
    {
        nextPeriod = period.Index + 1;
        periods.Add(PeriodTable.Row(period));
        truthTable?.Add(TruthRow(period.Index));
    }

    public void Mend()
    {
        periods.Mend();
        truthTable?.Mend();
    }

    public void Dispose()
    {
        periods.Dispose();
        truthTable?.Dispose();
    }

    private void WritePeriods(TextWriter writer)
    {
        try
        {
            using var run = new RunReader(folder.Location);
            RunCopy.WritePeriods(run, writer);
        }
        catch (Exception problem) when (problem is DbException or InputException)
        {
            throw new IOException(problem.Message, problem);
        }
    }

    /// <summary>run.db does not hold the truth, so only its latest rows can be had again.</summary>
    private void WriteTruth(TextWriter writer)
    {
        RunFolder.WriteTruth(folder.TruthPath, nextPeriod - 1, writer);
        long known = Math.Max(firstOfThisProcess, nextPeriod - TruthRecorder.KeptPeriods);
        for (long index = Math.Max(known, PeriodRows.LastIndex(folder.TruthPath) + 1); index < nextPeriod; index++)
            Csv.WriteRow(writer, TruthRow(index));
    }

    private object?[] TruthRow(long index)
    {
        PeriodTruth known = truth!.Of(index);
        return [index, known.YMps2, known.ZMps2, known.BiasYMps2, known.BiasZMps2, known.WholeYMps2, known.WholeZMps2];
    }
}
