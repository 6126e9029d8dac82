using System.Text;
using GapFlight.Hal.Linux.Buses;

namespace GapFlight.Hal.Linux.Amc;

/// <summary>
/// JSON-RPC calls to an AMC (p. 6). The manual does not say how messages are framed. As in the maker's own library, a
/// call has no end mark, and a reply is a line. Whatever has to wait yields the time at which to go on.
/// </summary>
/// <param name="whileWaiting">Called at each look for a reply, so that a stop need not wait for one.</param>
internal sealed class AmcLink(ISerialLine port, AmcSettings settings, IClock clock, Action whileWaiting) : IDisposable
{
    private const int Attempts = 4;
    private const int TryAttempts = 2;
    private const int LongestLine = 4096;
    private const long LookEveryNs = 2_000_000;

    // A peer that never stops talking must not hold the driver up for ever.
    private const int MostLinesAtOnce = 100;

    private readonly LineReader lines = new(port, LongestLine);
    private readonly List<long> awaited = [];
    private AmcReply? reply;
    private long lastId;

    /// <summary>The answer to the last <see cref="Call"/>.</summary>
    public AmcReply Reply => reply!;

    /// <summary>Whether calls name the product, as the maker's library does from firmware 1.5 on.</summary>
    public bool NamesProduct { get; set; }

    /// <summary>Whether the last call was answered, and without an error.</summary>
    public bool WasAccepted => reply is { Values: [_, _, ..], Error: 0 };

    public void Dispose() => port.Dispose();

    /// <summary>Sends a call, and waits for nothing.</summary>
    /// <param name="parameters">In JSON, with commas between.</param>
    public long Send(string method, string parameters)
    {
        lastId++;

        // The maker's library leaves an empty list out.
        string list = parameters.Length == 0 ? "" : $"\"params\": [{parameters}], ";
        string call = $"\"method\": \"com.attocube.{method}\", {list}\"id\": {lastId}";
        string product = NamesProduct ? ", \"pid\": \"amc\"" : "";
        port.Write(Encoding.ASCII.GetBytes($"{{\"jsonrpc\": \"2.0\", {call}, \"api\": 2{product}}}"));
        return lastId;
    }

    /// <summary>For a call that does no harm if it is carried out twice.</summary>
    /// <param name="takesS">How long the controller may work on it before it answers.</param>
    public IEnumerable<long> Call(string method, string parameters = "", double takesS = 0)
    {
        foreach (long wakeNs in Exchange(method, parameters, Attempts, takesS).Concat(RequireAccepted(method)))
            yield return wakeNs;
        if (reply is null)
        {
            throw new DeviceException(
                $"the connection is open but silent: no answer to {method}. Check the controller, and amc.port"
            );
        }
    }

    /// <summary>For a move. If its reply is lost, the encoder will tell what became of it.</summary>
    public IEnumerable<long> CallOnce(string method, string parameters) =>
        Exchange(method, parameters, 1).Concat(RequireAccepted(method));

    /// <summary>For a question that not every firmware knows. See <see cref="WasAccepted"/>.</summary>
    public IEnumerable<long> Try(string method, string parameters = "") => Exchange(method, parameters, TryAttempts);

    private IEnumerable<long> Exchange(string method, string parameters, int attempts, double takesS = 0)
    {
        reply = null;
        awaited.Clear();
        while (reply is null && awaited.Count < attempts)
        {
            awaited.Add(Send(method, parameters));
            long deadlineNs = clock.NowNs + Nanoseconds.FromSeconds(takesS + settings.TimeoutS);
            while (reply is null && clock.NowNs < deadlineNs)
            {
                yield return clock.NowNs + LookEveryNs;
                whileWaiting();
                reply = Take();
            }
        }
    }

    private IEnumerable<long> RequireAccepted(string method)
    {
        if (reply is { Values: [] })
            throw new DeviceException($"it does not know {method}. Check that it is an AMC, and update its firmware");
        double error = reply?.Error ?? 0;
        if (error == 0)
            yield break;

        // Language 1 is the one for people (p. 174).
        foreach (long wakeNs in Exchange("system.errorNumberToString", $"1, {(long)error}", 1))
            yield return wakeNs;
        string why = reply is { Values: [_, _] } ? $": {reply.Text(1)}" : "";
        throw new DeviceException($"it refused {method} with error {(long)error}{why}");
    }

    private AmcReply? Take()
    {
        for (int count = 0; count < MostLinesAtOnce && lines.Take() is { } line; count++)
        {
            if (AmcReply.Parse(line) is { } next && awaited.Contains(next.Id))
                return next;
        }

        return null;
    }
}
