using System.Text.Json;
using System.Text.Json.Nodes;
using GapFlight.Flight.Commands;
using GapFlight.Science;
using GapFlight.Science.Text;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

/// <summary>Takes commands, answers them, and keeps the end of a slow one for its sender to fetch.</summary>
internal sealed class CommandRoute(ConsoleState state, CommandQueue commands)
{
    public const string Path = "/api/commands";

    // Far more commands than are ever under way at once.
    private const int MostTickets = 128;

    private static readonly TimeSpan AnswerWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan CompletionWait = TimeSpan.FromMilliseconds(300);

    private readonly SenderOrder senders = new(commands);
    private readonly OrderedDictionary<string, Hearing> tickets = [];
    private readonly Lock gate = new();

    /// <param name="hasRoom">Says whether the rate of commands allows another.</param>
    public async Task<Reply> SendAsync(HttpRequest request, Func<bool> hasRoom)
    {
        if (await ReadOrderAsync(request) is not { } order)
            return Reply.Error(StatusCodes.Status400BadRequest, "Send an object such as {\"command\": \"move 1.57\"}.");
        string[] words = order.Text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (CommandCatalog.Parse(words, out Command command) is { } mistake)
            return Reply.Error(StatusCodes.Status400BadRequest, $"{order.Text}: {mistake}.");
        if (state.HasEnded)
            return Reply.Error(StatusCodes.Status409Conflict, "The run has ended.");
        if (order.Run is { Length: > 0 } run && state.Run is var own && run != own)
        {
            return own.Length == 0
                ? Reply.Error(StatusCodes.Status503ServiceUnavailable, "The run has not begun to record.")
                : Reply.Error(StatusCodes.Status409Conflict, "Another run has begun since it was first sent.");
        }

        if (command.Id != CommandId.Safe && !hasRoom())
            return Reply.TooFast;

        var hearing = new Hearing();
        if (!senders.TrySubmit(command with { Token = (Action<CommandReport>)hearing.Hear }, order))
            hearing.Hear(new CommandReport(command, CommandStage.Refused, 0, Reason.QueueFull));
        if (await Task.WhenAny(hearing.First, Task.Delay(AnswerWait)) != hearing.First)
        {
            return Reply.Error(
                StatusCodes.Status504GatewayTimeout,
                "The control loop has not answered. The command may still be carried out."
            );
        }

        await Task.WhenAny(hearing.Last, Task.Delay(CompletionWait));
        return Answer(hearing, Keep(hearing));
    }

    /// <summary>How a command stands now.</summary>
    public Reply Follow(string? ticket)
    {
        Hearing? hearing;
        lock (gate)
            tickets.TryGetValue(ticket ?? "", out hearing);
        return hearing is null
            ? Reply.Error(StatusCodes.Status404NotFound, "This process knows no command with that ticket.")
            : Answer(hearing, ticket);
    }

    private static async Task<Order?> ReadOrderAsync(HttpRequest request)
    {
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(request.Body);
            JsonElement root = body.RootElement;
            if (root.GetProperty("command").GetString() is not { } text)
                return null;
            var order = new Order(text, Run: root.TryGetProperty("run", out JsonElement run) ? run.GetString() : null);
            return root.TryGetProperty("sender", out JsonElement sender)
                ? order with { Sender = sender.GetString(), Number = root.GetProperty("number").GetInt64() }
                : order;
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return null;
        }
    }

    private string? Keep(Hearing hearing)
    {
        if (hearing.Last.IsCompleted)
            return null;
        string ticket = Guid.NewGuid().ToString("N");
        lock (gate)
        {
            if (tickets.Count == MostTickets)
                tickets.RemoveAt(0);
            tickets.Add(ticket, hearing);
        }

        return ticket;
    }

    private Reply Answer(Hearing hearing, string? ticket)
    {
        CommandReport report = hearing.Latest;
        var answer = new JsonObject
        {
            ["command"] = report.Command.Text,
            ["outcome"] = Names.Of(report.Stage),
            ["reason"] = Names.Of(report.Reason),
            ["text"] = state.ReasonText(report),
            ["value"] = Figures.Json(report.Value),
        };
        if (report.Stage == CommandStage.Accepted)
            answer["ticket"] = ticket;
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

    /// <summary>The loop's verdict on one command, and its end.</summary>
    private sealed class Hearing
    {
        private readonly TaskCompletionSource<CommandReport> first = Awaited();
        private readonly TaskCompletionSource<CommandReport> last = Awaited();

        public Task First => first.Task;

        public Task Last => last.Task;

        /// <summary>Needs <see cref="First"/>.</summary>
        public CommandReport Latest => (Last.IsCompleted ? last : first).Task.Result;

        public void Hear(CommandReport report)
        {
            if (report.Stage != CommandStage.Accepted)
                last.TrySetResult(report);
            first.TrySetResult(report);
        }

        private static TaskCompletionSource<CommandReport> Awaited() =>
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
