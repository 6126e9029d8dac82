using System.Threading.RateLimiting;
using GapFlight.Flight.Commands;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

/// <summary>The console's routes.</summary>
internal sealed class ConsoleApi(RequestGuard guard, ConsoleState state, CommandQueue commands) : IDisposable
{
    // A page in a hidden tab asks every two seconds.
    private const int PageAsksWithinMs = 2300;

    private static readonly Reply NoRoute = Reply.Error(StatusCodes.Status404NotFound, "There is no such route.");

    private readonly TokenBucketRateLimiter reads = PerSecond(50);
    private readonly TokenBucketRateLimiter orders = PerSecond(10);
    private readonly CommandRoute commandRoute = new(state, commands);
    private long pageAskedMs = int.MinValue;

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

        if (HttpMethods.IsPost(request.Method) && path is CommandRoute.Path or NoteRoute.Path)
            return await PostAsync(path, request);
        if (!HttpMethods.IsGet(request.Method) || path == CommandRoute.Path)
        {
            return Reply.Error(
                StatusCodes.Status405MethodNotAllowed,
                $"Use POST for {CommandRoute.Path}, and GET for the rest."
            );
        }

        return Allows(reads) ? Read(path, request.Query) : Reply.TooFast;
    }

    /// <summary>Gives open pages the time to hear that the run has ended, which is not a lost connection.</summary>
    public void SeePagesOff()
    {
        bool isWatched = Environment.TickCount64 - Volatile.Read(ref pageAskedMs) < 2 * PageAsksWithinMs;
        if (isWatched && state.HasEnded)
            Thread.Sleep(PageAsksWithinMs);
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

    private async Task<Reply> PostAsync(string path, HttpRequest request)
    {
        // No form on another site can send this type.
        if (!request.HasJsonContentType())
            return Reply.Error(StatusCodes.Status415UnsupportedMediaType, "Send application/json.");
        if (path == CommandRoute.Path)
            return await commandRoute.SendAsync(request, () => Allows(orders));
        return Allows(orders) ? await NoteRoute.AddAsync(request, state) : Reply.TooFast;
    }

    private Reply Read(string path, IQueryCollection query)
    {
        long after = -1;
        if ((string?)query["after"] is { } afterText && !long.TryParse(afterText, out after))
            return Reply.Error(StatusCodes.Status400BadRequest, "after must be a whole number.");
        return path switch
        {
            "/api/state" => Reply.Json(state.State()),
            "/api/events" => Reply.Json(state.Events(after)),
            PeriodRoute.JsonPath or PeriodRoute.CsvPath => PeriodRoute.Answer(state, path, query, after),
            "/api/outcome" => commandRoute.Follow(query["ticket"]),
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
        Volatile.Write(ref pageAskedMs, Environment.TickCount64);
        return path switch
        {
            "/charts/state" => Reply.Json(state.PageState(view)),
            "/charts/events" => Reply.Json(state.Events(after, least)),
            "/charts/samples" => Reply.Json(state.Charts(view, ofSamples: true)),
            "/charts/periods" => Reply.Json(state.Charts(view, ofSamples: false)),
            _ => NoRoute,
        };
    }
}
