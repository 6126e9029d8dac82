using System.Collections.Concurrent;
using GapFlight.Science;

namespace GapFlight.Ground.Sources;

internal static class ReadAhead
{
    // Together they hold what one window of the smoother takes in.
    private const int BatchSamples = 4096;
    private const int MostBatches = 24;

    /// <summary>Reads on another thread. What that throws comes after the samples before it.</summary>
    public static IEnumerable<Memory<Sample>> InBatches(IEnumerable<Sample> samples)
    {
        using var ahead = new BlockingCollection<Memory<Sample>>(MostBatches);
        using var closing = new CancellationTokenSource();
        var spare = new ConcurrentQueue<Memory<Sample>>();
        Task reading = Task.Factory.StartNew(Read, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            foreach (Memory<Sample> batch in ahead.GetConsumingEnumerable())
            {
                yield return batch;
                spare.Enqueue(batch);
            }

            reading.GetAwaiter().GetResult();
        }
        finally
        {
            closing.Cancel();
            reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }

        void Read()
        {
            Memory<Sample> batch = new Sample[BatchSamples];
            int count = 0;
            try
            {
                foreach (Sample sample in samples)
                {
                    batch.Span[count++] = sample;
                    if (count < BatchSamples)
                        continue;
                    ahead.Add(batch, closing.Token);
                    (batch, count) = (spare.TryDequeue(out Memory<Sample> used) ? used : new Sample[BatchSamples], 0);
                }
            }
            finally
            {
                ahead.Add(batch[..count], closing.Token);
                ahead.CompleteAdding();
            }
        }
    }
}
