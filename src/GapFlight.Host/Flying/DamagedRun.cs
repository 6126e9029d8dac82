using GapFlight.Archive;
using GapFlight.Archive.Runs;
using GapFlight.Host.Latching;
using GapFlight.Science;

namespace GapFlight.Host.Flying;

/// <summary>A run that cannot be resumed, and the two things that can be done about it.</summary>
/// <param name="Damage">One or more sentences.</param>
/// <param name="Remedy">What a person can do.</param>
internal sealed record DamagedRun(string Folder, string Damage, string Remedy)
{
    // What says how the rig was left, and not what it measured.
    private static readonly string[] CarriedOver =
    [LatchPlaces.NameInRun, ParameterFile.NameInRun, ScheduleFile.NameInRun];

    /// <summary>Null for a sound run, and for a folder that holds none.</summary>
    public static DamagedRun? Find(RunRequest request) =>
        RunCheck.Of(request.Folder) is var (damage, remedy) ? new(request.Folder, damage, remedy) : null;

    public InputException Refusal() => new($"{Damage} Nothing was changed. {Remedy}");

    /// <summary>Leaves an empty folder in its place, with the latches, saved parameters and schedule.</summary>
    /// <returns>Where the run is now, as it was.</returns>
    public string SetAside()
    {
        try
        {
            string aside = RunFolder.SetAside(Folder, $"-damaged-{DateTime.UtcNow:yyyyMMdd-HHmmss}");
            foreach (string name in CarriedOver.Where(name => File.Exists(Path.Combine(aside, name))))
            {
                string text = File.ReadAllText(Path.Combine(aside, name));
                AtomicFile.Write(Path.Combine(Folder, name), writer => writer.Write(text));
            }

            return aside;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{Damage} It could not be set aside, so move it yourself. {problem.Message}");
        }
    }
}
