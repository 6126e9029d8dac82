namespace GapFlight.Archive;

/// <summary>A lock that the kernel holds for this process, so that a crash leaves nothing stale.</summary>
internal sealed class ExclusiveLock : IDisposable
{
    // Somebody who only asks whether the lock is held has it for a moment.
    private const int Attempts = 4;
    private const int RetryMs = 50;

    private readonly FileStream file;

    public ExclusiveLock(string path, string whenHeld)
    {
        for (int attempt = 1; file is null; attempt++)
        {
            try
            {
                // Reading is enough to lock, so users can share a lock file that one of them made.
                FileMode mode = File.Exists(path) ? FileMode.Open : FileMode.OpenOrCreate;
                file = new FileStream(path, mode, FileAccess.Read, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                // Not a mistake in the input: a service that meets this should try again.
                if (attempt == Attempts)
                    throw new IOException(whenHeld);
                Thread.Sleep(RetryMs);
            }
        }
    }

    public static bool IsHeld(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return problem is IOException && File.Exists(path);
        }
    }

    public void Dispose() => file.Dispose();
}
