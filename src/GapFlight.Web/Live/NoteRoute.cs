using System.Text.Json;
using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Science;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

/// <summary>Lists the run's notes, and adds one.</summary>
internal static class NoteRoute
{
    public const string Path = "/api/notes";

    public static Reply List(ConsoleState state) =>
        Guarded(() => Reply.Json(new JsonArray([.. (state.Notebook?.Read() ?? []).Select(Notebook.ToJson)])));

    public static async Task<Reply> AddAsync(HttpRequest request, ConsoleState state)
    {
        if (state.Notebook is not { } notebook || state.NowS is not { } nowS)
            return Reply.Error(StatusCodes.Status409Conflict, "The run has not begun to record.");
        return await ReadAsync(request, nowS) is { } note
            ? Guarded(() => Reply.Json(Notebook.ToJson(notebook.Add(note)), StatusCodes.Status201Created))
            : Reply.Error(
                StatusCodes.Status400BadRequest,
                "Send an object such as {\"text\": \"Door open\", \"last_s\": 600, \"exclude\": true}."
            );
    }

    private static async Task<Note?> ReadAsync(HttpRequest request, double nowS)
    {
        try
        {
            using JsonDocument body = await JsonDocument.ParseAsync(request.Body);
            JsonElement root = body.RootElement;
            double? Number(string name) => root.TryGetProperty(name, out JsonElement value) ? value.GetDouble() : null;
            double toS = Number("to_s") ?? nowS;
            bool excludes = root.TryGetProperty("exclude", out JsonElement exclude) && exclude.GetBoolean();
            string text = root.GetProperty("text").GetString() ?? "";
            return new Note(Number("from_s") ?? Math.Max(0, toS - (Number("last_s") ?? 0)), toS, excludes, text);
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return null;
        }
    }

    private static Reply Guarded(Func<Reply> answer)
    {
        try
        {
            return answer();
        }
        catch (Exception problem) when (problem is InputException or IOException or UnauthorizedAccessException)
        {
            bool isRequest = problem is InputException;
            return Reply.Error(
                isRequest ? StatusCodes.Status400BadRequest : StatusCodes.Status503ServiceUnavailable,
                problem.Message
            );
        }
    }
}
