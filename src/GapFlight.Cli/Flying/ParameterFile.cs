using GapFlight.Archive;
using GapFlight.Cli.Profiles;
using GapFlight.Flight;
using GapFlight.Flight.Commands;

namespace GapFlight.Cli.Flying;

/// <summary>The parameters as a small profile, replaced whole on each save.</summary>
internal sealed class ParameterFile(string path, FlightSettings settings) : IParameterStore
{
    private readonly Dictionary<ParameterId, double> values = Parameters.All.ToDictionary(parameter => parameter.Id, parameter => parameter.Get(settings));

    public void Remember(ParameterId id, double value) => values[id] = value;

    public bool TrySave()
    {
        try
        {
            AtomicFile.Write(path, writer =>
            {
                writer.WriteLine("# Written by the save command. These override the profile; delete the file to go back to it.");
                foreach (Parameter parameter in Parameters.All)
                    writer.WriteLine($"{parameter.Key} = {ProfileKey.Number(values[parameter.Id])}");
            });
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
