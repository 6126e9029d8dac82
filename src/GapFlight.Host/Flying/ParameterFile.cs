using GapFlight.Archive;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Host.Workers;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>The parameters as a small profile, replaced whole on each save.</summary>
internal sealed record ParameterFile(string Path)
{
    public const string NameInRun = "parameters.toml";

    /// <summary>Saved values override the profile's file, and single keys that are given override them.</summary>
    /// <exception cref="InputException">The file is damaged.</exception>
    public ProfileEntries Over(ProfileEntries given)
    {
        ProfileEntries saved = new();
        ProfileEntries merged = new(given.Drivers);
        saved.AddFile(Path);
        if (!saved.All.Any())
            throw new InputException($"{Path}: it holds no parameter.");
        if (saved.All.FirstOrDefault(entry => Parameters.All.All(parameter => parameter.Key != entry.Key)) is { } stray)
            throw new InputException($"{stray.Place}: {stray.Key} is not a parameter.");
        merged.AddAll(given);
        foreach (ProfileEntry entry in saved.All.Where(entry => given[entry.Key] is not { FromFile: false }))
            merged.Add(entry);
        return merged;
    }

    public Keeper<FlightSettings> Keep(Profile atStart) => new(WorkerId.Parameters, atStart.Flight, Write);

    private void Write(FlightSettings settings) =>
        AtomicFile.Write(Path, writer =>
        {
            writer.WriteLine(
                "# Written by the save command. These override the profile; delete the file to go back to it."
            );
            foreach (Parameter parameter in Parameters.All)
                writer.WriteLine($"{parameter.Key} = {ProfileKey.Number(parameter.Get(settings))}");
        });
}
