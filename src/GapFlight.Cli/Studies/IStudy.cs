using System.Text.Json.Nodes;

namespace GapFlight.Cli.Studies;

/// <summary>A finished calculation, which can be shown as text or as JSON.</summary>
internal interface IStudy
{
    IEnumerable<string> Warnings();

    void Write(TextWriter writer);

    JsonObject ToJson();
}
