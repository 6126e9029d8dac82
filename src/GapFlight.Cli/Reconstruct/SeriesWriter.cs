using GapFlight.Analysis.Reconstruction;

namespace GapFlight.Cli.Reconstruct;

/// <summary>Turns points into text on another core, which takes about as long as making them.</summary>
/// <param name="write">Gets the points in order, on one thread at a time.</param>
internal sealed class SeriesWriter(Action<SeriesPoint> write) : IDisposable
{
    // Together they hold the burst that one window of the smoother gives.
    private const int BatchPoints = 4096;
    private const int MostBatches = 32;

    private readonly Queue<(List<SeriesPoint> Points, Task Written)> waiting = new();
    private List<SeriesPoint> batch = new(BatchPoints);
    private Task latest = Task.CompletedTask;

    public void Add(SeriesPoint point)
    {
        batch.Add(point);
        if (batch.Count == BatchPoints)
            Send();
    }

    /// <summary>Writes the rest. A failure to write is thrown here, or by a later <see cref="Add"/>.</summary>
    public void Dispose()
    {
        Send();
        latest.GetAwaiter().GetResult();
    }

    private async Task WriteAsync(Task earlier, List<SeriesPoint> points)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        points.ForEach(write);
        points.Clear();
    }

    private void Send()
    {
        latest = WriteAsync(latest, batch);
        waiting.Enqueue((batch, latest));
        if (waiting.Count < MostBatches)
        {
            batch = new(BatchPoints);
            return;
        }

        (batch, Task written) = waiting.Dequeue();
        written.GetAwaiter().GetResult();
    }
}
