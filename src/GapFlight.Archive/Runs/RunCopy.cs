using GapFlight.Science;
using GapFlight.Science.Text;
using Microsoft.Data.Sqlite;

namespace GapFlight.Archive.Runs;

/// <summary>Copies a run, live or not, to a new folder whose files all show the same moment.</summary>
internal static class RunCopy
{
    /// <summary>Returns the number of the copy's last period, or -1.</summary>
    public static long Make(RunReader run, string folder)
    {
        bool hasContent = Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any();
        if (hasContent || File.Exists(folder))
            throw new InputException($"{folder}: this exists, and is never overwritten. Name a new or empty folder.");
        Directory.CreateDirectory(folder);
        try
        {
            return Fill(run, folder);
        }
        catch (Exception problem) when (problem is SqliteException or IOException or UnauthorizedAccessException)
        {
            // The folder was empty, so all of this is half a copy.
            foreach (string file in Directory.GetFiles(folder))
                File.Delete(file);
            throw new IOException($"{folder}: no copy was made. {DiskTrouble.Cause(problem, folder)}");
        }
    }

    private static long Fill(RunReader run, string folder)
    {
        // The database gets its name last, so that a copy that was cut short cannot pass for a run.
        string database = Path.Combine(folder, RunSchema.FileName);
        string draft = database + ".part";
        run.CopyTo(draft);
        long lastPeriod;
        using (var copy = new RunReader(draft))
        {
            lastPeriod = copy.LastPeriod;
            AtomicFile.Write(Path.Combine(folder, RunFolder.PeriodsName), writer => WritePeriods(copy, writer));
        }

        if (Path.GetFileName(run.FilePath) == RunSchema.FileName)
            CopyCompanions(Path.GetDirectoryName(Path.GetFullPath(run.FilePath))!, folder, lastPeriod);
        else
            run.Notebook.CopyTo(database);
        using (var file = new FileStream(draft, FileMode.Open, FileAccess.Write))
            file.Flush(flushToDisk: true);
        File.Move(draft, database);
        Inode.SyncFolderOf(database);
        return lastPeriod;
    }

    public static void WritePeriods(RunReader run, TextWriter writer)
    {
        PeriodTable.WriteHeader(writer);
        foreach (Science.PeriodResult period in run.Periods())
            PeriodTable.Write(writer, period);
    }

    private static void CopyCompanions(string from, string to, long lastPeriod)
    {
        foreach (string path in Directory.GetFiles(from))
        {
            string name = Path.GetFileName(path);
            if (name == RunFolder.TruthName)
                AtomicFile.Write(Path.Combine(to, name), writer => RunFolder.WriteTruth(path, lastPeriod, writer));
            else if (IsCopiedAsItIs(name))
                File.Copy(path, Path.Combine(to, name));
        }
    }

    private static bool IsCopiedAsItIs(string name)
    {
        if (name.StartsWith(RunSchema.FileName, StringComparison.Ordinal) || name == RunFolder.PeriodsName)
            return false;
        return Path.GetExtension(name) is not (".lock" or ".part");
    }
}
