using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using GapFlight.Recordings.Positions;
using GapFlight.Science;

namespace GapFlight.Recordings;

/// <summary>
/// A table's samples in batches. A file's are made on a thread of their own, while the caller fits the earlier ones.
/// A pipe's come one at a time on the caller's thread, since somebody may be waiting for each result.
/// </summary>
internal sealed class SampleBatches : IDisposable
{
    // A batch fits a core's cache. Together they last while a period at 100 Hz is fitted.
    private const int SamplesPerBatch = 8192;
    private const int BatchesAhead = 12;

    private readonly SampleTable table;
    private readonly PositionedSamples positions;
    private readonly BlockingCollection<Batch> ahead = new(BatchesAhead);
    private readonly ConcurrentQueue<Batch> spare = new();
    private readonly CancellationTokenSource closing = new();
    private readonly Thread? reading;
    private Batch current = new(capacity: 1);

    /// <summary>Until this is disposed, nothing else may read the table or its positions.</summary>
    public SampleBatches(SampleTable table, PositionedSamples positions)
    {
        this.table = table;
        this.positions = positions;
        if (!table.IsFile)
            return;
        current = new Batch(SamplesPerBatch);
        reading = new Thread(ReadAhead) { Name = "samples", IsBackground = true };
        reading.Start();
    }

    /// <summary>The line of each sample of the last batch.</summary>
    public ReadOnlySpan<long> Lines => current.Lines;

    /// <summary>
    /// The next samples, valid until the next call, or none at the end. A bad row is thrown after those before it.
    /// </summary>
    public Memory<Sample> Next()
    {
        if (closing.IsCancellationRequested)
            throw new InvalidOperationException("The table was closed, or is being read anew.");
        if (!current.IsLast)
            Advance();
        else
            current.Count = 0;
        if (current.Count == 0)
            current.Problem?.Throw();
        return current.Samples.AsMemory(0, current.Count);
    }

    public void Dispose()
    {
        if (closing.IsCancellationRequested)
            return;
        closing.Cancel();
        reading?.Join();
        closing.Dispose();
        ahead.Dispose();
    }

    private void Advance()
    {
        if (reading is null)
        {
            Fill(current);
            return;
        }

        spare.Enqueue(current);
        current = ahead.Take();
    }

    private void ReadAhead()
    {
        try
        {
            bool ended = false;
            while (!ended)
            {
                Batch batch = spare.TryDequeue(out Batch? used) ? used : new Batch(SamplesPerBatch);
                Fill(batch);
                ended = batch.IsLast;
                ahead.Add(batch, closing.Token);
            }
        }
        catch (OperationCanceledException)
        {
            // Nobody wants the rest.
        }
    }

    private void Fill(Batch batch)
    {
        Sample[] samples = batch.Samples;
        int count = 0;
        try
        {
            while (count < samples.Length)
            {
                int plain = positions.ReadPlain(samples.AsSpan(count), batch.Lines.AsSpan(count));
                count += plain;
                if (plain > 0)
                    continue;
                if (!positions.TryRead(out samples[count]))
                    break;
                batch.Lines[count++] = table.Line;
            }
        }
        catch (Exception problem)
        {
            batch.Problem = ExceptionDispatchInfo.Capture(problem);
        }

        batch.Count = count;
        batch.IsLast = count < samples.Length;
    }

    private sealed class Batch(int capacity)
    {
        public Sample[] Samples { get; } = new Sample[capacity];

        public long[] Lines { get; } = new long[capacity];

        public int Count { get; set; }

        public bool IsLast { get; set; }

        public ExceptionDispatchInfo? Problem { get; set; }
    }
}
