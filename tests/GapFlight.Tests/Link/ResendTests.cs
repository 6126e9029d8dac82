using System.Net;
using System.Net.Sockets;

namespace GapFlight.Tests.Link;

/// <summary>A real process, and a ground station that knows only the dictionary.</summary>
public sealed class ResendTests : Workspace
{
    private static readonly string[] NumberColumns =
        "period t_start_s t_end_s n_used a_y a_z sigma_y sigma_z slope_y slope_z bias_y bias_z".Split(' ');

    [Fact]
    public void AGroundThatWasAwayForTenPeriodsEndsUpWithEveryPeriodAndEvent()
    {
        using var station = new Station(Run("dictionary").Output);

        // An earlier process, which the ground never heard, and whose end leaves a flagged period.
        Fly("run", "1500");
        using Child run = station.Follow(Start(station, "--speed", "2000", "--set", "loop.housekeeping_s=60"));
        station.ListenUntil(() => station.Periods.Count >= 2);
        long lastHeard = station.Periods.Keys.Max();
        run.WaitFor($"period {lastHeard + 11}:");
        station.Discard();
        station.ListenUntil(() => station.NextPeriod > lastHeard + 12);
        Assert.DoesNotContain(station.Periods.Keys, period => period > lastHeard && period <= lastHeard + 10);

        long periods = station.NextPeriod;
        long events = station.NextEvent;
        station.Fetch("resend_periods", station.Periods, 0, periods);
        station.Fetch("resend_events", station.Events, 1, events);
        Assert.Equal(0, run.Stop(Child.Terminate).Code);

        var table = Table.Load(At("run/periods.csv"));
        Dictionary<string, object>[] rows = [.. station.Periods.Values.Take((int)periods)];
        Assert.All(NumberColumns, column =>
            Assert.Equal(table[column].Take(rows.Length), rows.Select(row => Convert.ToDouble(row[column], null)))
        );
        Assert.Equal(
            table.Text("flags").Take(rows.Length).Select(flags => flags.Length > 0),
            rows.Select(row => (long)row["flags"] != 0)
        );
        Assert.Contains(rows, row => (long)row["flags"] != 0);

        Table log = Run("export", At("run"), "--table", "events").Table;
        Assert.Equal(
            log["t_s"].Zip(log.Text("name"), log.Text("severity")).Take((int)events - 1),
            station
                .Events.Values.Take((int)events - 1)
                .Select(row => ((double)row["t_s"], (string)row["id"], (string)row["severity"]))
        );
    }

    [Fact]
    public void ResendingKeepsToItsRateBesideLiveTelemetryAndEndsWithTheRun()
    {
        using var station = new Station(Run("dictionary").Output);
        Fly("run", "5h");
        using Child run = station.Follow(Start(station, "--speed", "10", "--set", "link.resend_per_s=10"));
        string[] port = ["--set", $"link.command_port={station.CommandPort}"];
        station.ListenUntil(() => station.NextPeriod > 0);
        Assert.Equal("resend_periods 5 15: completed\n", Run(["command", "resend_periods", "5", "15", .. port]).Output);
        station.ListenUntil(() => station.Periods.ContainsKey(15));

        // Eleven packets have ten pauses between them. A wait may end a millisecond early.
        int first = station.Heard.FindIndex(packet => packet.Kind == "stored_period");
        int last = station.Heard.FindLastIndex(packet => packet.Kind == "stored_period");
        Assert.Equal(Enumerable.Range(5, 11), station.Periods.Keys.Select(period => (int)period));
        Assert.InRange(station.Heard[last].StampS - station.Heard[first].StampS, 0.98, double.MaxValue);
        Assert.Contains(station.Heard[first..last], packet => packet.Kind == "housekeeping");
        Assert.InRange(station.Heard[^1].StampS, 0, DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 1);

        Assert.Contains(
            "the run holds nothing with those numbers",
            Try(["command", "resend_periods", "9000", "9001", .. port]).Error,
            StringComparison.Ordinal
        );
        AssertRefused(Try(["command", "resend_events", "3", "1", .. port]), "resend_events FIRST LAST");
        AssertRefused(Try(["command", "resend", .. port]), "reset_schedule, resend_periods");

        // Far more is asked for than may wait, and than can be sent before the end.
        for (int request = 0; request < 40; request++)
            station.Send("resend_periods", 0, 29);
        station.ListenUntil(() => station.Heard.Exists(packet => packet.Reason == "queue_full"));
        Assert.Equal(0, run.Stop(Child.Terminate).Code);
        station.ListenUntil(() => station.Heard.Exists(packet => packet.Reason == "interrupted"));
    }

    private Child Start(Station station, params string[] more) =>
        new(
            Child.GapFlight,
            [
                .. Keys("run", "--out", At("run"), "--resume", "--link"),
                .. Keys("link.command_port=0", $"link.telemetry_port={station.Port}"),
                .. more,
            ]
        );

    private sealed class Station(string xtce) : IDisposable
    {
        private readonly UdpClient socket = new(new IPEndPoint(IPAddress.Loopback, 0));
        private readonly XtceReader dictionary = new(xtce);
        private int sent;

        public int Port => ((IPEndPoint)socket.Client.LocalEndPoint!).Port;

        public int CommandPort { get; private set; }

        public List<(string Kind, double StampS, string? Reason)> Heard { get; } = [];

        public SortedDictionary<long, Dictionary<string, object>> Periods { get; } = [];

        public SortedDictionary<long, Dictionary<string, object>> Events { get; } = [];

        public long NextPeriod { get; private set; }

        public long NextEvent { get; private set; }

        public Child Follow(Child run)
        {
            CommandPort = int.Parse(run.WaitFor(@"taken on udp://127.0.0.1:(\d+)"), null);
            return run;
        }

        public void ListenUntil(Func<bool> enough) =>
            Child.WaitUntil(() =>
            {
                for (IPEndPoint? from = null; socket.Available > 0 && !enough();)
                    Take(socket.Receive(ref from));
                return enough();
            });

        /// <summary>What came while nobody listened is lost.</summary>
        public void Discard()
        {
            for (IPEndPoint? from = null; socket.Available > 0;)
                socket.Receive(ref from);
        }

        /// <summary>Asks for each gap until none is left, since what is sent again can be lost again.</summary>
        public void Fetch(string command, IDictionary<long, Dictionary<string, object>> rows, long first, long next)
        {
            for (long gap = first; gap < next; gap++)
            {
                for (int tries = 0; !rows.ContainsKey(gap); tries++)
                {
                    Assert.InRange(tries, 0, 20);
                    int patience = Heard.Count + 100;
                    Send(command, gap, rows.Keys.FirstOrDefault(number => number > gap, next) - 1);
                    ListenUntil(() => rows.ContainsKey(gap) || Heard.Count > patience);
                }
            }
        }

        public void Send(string command, long first, long last) =>
            socket.Send(
                dictionary.Encode(command, ++sent, ("first", $"{first}"), ("last", $"{last}")),
                new IPEndPoint(IPAddress.Loopback, CommandPort)
            );

        public void Dispose() => socket.Dispose();

        private void Take(byte[] packet)
        {
            (string kind, Dictionary<string, object> values) = dictionary.Decode(packet);
            Dictionary<string, object> body = values
                .Where(pair => pair.Key.StartsWith($"{kind}_", StringComparison.Ordinal))
                .ToDictionary(pair => pair.Key[(kind.Length + 1)..], pair => pair.Value);
            Heard.Add((kind, XtceReader.StampS(values), (string?)body.GetValueOrDefault("reason")));
            switch (kind)
            {
                case "science" or "stored_period":
                    Periods[(long)body["period"]] = body;
                    break;
                case "stored_event":
                    Events[(long)body["number"]] = body;
                    break;
                case "archive":
                    NextPeriod = (long)body["next_period"];
                    NextEvent = (long)body["next_event"];
                    break;
            }
        }
    }
}
