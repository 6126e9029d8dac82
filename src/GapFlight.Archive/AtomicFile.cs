namespace GapFlight.Archive;

internal static class AtomicFile
{
    /// <summary>Replaces a file whole or not at all, even across a power cut.</summary>
    public static void Write(string path, Action<TextWriter> write)
    {
        // A pipe or a device such as /dev/stdout has no content to protect, and must not be renamed over.
        bool underDev = Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal);
        if (underDev && Path.GetDirectoryName(path) is "/dev" or "/dev/fd")
        {
            using var device = new StreamWriter(
                new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
            );
            write(device);
            return;
        }

        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new DirectoryNotFoundException($"{path}: its folder does not exist.");
        string draft = $"{path}.{Environment.ProcessId}.part";
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write))
            using (var writer = new StreamWriter(stream, bufferSize: 1 << 16) { NewLine = "\n" })
            {
                write(writer);
                writer.Flush();
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
            Inode.SyncFolderOf(path);
        }
        finally
        {
            File.Delete(draft);
        }
    }
}
