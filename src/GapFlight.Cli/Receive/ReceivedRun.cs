using System.Data.Common;
using GapFlight.Archive;
using GapFlight.Archive.Runs;
using GapFlight.Flight.Records;
using GapFlight.Host.Flying;
using GapFlight.Link.Rows;
using GapFlight.Science;

namespace GapFlight.Cli.Receive;

/// <summary>The ground's run folder. Each of its tables is the beginning of the one on board.</summary>
internal sealed class ReceivedRun : IReceivedRun
{
    private static readonly TableId[] Tables = Enum.GetValues<TableId>();

    private static readonly Predicate<object?[]>[] RowTests = Array.ConvertAll(Tables, table =>
        RunSchema.Table(Names.Of(table)).RowTest()
    );

    private readonly RunFolder folder;

    // No verb can open a run without its profile and its start, so the file is made only once both have come.
    private readonly List<(TableId, StoredRow)> opening = [];
    private RunFile? file;
    private RunTables? tables;
    private long nextPeriod;

    private ReceivedRun(string path)
    {
        folder = new RunFolder(path, resume: true);
        LastKeys = Array.ConvertAll(Tables, _ => double.NegativeInfinity);
        if (!folder.HasRun)
            return;
        using (var run = new RunReader(path))
            (LastKeys, nextPeriod) = (run.LastKeys(), run.LastPeriod + 1);
        OpenFiles();
    }

    public string Location => folder.Location;

    public IReadOnlyList<double> LastKeys { get; }

    /// <summary>The folder that was asked for, or if that holds another run, one with this run's date.</summary>
    /// <param name="ends">The last key of each table on board.</param>
    public static ReceivedRun For(string asked, RowPart extent, IReadOnlyList<double> ends)
    {
        if (extent.Format != RunSchema.FormatVersion)
        {
            throw new IOException(
                $"The instrument writes run format {extent.Format}, and this release {RunSchema.FormatVersion}. "
                    + "Upgrade the older of the two."
            );
        }

        string stem = Path.TrimEndingDirectorySeparator(Path.GetFullPath(asked));
        string dated = $"{stem}-{DateTime.UnixEpoch.AddSeconds(extent.BeganUnixS):yyyyMMdd-HHmmss}";
        IEnumerable<string> names = Enumerable.Range(2, 1000).Select(n => $"{dated}-{n}").Prepend(dated).Prepend(asked);
        return new ReceivedRun(names.First(name => CanGoOn(name, extent.BeganUnixS, ends)));
    }

    public bool Fits(TableId table, StoredRow row) =>
        RowTests[(int)table](row.Cells)
        && (table != TableId.Starts || DateTimeOffset.TryParse((string?)row.Cells[2], out _));

    public void Add(TableId table, IReadOnlyList<StoredRow> rows)
    {
        if (file is null)
        {
            opening.AddRange(rows.Select(row => (table, row)));
            if (table != TableId.Starts)
                return;
            RunFile.Create(folder.DatabasePath, opening);
            OpenFiles();
            return;
        }

        file.Write(table, rows);
        if (table != TableId.Periods)
            return;
        using var run = new RunReader(Location);
        foreach (PeriodResult period in run.Periods(nextPeriod))
            tables!.Add(period);
        nextPeriod = run.LastPeriod + 1;
        tables!.Mend();
    }

    public void NoteWhole(bool isWhole)
    {
        string path = Path.Combine(Location, RunLoss.ReceivingName);
        if (isWhole)
            File.Delete(path);
        else
            AtomicFile.Write(path, writer => writer.WriteLine("gapflight receive has not got all of this run yet."));
    }

    public void Dispose()
    {
        using (folder)
        using (file)
            tables?.Dispose();
    }

    /// <summary>Where the ground has more rows than the instrument, that was put back to an older copy.</summary>
    private static bool CanGoOn(string path, double beganUnixS, IReadOnlyList<double> ends)
    {
        if (!File.Exists(Path.Combine(path, RunSchema.FileName)))
            return true;
        try
        {
            using var run = new RunReader(path);
            double[] keys = run.LastKeys();
            return run.Began is { } began
                && (began - DateTimeOffset.UnixEpoch).TotalSeconds == beganUnixS
                && Tables.All(table => table == TableId.Meta || keys[(int)table] <= ends[(int)table]);
        }
        catch (DbException problem)
        {
            throw new InputException($"{path}: the run here cannot be read. Name another --out. {problem.Message}");
        }
    }

    private void OpenFiles()
    {
        file = new RunFile(folder.DatabasePath);
        tables = new RunTables(folder, nextPeriod, truth: null, _ => { });
    }
}
