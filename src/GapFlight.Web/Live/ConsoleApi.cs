using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.RateLimiting;
using GapFlight.Flight.Commands;
using GapFlight.Science;
using GapFlight.Science.Text;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

internal readonly record struct Reply(int Status, string ContentType, string Text)
{
    public static Reply Json(JsonNode node, int status = StatusCodes.Status200OK) =>
        new(status, "application/json", node.ToJsonString());

    public static Reply Error(int status, string text) => Json(new JsonObject { ["error"] = text }, status);
}

/// <summary>The console's routes.</summary>
internal sealed class ConsoleApi(RequestGuard guard, ConsoleState state, CommandQueue commands) : IDisposable
{
    private const string CommandRoute = "/api/commands";
    private static readonly TimeSpan AnswerWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CompletionWait = TimeSpan.FromMilliseconds(300);
    private static readonly Reply NoRoute = Reply.Error(StatusCodes.Status404NotFound, "There is no such route.");
    private static readonly Reply TooFast = Reply.Error(
        StatusCodes.Status429TooManyRequests,
        "Too many requests. Wait a second."
    );

    private readonly TokenBucketRateLimiter reads = PerSecond(50);
    private readonly TokenBucketRateLimiter orders = PerSecond(10);

    private readonly SenderOrder senders = new(commands);

    public async Task<Reply> AnswerAsync(HttpRequest request)
    {
        string path = request.Path.Value ?? "/";
        if (!guard.KnowsHost(request))
        {
            return Reply.Error(
                StatusCodes.Status403Forbidden,
                "This host name is not known. Add it to web.host_names."
            );
        }

        // The page and its scripts hold no data. Without a token the page is still sent, so that it can ask for one.
        if (HttpMethods.IsGet(request.Method) && Asset(path) is { } asset)
        {
            bool asksForToken = path == "/" && !guard.HasToken(request);
            return asksForToken ? asset with { Status = StatusCodes.Status401Unauthorized } : asset;
        }

        if (!RequestGuard.IsFromOwnPage(request))
            return Reply.Error(StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        if (!guard.HasToken(request))
        {
            return Reply.Error(
                StatusCodes.Status401Unauthorized,
                "This console needs its token, as Authorization: Bearer TOKEN."
            );
        }

        if (path == NoteRoute.Path && HttpMethods.IsPost(request.Method))
        {
            // No form on another site can send this type.
            if (!request.HasJsonContentType())
                return Reply.Error(StatusCodes.Status415UnsupportedMediaType, "Send application/json.");
            return Allows(orders) ? await NoteRoute.AddAsync(request, state) : TooFast;
        }

        if (request.Method != (path == CommandRoute ? HttpMethods.Post : HttpMethods.Get))
        {
            return Reply.Error(
                StatusCodes.Status405MethodNotAllowed,
                $"Use POST for {CommandRoute}, and GET for the rest."
            );
        }

        if (path == CommandRoute)
            return await CommandAsync(request);
        return Allows(reads) ? Read(path, request.Query) : TooFast;
    }

    public void Dispose()
    {
        reads.Dispose();
        orders.Dispose();
    }

    private static TokenBucketRateLimiter PerSecond(int requests) =>
        new(
            new TokenBucketRateLimiterOptions
            {
                TokenLimit = 2 * requests,
                TokensPerPeriod = requests,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                AutoReplenishment = false,
            }
        );

    private static bool Allows(TokenBucketRateLimiter limiter)
    {
        limiter.TryReplenish();
        using RateLimitLease lease = limiter.AttemptAcquire();
        return lease.IsAcquired;
    }

    private static Reply? Asset(string path)
    {
        string? type = Path.GetExtension(path) switch
        {
            ".js" => "text/javascript",
            ".css" => "text/css",
            _ when path == "/" => "text/html",
            _ => null,
        };
        if (type is null)
            return null;
        string? text = EmbeddedAssets.Find(path == "/" ? "console.html" : path[1..]);
        return text is null ? null : new Reply(StatusCodes.Status200OK, type, text);
    }

    private static async Task<Order?> ReadOrderAsync(HttpRequest request)
    {
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(request.Body);
            JsonElement root = body.RootElement;
            if (root.GetProperty("command").GetString() is not { } text)
                return null;
            return root.TryGetProperty("sender", out JsonElement sender)
                ? new Order(text, sender.GetString(), root.GetProperty("number").GetInt64())
                : new Order(text);
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return null;
        }
    }

    private static async Task<bool> EndsWithinAsync(Task task, TimeSpan wait) =>
        await Task.WhenAny(task, Task.Delay(wait)) == task;

    private Reply Read(string path, IQueryCollection query)
    {
        long after = -1;
        if ((string?)query["after"] is { } afterText && !long.TryParse(afterText, out after))
            return Reply.Error(StatusCodes.Status400BadRequest, "after must be a whole number.");
        return path switch
        {
            "/api/state" => Reply.Json(state.State()),
            "/api/events" => Reply.Json(state.Events(after)),
            "/api/periods" => Reply.Json(state.Periods(after)),
            NoteRoute.Path => NoteRoute.List(state),
            "/api/schedule" => Reply.Json(state.Schedule()),
            "/metrics" => new Reply(StatusCodes.Status200OK, "text/plain; version=0.0.4", state.MetricsText()),
            _ when path.StartsWith("/charts/", StringComparison.Ordinal) => ReadForPage(path, query, after),
            _ => NoRoute,
        };
    }

    private Reply ReadForPage(string path, IQueryCollection query, long after)
    {
        if (ViewQuery.View(query) is not { } view || ViewQuery.LeastSeverity(query) is not { } least)
            return Reply.Error(StatusCodes.Status400BadRequest, "The unit, the window or the severity cannot be read.");
        return path switch
        {
            "/charts/state" => Reply.Json(state.PageState(view)),
            "/charts/events" => Reply.Json(state.Events(after, least)),
            "/charts/samples" => Reply.Json(state.Charts(view, ofSamples: true)),
            "/charts/periods" => Reply.Json(state.Charts(view, ofSamples: false)),
            _ => NoRoute,
        };
    }

    private async Task<Reply> CommandAsync(HttpRequest request)
    {
        // No form on another site can send this type.
        if (!request.HasJsonContentType())
            return Reply.Error(StatusCodes.Status415UnsupportedMediaType, "Send application/json.");
        if (await ReadOrderAsync(request) is not { } order)
            return Reply.Error(StatusCodes.Status400BadRequest, "Send an object such as {\"command\": \"move 1.57\"}.");
        string[] words = order.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (CommandCatalog.Parse(words, out Command command) is { } mistake)
            return Reply.Error(StatusCodes.Status400BadRequest, $"{order.Text}: {mistake}.");

        if (command.Id != CommandId.Safe && !Allows(orders))
            return TooFast;
        if (await SubmitAsync(command, order) is not { } report)
        {
            return Reply.Error(
                StatusCodes.Status504GatewayTimeout,
                "The control loop has not answered. The command may still be carried out."
            );
        }

        var answer = new JsonObject
        {
            ["command"] = command.Text,
            ["outcome"] = Names.Of(report.Stage),
            ["reason"] = Names.Of(report.Reason),
            ["text"] = state.ReasonText(report),
            ["value"] = Figures.Json(report.Value),
        };
        return Reply.Json(
            answer,
            report.Stage switch
            {
                CommandStage.Completed => StatusCodes.Status200OK,
                CommandStage.Accepted => StatusCodes.Status202Accepted,
                _ => StatusCodes.Status409Conflict,
            }
        );
    }

    /// <summary>Waits for the loop's verdict, and a moment longer for a command that ends at once.</summary>
    private async Task<CommandReport?> SubmitAsync(Command command, Order order)
    {
        TaskCompletionSource<CommandReport> first = new(TaskCreationOptions.RunContinuationsAsynchronously);
        TaskCompletionSource<CommandReport> last = new(TaskCreationOptions.RunContinuationsAsynchronously);
        void Hear(CommandReport report)
        {
            first.TrySetResult(report);
            if (report.Stage != CommandStage.Accepted)
                last.TrySetResult(report);
        }

        if (!senders.TrySubmit(command with { Token = (Action<CommandReport>)Hear }, order))
            return new CommandReport(command, CommandStage.Refused, 0, Reason.QueueFull);
        if (!await EndsWithinAsync(first.Task, AnswerWait))
            return null;
        bool ended = await EndsWithinAsync(last.Task, CompletionWait);
        return ended ? await last.Task : await first.Task;
    }
}
