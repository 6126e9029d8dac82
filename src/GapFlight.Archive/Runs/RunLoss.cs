namespace GapFlight.Archive.Runs;

/// <summary>What run.db lacks, most likely because it was copied without run.db-wal.</summary>
/// <param name="Certain">Whether periods that were reported are missing. Otherwise the file may still be whole.</param>
internal sealed record RunLoss(bool Certain, string Damage)
{
    public const string Remedy =
        "Copy run.db and run.db-wal together from the original, or use `gapflight copy ORIGINAL DIR`.";

    /// <summary>A file that lies in a run folder for as long as the ground has only a part of that run.</summary>
    public const string ReceivingName = "incomplete";

    public string Advice { get; init; } = Remedy;

    public string Text => $"{Damage} {Advice}";

    /// <summary>The CSV tables get a row only once run.db has it, so run.db must reach at least this far.</summary>
    public static (string Table, long Period) LastReported(string databasePath)
    {
        if (Path.GetFileName(databasePath) != RunSchema.FileName)
            return ("", -1);
        string folder = Path.GetDirectoryName(databasePath)!;
        string[] tables = [RunFolder.PeriodsName, RunFolder.TruthName];
        return tables
            .Select(table => (Table: table, Period: PeriodRows.LastIndex(Path.Combine(folder, table))))
            .MaxBy(last => last.Period);
    }

    public static RunLoss? Find(string databasePath, (string Table, long Period) reported, long stored, bool lacksLog)
    {
        if (reported.Period > stored)
        {
            string cause = lacksLog ? "run.db-wal is missing" : "run.db or run.db-wal is an older or damaged copy";
            return new RunLoss(
                Certain: true,
                $"{databasePath} lacks periods {stored + 1} to {reported.Period}, which {reported.Table} has, "
                    + $"and their samples: {cause}."
            );
        }

        if (File.Exists(Path.Combine(Path.GetDirectoryName(databasePath)!, ReceivingName)))
        {
            return new RunLoss(Certain: false, $"{databasePath} lacks the later rows of some of the run's tables.")
            {
                Advice = "Let `gapflight receive` go on until nothing is missing.",
            };
        }

        if (!lacksLog)
            return null;
        return new RunLoss(
            Certain: false,
            $"{databasePath} was not closed by its run, and run.db-wal is missing. Unless another program has "
                + $"merged that file in, the last samples, events and periods are missing with it."
        );
    }
}
