using GapFlight.Archive.Runs;
using GapFlight.Science;

namespace GapFlight.Tests.Archive;

public class WriteAheadLogTests : Workspace
{
    // A batch is about 0.35 MB, so that this many would make a log of 25 MB.
    private const int Batches = 70;
    private const int BatchSamples = 5000;

    private int written;

    private long LogBytes => new FileInfo(At("run/run.db-wal")).Length;

    [Fact]
    public void OurOwnStalledReaderHoldsNothingAndSeesOneMoment()
    {
        using var file = new RunFile(Path.Combine(Fly("run", "5000"), "run.db"));
        file.Log.Held = _ => Assert.Fail("The log was held.");
        string expected = Run("export", At("run"), "--table", "samples").Output;
        using var reader = new RunReader(At("run"));
        using IEnumerator<Sample> stalled = reader.Samples().GetEnumerator();
        stalled.MoveNext();
        using var pager = new StallingWriter(() => WriteBatches(file, Batches));
        foreach (object[] row in reader.Cells(RunTable.Samples).Prepend(reader.Columns(RunTable.Samples)))
            GapFlight.Science.Text.Csv.WriteRow(pager, row);
        Assert.InRange(LogBytes, 0, 8_000_000);
        Assert.Equal(expected, pager.ToString());
        Assert.Equal(5000, reader.Samples().Count());
        Assert.Equal(4999.5, reader.LastSample()?.TimeS);
    }

    [Fact]
    public void AnotherProgramsReaderIsToldOfAndTheLogShrinksAfterIt()
    {
        using var file = new RunFile(Path.Combine(Fly("run", "10"), "run.db"));
        List<long> told = [];
        file.Log.Held = told.Add;
        using var other = new RunDatabase(At("run"), "ReadOnly");
        other.Execute("BEGIN; SELECT count(*) FROM samples");
        WriteBatches(file, Batches);
        Assert.Equal([8, 16], told.Select(bytes => bytes / 1_000_000));
        other.Execute("COMMIT");
        WriteBatches(file, 1);
        Assert.InRange(LogBytes, 0, 1_000_000);
    }

    [Fact]
    public void AHeldLogIsAnEventOfTheRun()
    {
        using var run = new Child(Child.GapFlight, ["run", "--out", At("run"), "--speed", "1e6"]);
        run.WaitFor("period 0:");
        using (var other = new RunDatabase(At("run"), "ReadOnly"))
        {
            other.Execute("BEGIN; SELECT count(*) FROM samples");
            run.WaitFor("Another program keeps a read of run.db open");
        }

        Assert.Equal(0, run.Stop(Child.Terminate).Code);
        string events = Run("export", At("run"), "--table", "events").Output;
        Assert.Contains("reader_holds_log,warning", events, StringComparison.Ordinal);
    }

    private void WriteBatches(RunFile file, int count)
    {
        for (int i = 0; i < count; i++)
        {
            var batch = new RunBatch();
            for (int row = 0; row < BatchSamples; row++)
                batch.Samples.Add(new Sample(10_000.5 + written++, 0.1, 0.2, 0.3, SampleStatus.Valid, 20.1));
            file.Write(batch);
        }
    }

    /// <summary>Stands still at the end of its first row, as a pager does.</summary>
    private sealed class StallingWriter(Action meanwhile) : StringWriter
    {
        private int lines;

        public override void Write(char value)
        {
            base.Write(value);
            if (value == '\n' && ++lines == 2)
                meanwhile();
        }
    }
}
