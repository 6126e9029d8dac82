using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Science;
using GapFlight.Web.Live;

namespace GapFlight.Tests.Web;

/// <summary>The console's server on loopback, in front of the flight program on its virtual clock.</summary>
public sealed class GuardTests : Workspace, IDisposable
{
    private const string Token = "0123456789abcdef";

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
    private readonly ConsoleState state = new("rig", "a test", Rigs.Profile("").Flight);
    private readonly CommandQueue commands = new();
    private readonly TestFlight flight;
    private ConsoleServer server;

    public GuardTests()
    {
        flight = new TestFlight("", commands: commands, other: state).RunTo(1205);
        server = new ConsoleServer(new ConsoleAccess(), state, commands);
    }

    void IDisposable.Dispose()
    {
        client.Dispose();
        server.Dispose();
        flight.Dispose();
        Dispose();
    }

    [Theory]
    [InlineData("Origin", "http://elsewhere.example", 403)]
    [InlineData("Origin", "http://127.0.0.1:1", 403)]
    [InlineData("Origin", "null", 403)]
    [InlineData("Sec-Fetch-Site", "cross-site", 403)]
    [InlineData("Host", "elsewhere.example", 403)]
    [InlineData("Host", "localhost.elsewhere.example", 403)]
    [InlineData("Host", "localhost:9000", 200)]
    public void AnotherSitesPageCanNeitherCommandNorRead(string header, string value, int status)
    {
        Assert.Equal(
            (status, status),
            (
                Ask("api/state", null, (header, value)).Status,
                Ask("api/commands", "{\"command\":\"safe\"}", (header, value)).Status
            )
        );
        Assert.Equal(status == 200, flight.Reports.Count > 0);
    }

    [Fact]
    public void SafeGetsThroughBehindMoreIdleConnectionsThanAreAllowed()
    {
        var idle = new List<System.Net.Sockets.TcpClient>();
        try
        {
            while (idle.Count < ConnectionLimit.MostConnections + 50)
            {
                idle.Add(new("127.0.0.1", new Uri(server.Url).Port));
                idle[^1].Client.Send("GET /api/state HTTP/1.1\r\n"u8);
            }

            Assert.InRange(Ask("api/commands", "{\"command\":\"safe\"}").Status, 200, 202);
            Assert.Contains(flight.Reports, report => report.Command.Id == CommandId.Safe);
        }
        finally
        {
            idle.ForEach(connection => connection.Dispose());
        }
    }

    [Fact]
    public void AnotherAddressNeedsATokenAndATokenIsThenNeededForEverything()
    {
        AssertRefused(Try("run", "--web", "--out", At("run"), "--set", "web.address=0.0.0.0"), "needs a token");
        AssertRefused(
            Try("run", "--web", "--out", At("run"), "--set", $"web.token_file={Write("short", "abc")}"),
            "at least 16"
        );
        server.Dispose();
        server = new ConsoleServer(new ConsoleAccess { Token = (Token + "\n", "token") }, state, commands);
        Assert.All(["", "api/state", "api/events", "api/periods", "charts/samples", "metrics"], route =>
            Assert.Equal(
                [401, 401, 200],
                [
                    Ask(route).Status,
                    Ask(route, null, ("Authorization", $"Bearer {Token}0")).Status,
                    Ask(route, null, ("Authorization", $"Bearer {Token}")).Status,
                ]
            )
        );
        Assert.Equal((401, 0), (Ask("api/commands", "{\"command\":\"safe\"}").Status, flight.Reports.Count));
    }

    [Theory]
    [InlineData("{\"command\":\"get period_s\"}", 200, "\"value\":600")]
    [InlineData("{\"command\":\"start\"}", 409, "stop it first")]
    [InlineData("{\"command\":\"fly\"}", 400, "there is no command")]
    [InlineData("{\"command\":7}", 400, "Send an object")]
    [InlineData("[", 400, "Send an object")]
    public void CommandsAreAnswered(string body, int status, string text) =>
        Assert.Equal(
            (status, true),
            Ask("api/commands", body) is var reply
                ? (reply.Status, reply.Text.Contains(text, StringComparison.Ordinal))
                : default
        );

    [Fact]
    public void SizeMethodAndRateAreLimitedButSafeAlwaysGetsThrough()
    {
        Assert.Equal(413, Ask("api/commands", $"{{\"command\":\"noop{new string(' ', 2000)}\"}}").Status);
        Assert.Equal(405, Ask("api/commands?command=safe").Status);
        Assert.Contains(
            429,
            Enumerable.Range(0, 5000).Select(_ => Ask("api/commands", "{\"command\":\"noop\"}").Status)
        );
        Assert.Equal(200, Ask("api/commands", "{\"command\":\"safe\"}").Status);
        Assert.Contains(429, Enumerable.Range(0, 5000).Select(_ => Ask("api/state").Status));
    }

    [Fact]
    public void TheApiAndTheMetricsGiveThePeriods()
    {
        Assert.Equal(
            flight.Periods.Average(p => p.Y.MeanMps2),
            (double)JsonNode.Parse(Ask("api/state").Text)!["y"]!["mean"]!,
            1e-20
        );
        Assert.Equal(
            flight.Periods[1].Z.MeanMps2,
            (double)Assert.Single(JsonNode.Parse(Ask("api/periods?after=0").Text)!.AsArray())!["a_z"]!
        );
        string[] metrics = Ask("metrics").Text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.All(metrics, line =>
            Assert.Matches(
                """^(# (HELP|TYPE) gapflight_\w+ .+|gapflight_\w+(\{\w+="\w+"\})? (NaN|-?[\d.]+(E[-+]\d+)?))$""",
                line
            )
        );
        Assert.Subset(
            metrics.ToHashSet(),
            new HashSet<string>
            {
                "gapflight_mode{mode=\"dwell\"} 1",
                $"gapflight_science_a_y {flight.Periods[1].Y.MeanMps2}",
            }
        );
    }

    [Fact]
    public void ClientsThatNeverReadHoldNothingUp()
    {
        List<TcpClient> stuck =
        [
            .. Enumerable.Range(0, 20).Select(_ => new TcpClient("127.0.0.1", new Uri(server.Url).Port)),
        ];
        stuck.ForEach(slow =>
            slow.GetStream()
                .Write(
                    Encoding.ASCII.GetBytes(
                        string.Concat(
                            Enumerable.Repeat("GET /uPlot.iife.min.js HTTP/1.1\r\nHost: localhost\r\n\r\n", 200)
                        )
                    )
                )
        );
        Assert.Equal((5, 200), (flight.RunTo(3005).Periods.Count, Ask("api/state").Status));
        stuck.ForEach(slow => slow.Dispose());
    }

    [Fact]
    public void AYearOfPeriodsMakesNoLargerAPlotThanADay()
    {
        for (int i = 2; i < 52_000; i++)
        {
            state.OnEarlierPeriod(
                flight.Periods[0] with
                {
                    Index = i,
                    StartS = 600.0 * i,
                    EndS = 600.0 * (i + 1),
                    Flags = i % 1000 == 0 ? PeriodFlags.Fault : 0,
                }
            );
        }

        JsonNode chart = JsonNode.Parse(Ask("charts/periods").Text)![0]!;
        Assert.InRange(chart["x"]!.AsArray().Count, 300, 600);
        Assert.Equal(4.246 / Math.Sqrt(144), (double)chart["series"]![0]!["errors"]![1]!, 0.001);
    }

    private (int Status, string Text) Ask(
        string route,
        string? body = null,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, server.Url + route)
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
        };
        foreach ((string name, string value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        Task<HttpResponseMessage> asked = client.SendAsync(request);
        while (!asked.Wait(1))
            flight.Step();
        using HttpResponseMessage response = asked.Result;
        Assert.NotEqual(HttpStatusCode.InternalServerError, response.StatusCode);
        return ((int)response.StatusCode, response.Content.ReadAsStringAsync().Result);
    }
}
