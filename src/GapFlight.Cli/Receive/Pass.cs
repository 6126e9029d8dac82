using System.Diagnostics;
using GapFlight.Flight.Records;
using GapFlight.Link;
using GapFlight.Link.Rows;
using GapFlight.Science;

namespace GapFlight.Cli.Receive;

/// <summary>Runs a receiver on a real socket and clock, and tells how it fares.</summary>
internal sealed class Pass : IDisposable
{
    private const double ProgressEveryS = 10;

    // Three looks in a row without an answer are no chance loss.
    private const double SilenceS = 3 * Receiver.LookEveryS;

    private static readonly TableId[] Shown = [TableId.Periods, TableId.Events, TableId.Housekeeping, TableId.Samples];

    private readonly LinkSettings link;
    private readonly Terminal terminal;
    private readonly RowPort port;
    private readonly Receiver receiver;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double progressDueS;
    private string told = "";

    public Pass(LinkSettings link, string folder, int packetsPerS, Terminal terminal)
    {
        this.link = link;
        this.terminal = terminal;
        port = new RowPort(link);
        receiver = new Receiver((part, ends) => Open(folder, part, ends), port.Send, packetsPerS);
    }

    /// <summary>Null until the instrument has answered.</summary>
    public string? Folder { get; private set; }

    public bool IsWhole => receiver.IsWhole;

    public string Standing =>
        IsWhole
            ? "Nothing is missing."
            : $"It has {string.Join(", ", Shown.Select(table => $"{Percent(table)} % of the {Names.Of(table)}"))}.";

    private double NowS => clock.Elapsed.TotalSeconds;

    public void Follow(bool untilWhole, double durationS, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && NowS < durationS && !(untilWhole && IsWhole))
        {
            if (port.Receive() is { } part)
                receiver.Take(part, NowS);
            receiver.Tend(NowS);
            if (NowS >= progressDueS)
                TellProgress();
        }

        receiver.Store();
    }

    public void Dispose()
    {
        using (port)
            receiver.Dispose();
    }

    private double Percent(TableId table) => Math.Floor(100 * receiver.ShareOf(table));

    private ReceivedRun Open(string folder, RowPart extent, IReadOnlyList<double> ends)
    {
        var run = ReceivedRun.For(folder, extent, ends);
        Folder = run.Location;
        terminal.Error.WriteLine($"Receiving the run on board into {Folder}");
        progressDueS = NowS + 1;
        return run;
    }

    private void TellProgress()
    {
        bool isSilent = NowS - Math.Max(0, receiver.HeardS) > SilenceS + receiver.PatienceS;
        string state = isSilent ? $"No answer from {link.ReachedAt()}. Waiting for the next pass." : "";
        if (!isSilent && Folder is not null)
            state = Standing;
        if (state != told && state.Length > 0)
            terminal.Error.WriteLine(told = state);
        progressDueS = NowS + ProgressEveryS;
    }
}
