using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GapFlight.Cli;

/// <summary>Results go to <paramref name="Out"/>, and progress and warnings to <paramref name="Error"/>.</summary>
/// <param name="IsInteractive">Whether a person is watching the progress.</param>
/// <param name="OutIsScreen">Whether results go to a screen, and not to a file or pipe.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false, bool OutIsScreen = false)
{
    private static readonly JsonSerializerOptions Indented = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public void Warn(string text) => Error.WriteLine($"warning: {text}");

    public void WriteJson(JsonNode node) => Out.WriteLine(node.ToJsonString(Indented));
}
