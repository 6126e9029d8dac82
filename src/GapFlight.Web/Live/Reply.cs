using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

internal readonly record struct Reply(int Status, string ContentType, string Text)
{
    public static Reply TooFast { get; } =
        Error(StatusCodes.Status429TooManyRequests, "Too many requests. Wait a second.");

    public static Reply Json(JsonNode node, int status = StatusCodes.Status200OK) =>
        new(status, "application/json", node.ToJsonString());

    public static Reply Error(int status, string text) => Json(new JsonObject { ["error"] = text }, status);
}
