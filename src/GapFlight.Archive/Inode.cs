using System.Runtime.InteropServices;

namespace GapFlight.Archive;

/// <summary>What .NET does not offer of the file system. Systems other than Linux go without.</summary>
internal static partial class Inode
{
    private const int CurrentFolder = -100;
    private const uint WantNumber = 0x100;

    // In the kernel's struct statx, which is the same on every processor.
    private const int StatusBytes = 256;
    private const int NumberOffset = 32;

    /// <summary>Tells a file from another that has taken its name. Null if there is no such file.</summary>
    public static ulong? NumberOf(string path)
    {
        Span<byte> status = stackalloc byte[StatusBytes];
        if (OperatingSystem.IsLinux() && Statx(CurrentFolder, path, 0, WantNumber, status) == 0)
            return MemoryMarshal.Read<ulong>(status[NumberOffset..]);
        return File.Exists(path) ? 0 : null;
    }

    /// <summary>A new or renamed file survives a power cut only once its folder has been synced.</summary>
    public static void SyncFolderOf(string path)
    {
        if (!OperatingSystem.IsLinux())
            return;
        const int ReadOnly = 0;
        const int NotSupported = 22;
        string folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)))!;

        // A folder that may be written but not read cannot be synced, nor can one on some file systems.
        int handle = Open(folder, ReadOnly);
        if (handle < 0)
            return;
        int error = Fsync(handle) == 0 ? 0 : Marshal.GetLastPInvokeError();
        _ = Close(handle);
        if (error is not (0 or NotSupported))
            throw new IOException($"{folder}: {Marshal.GetPInvokeErrorMessage(error)}.", error);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, Span<byte> status);

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Fsync(int handle);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int handle);
}
