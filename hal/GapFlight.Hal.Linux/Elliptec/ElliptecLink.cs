using System.Text;
using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Elliptec;

/// <summary>
/// Commands and replies on an Elliptec's bus. Whatever has to wait yields the time at which to go on.
/// </summary>
internal sealed class ElliptecLink(ISerialLine port, ElliptecSettings settings, IClock clock) : IDisposable
{
    private const int Attempts = 4;
    private const int LongestLine = 64;
    private const long LookEveryNs = 5_000_000;

    // A port that never stops talking must not hold the driver up for ever.
    private const int MostLinesAtOnce = 100;

    private readonly LineReader lines = new(port, LongestLine);
    private readonly char address = "0123456789ABCDEF"[settings.Address];

    /// <summary>What the last wait brought. Null if it brought nothing.</summary>
    public ElliptecReply? Reply { get; private set; }

    /// <summary>When the last command was sent.</summary>
    public long SentNs { get; private set; }

    public static DeviceException Silence(string command) =>
        new(
            $"the port is open but the stage gives no answer to {command}. "
                + "Check its 5 V supply, its ribbon cable, elliptec.port and elliptec.address"
        );

    public void Dispose() => port.Dispose();

    /// <summary>A carriage return cancels any half command that a crash left behind (p. 5).</summary>
    public void Cancel() => port.Write("\r"u8);

    /// <summary>Commands have a fixed length, and no end mark (p. 5).</summary>
    public void Send(string command)
    {
        // Replies carry no number, so a late one to an earlier command must not pass for this one's.
        int dropped = 0;
        while (dropped < MostLinesAtOnce && lines.Take() is not null)
            dropped++;
        SentNs = clock.NowNs;
        port.Write(Encoding.ASCII.GetBytes($"{address}{command}"));
    }

    /// <summary>Waits for a reply of this kind, or for a status, which may come in the place of any (p. 31).</summary>
    public IEnumerable<long> Await(string kind, double forS)
    {
        long deadlineNs = clock.NowNs + Nanoseconds.FromSeconds(forS);
        Reply = null;
        while (Reply is null && clock.NowNs < deadlineNs)
        {
            yield return clock.NowNs + LookEveryNs;
            Reply = Take(kind);
        }
    }

    /// <summary>Asks until a reply of this kind comes, so it is not for a command that moves.</summary>
    public IEnumerable<long> Ask(string command, string kind)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Send(command);
            foreach (long wakeNs in Await(kind, settings.TimeoutS))
                yield return wakeNs;
            Reply?.RequireWell();
            if (Reply?.Kind == kind)
                yield break;
        }

        throw Reply is null
            ? Silence(command)
            : new DeviceException("the stage is busy with a move of its own, as it is after a loss of power");
    }

    private ElliptecReply? Take(string kind)
    {
        for (int count = 0; count < MostLinesAtOnce && lines.Take() is { } line; count++)
        {
            var reply = ElliptecReply.Parse(line, address);
            if (reply?.Kind == kind || reply?.Kind == ElliptecReply.Status)
                return reply;
        }

        return null;
    }
}
