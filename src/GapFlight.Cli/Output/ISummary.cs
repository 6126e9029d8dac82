using System.Text.Json.Nodes;

namespace GapFlight.Cli.Output;

/// <summary>A finished calculation, which can be shown as text or as JSON.</summary>
internal interface ISummary
{
    IEnumerable<string> Warnings();

    void Write(TextWriter writer);

    JsonObject ToJson();
}
