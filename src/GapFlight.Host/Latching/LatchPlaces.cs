using System.Text;
using GapFlight.Host.Profiles;
using GapFlight.Link;
using GapFlight.Science;

namespace GapFlight.Host.Latching;

/// <summary>
/// Where a rig's latches are. A real stage outlives every run folder, so its latches lie outside them.
/// </summary>
internal sealed class LatchPlaces
{
    public const string NameInRun = "latches";
    public const string SystemFolder = "/var/lib/gapflight";

    // ENOSPC, which .NET passes on as the exception's HResult.
    private const int NoSpaceLeft = 28;

    // The service's file, where this user may read it but not write it.
    private readonly string? servicePath;

    /// <param name="runFolder">Null for a verb that writes no run.</param>
    public LatchPlaces(RigSettings rig, string? runFolder, string systemFolder = SystemFolder)
    {
        if (rig.LatchFile.Length > 0)
        {
            FilePath = rig.LatchFile;
        }
        else if (rig.Hal != HalKind.Linux)
        {
            FilePath = runFolder is null ? null : Path.Combine(runFolder, NameInRun);
            BelongsToRun = true;
        }
        else
        {
            // Two rigs on one computer are told apart by their owner files.
            string suffix = rig.OwnerFile.Length == 0 ? "" : $"-{Fnv.Of(Encoding.UTF8.GetBytes(rig.OwnerFile)):x8}";
            FilePath = Path.Combine(systemFolder, $"rig{suffix}.latches");
            if (!MayWrite(FilePath))
            {
                servicePath = FilePath;
                FilePath = Path.Combine(UserFolder(), Path.GetFileName(servicePath));
            }
        }
    }

    /// <summary>Null for a modelled rig with no run, which has no past.</summary>
    public string? FilePath { get; }

    public bool BelongsToRun { get; }

    /// <summary>The schedule lies beside the latches, since a real stage's plan outlives its run too.</summary>
    public string SchedulePath =>
        BelongsToRun
            ? Path.Combine(Path.GetDirectoryName(FilePath)!, ScheduleFile.NameInRun)
            : $"{FilePath}.{ScheduleFile.NameInRun}";

    public string? Warning =>
        servicePath is null
            ? null
            : $"This user may not write {servicePath}, so the latches go to {FilePath}, "
                + "where the service will not see them.";

    /// <summary>Null if nothing has been kept. What holds the service's rig holds it for every user.</summary>
    public StoredLatches? Read()
    {
        StoredLatches? ofService = servicePath is null ? null : LatchFile.Read(servicePath);
        if (ofService?.Latches is { WaitsForCommand: true } or { BeforeJump: not null })
            return ofService;
        return FilePath is null ? null : LatchFile.Read(FilePath);
    }

    public LatchFile Open(StoredLatches first)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(FilePath!))!);
            return new LatchFile(FilePath!, first);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"{FilePath}: the latches cannot be stored, so nothing has moved. Free some space on that disk, "
                    + $"or name another place in rig.latch_file. {problem.Message}"
            );
        }
    }

    private static string UserFolder()
    {
        string? state = Environment.GetEnvironmentVariable("XDG_STATE_HOME");
        if (!string.IsNullOrEmpty(state))
            return Path.Combine(state, "gapflight");
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return home.Length > 0
            ? Path.Combine(home, ".local", "state", "gapflight")
            : throw new InputException("This user has no home folder for the latches. Name a place in rig.latch_file.");
    }

    private static bool MayWrite(string path)
    {
        try
        {
            if (File.Exists(path))
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
                return true;
            }

            // Whoever may write a folder may also make the missing ones inside it.
            string folder = Path.GetDirectoryName(path)!;
            while (!Directory.Exists(folder))
                folder = Path.GetDirectoryName(folder)!;
            File.Create(Path.Combine(folder, $".gapflight-{Guid.NewGuid():N}"), 0, FileOptions.DeleteOnClose).Dispose();
            return true;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // A full disk is no reason to look elsewhere: the latches would then be split over two files.
            return problem is IOException { HResult: NoSpaceLeft };
        }
    }
}
