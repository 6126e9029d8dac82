using System.Text.Json;
using System.Text.Json.Nodes;
using GapFlight.Archive;
using GapFlight.Hil.Commissioning;
using GapFlight.Science;

namespace GapFlight.Cli.Commission;

/// <summary>Keeps a commissioning's progress beside the profile that it will write.</summary>
internal sealed class ProgressFile(string profilePath)
{
    private const int Format = 1;

    public string FilePath { get; } = profilePath + ".progress";

    public Progress Read()
    {
        if (!File.Exists(FilePath))
            return new Progress();
        try
        {
            return Parse(JsonNode.Parse(File.ReadAllText(FilePath)) ?? throw new FormatException());
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException($"{FilePath}: this progress cannot be read. Begin again with --restart.");
        }
    }

    public void Write(Progress progress)
    {
        var values = new JsonObject();
        foreach ((string key, Found found) in progress.Values)
            values[key] = new JsonObject { ["value"] = (double)found.Value, ["origin"] = found.Origin };
        var hardware = new JsonObject();
        foreach ((string role, string text) in progress.Hardware)
            hardware[role] = text;
        var root = new JsonObject
        {
            ["format"] = Format,
            ["hardware"] = hardware,
            ["home_raw_rad"] = progress.HomeRawRad,
            ["seen_raw_rad"] = progress.SeenRawRad,
            ["provisional"] = progress.Provisional,
            ["raw_step_rad"] = progress.RawStepRad,
            ["sense"] = progress.Sense,
            ["sense_origin"] = progress.SenseOrigin,
            ["model_travel_rad"] = progress.ModelTravelRad,
            ["values"] = values,
        };
        AtomicFile.Write(FilePath, writer => Terminal.WriteJson(writer, root));
    }

    private static JsonNode Part(JsonNode? node, string name) => node?[name] ?? throw new FormatException();

    private static Progress Parse(JsonNode root)
    {
        var progress = new Progress
        {
            HomeRawRad = (double?)root["home_raw_rad"],
            SeenRawRad = (double?)root["seen_raw_rad"],
            Provisional = (bool)Part(root, "provisional"),
            RawStepRad = (double?)root["raw_step_rad"],
            Sense = (int?)root["sense"],
            SenseOrigin = (string)Part(root, "sense_origin")!,
            ModelTravelRad = (double)Part(root, "model_travel_rad"),
        };
        bool isSound = progress is { Sense: null or 1 or -1, RawStepRad: not 0 };
        bool homeIsChecked = progress.HomeRawRad is null || progress.SeenRawRad is not null;
        if ((int)Part(root, "format") != Format || !isSound || !homeIsChecked)
            throw new FormatException();
        foreach ((string role, JsonNode? text) in Part(root, "hardware").AsObject())
            progress.Hardware[role] = (string?)text ?? "";
        foreach ((string key, JsonNode? found) in Part(root, "values").AsObject())
            progress.Values[key] = new Found((double)Part(found, "value"), (string)Part(found, "origin")!);
        return progress;
    }
}
