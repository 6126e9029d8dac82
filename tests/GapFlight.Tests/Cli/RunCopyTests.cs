namespace GapFlight.Tests.Cli;

/// <summary>Copies of a run that is open, whole and not.</summary>
public class RunCopyTests : Workspace
{
    private static readonly string[] Files = ["run.db", "periods.csv", "truth.csv"];

    [Fact]
    public void ARunWithoutItsLogSaysWhatIsMissingAndIsNotResumed()
    {
        using RunDatabase open = FlyAndLeaveOpen();
        CopyFiles("cut", Files);
        byte[][] before = Contents("cut");
        foreach (string verb in (string[])["export", "report", "demod", "analyze", "characterize"])
            Assert.Matches("lacks periods 2 to 4.*run.db-wal is missing", Try(verb, At("cut")).Error);
        AssertRefused(Try("run", "--out", At("cut"), "--resume"), "lacks periods 2 to 4", "gapflight copy");
        Assert.Equal(before, Contents("cut"));

        // The first advice: bring the log along.
        CopyFiles("cut", "run.db-wal");
        Assert.Equal("", Run("export", At("cut")).Error);
        string periods = File.ReadAllText(At("run/periods.csv"));
        string truth = File.ReadAllText(At("run/truth.csv"));
        Fly("cut", "1200", "--resume");
        Assert.StartsWith(periods, File.ReadAllText(At("cut/periods.csv")), StringComparison.Ordinal);
        Assert.StartsWith(truth, File.ReadAllText(At("cut/truth.csv")), StringComparison.Ordinal);
    }

    [Fact]
    public void ATruthTableWithoutWholeMeansIsResumedWithEmptyCells()
    {
        string path = Path.Combine(Fly("run", "1200"), "truth.csv");
        string[] older = [.. File.ReadAllLines(path).Select(row => string.Join(',', row.Split(',')[..5]))];
        File.WriteAllLines(path, older);
        Fly("run", "1800", "--resume");
        string[] rows = File.ReadAllLines(path);
        Assert.Equal([older[0] + ",whole_a_y,whole_a_z", older[1] + ",,", older[2] + ",,"], rows[..3]);
        Assert.Equal(1e-7, double.Parse(rows[^1].Split(',')[5], null), 1e-15);
    }

    [Fact]
    public void WhatIsLeftOfARunCanBeCopiedAndResumed()
    {
        using RunDatabase open = FlyAndLeaveOpen();
        CopyFiles("cut", "run.db", "truth.csv");
        AssertRefused(Try("run", "--out", At("cut"), "--resume"), "which truth.csv has");
        Assert.Contains("lacks periods", Run("copy", At("cut"), At("rest")).Error, StringComparison.Ordinal);
        Fly("rest", "1200", "--resume");
        Assert.Equal([0, 1, 2, 3, 4], Table.Load(At("rest/truth.csv"))["period"]);
        Assert.Equal(File.ReadAllText(At("rest/periods.csv")), Run("demod", At("rest")).Output);
    }

    [Fact]
    public void ALoneDatabaseIsDoubtedEveryTime()
    {
        using RunDatabase open = FlyAndLeaveOpen();
        CopyFiles("odd ?#% name", "run.db");
        string lone = At("odd ?#% name");
        Assert.Contains("run.db-wal is missing", Run("export", lone).Error, StringComparison.Ordinal);
        Outcome resumed = Run("run", "--out", lone, "--resume", "--duration", "1");
        Assert.Contains("run.db-wal is missing", resumed.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ACopyOfALiveRunIsWholeAndOverwritesNothing()
    {
        using var live = new Child(Child.GapFlight, ["run", "--out", At("run"), "--speed", "3000"]);
        live.WaitFor("period 1:");
        Write("run/parameters.toml", "stage.settle_s = 4\n");
        Assert.Equal("", Run("copy", At("run"), At("copy")).Error);
        AssertRefused(Try("copy", At("run"), At("copy")), "never overwritten");
        live.Stop(Child.Terminate);

        Outcome copied = Run("export", At("copy"));
        Assert.Equal("", copied.Error);
        Assert.InRange(copied.Table.Count, 2, int.MaxValue);
        Assert.Equal(copied.AsFlown, File.ReadAllText(At("copy/periods.csv")));
        Assert.StartsWith(copied.Output, Run("export", At("run")).Output, StringComparison.Ordinal);
        Assert.True(File.Exists(At("copy/parameters.toml")));
        Assert.False(File.Exists(At("copy/run.db-wal")));
        Fly("copy", "10", "--resume");
    }

    [SkippableFact]
    public void AReadOnlyFolderWithALogIsReadWholeAndNotResumed()
    {
        using RunDatabase open = FlyAndLeaveOpen();
        CopyFiles("kept", [.. Files, "run.db-wal"]);
        Outcome outcome = OnPrivateDisk(
            """
            cp -r kept disk/run; mount -o remount,ro disk
            "$0" export disk/run && "$0" copy disk/run copy >&2 && "$0" run --out disk/run --resume
            """
        );
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), outcome.AsFlown);
        Assert.Equal(outcome.Output, Run("export", At("copy")).Output);
        Assert.Matches("error: disk/run: the run cannot be written.*read-only.*gapflight copy", outcome.Error);
    }

    [SkippableTheory]
    [InlineData("kept", 0)]
    [InlineData("kept", 16_384)]
    [InlineData("closed", 0)]
    [InlineData("closed", 16_384)]
    public void AFullDiskIsNamedAtAResumeAndTheRunStaysWhole(string source, int freeBytes)
    {
        using RunDatabase open = FlyAndLeaveOpen();
        CopyFiles("kept", [.. Files, "run.db-wal"]);
        Run("copy", At("run"), At("closed"));
        Outcome outcome = OnPrivateDisk(
            $"""
            cp -r {source} disk/run; cat /dev/zero > disk/filler 2> /dev/null; truncate -s -{freeBytes} disk/filler
            "$0" run --out disk/run --resume --duration 10; echo "exit $?" >&2
            "$0" export disk/run && rm disk/filler && "$0" run --out disk/run --resume --duration 10 >&2
            """
        );
        Assert.Matches("error: disk/run: the run cannot be written.*The disk is full.*\nexit 1", outcome.Error);
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), outcome.AsFlown);
        Assert.Equal(0, outcome.Code);
    }

    /// <summary>A run as a kill leaves it: periods 0 and 1 are in run.db, and 2 to 4 only in run.db-wal.</summary>
    private RunDatabase FlyAndLeaveOpen()
    {
        Fly("whole", "3000");
        Fly("run", "1200");
        var open = new RunDatabase(At("run"));
        open.Execute($"PRAGMA journal_mode = WAL; ATTACH '{At("whole/run.db")}' AS whole");
        open.Execute("INSERT OR IGNORE INTO main.samples SELECT * FROM whole.samples");
        open.Execute("INSERT OR IGNORE INTO main.periods SELECT * FROM whole.periods");
        File.Copy(At("whole/periods.csv"), At("run/periods.csv"), overwrite: true);
        File.Copy(At("whole/truth.csv"), At("run/truth.csv"), overwrite: true);
        return open;
    }

    private void CopyFiles(string to, params string[] names)
    {
        Directory.CreateDirectory(At(to));
        foreach (string name in names)
            File.Copy(At($"run/{name}"), At($"{to}/{name}"));
    }

    private byte[][] Contents(string folder) => [.. Directory.GetFiles(At(folder)).Order().Select(File.ReadAllBytes)];

    /// <summary>Runs a script with a small file system at `disk`, in a private mount namespace.</summary>
    private Outcome OnPrivateDisk(string script)
    {
        Directory.CreateDirectory(At("disk"));
        string mounted = $"mount -t tmpfs -o size=4m none disk && touch mounted || exit\n{script}";
        using var child = new Child(Repo.Tool("unshare"), ["-rm", "sh", "-c", mounted, Child.GapFlight], Folder);
        Outcome outcome = child.Finish();
        bool mayBeSkipped = Environment.GetEnvironmentVariable("CI") is null;
        Skip.If(mayBeSkipped && !File.Exists(At("mounted")), "This user may not make a mount namespace.");
        return outcome;
    }
}
