using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using GapFlight.Archive;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Latching;
using GapFlight.Link;
using Microsoft.Win32.SafeHandles;

namespace GapFlight.Host.Latching;

/// <summary>What a latch file holds. Its JSON is a released format: names may be added, and none may change.</summary>
/// <param name="Commands">
/// The ground link's history: sender, count, fingerprint, whether it acts, whether in order.
/// </param>
internal sealed record StoredLatches(int Format, Latches Latches, long[][] Commands)
{
    public const int PresentFormat = 1;

    /// <summary>How the process that wrote this will have ended, if it writes no more. Null if it was no run.</summary>
    public RestartCause? Ending { get; init; }

    /// <summary>The kernel's name for the boot in which that process ran.</summary>
    public string? Boot { get; init; }

    public static StoredLatches Of(in Latches latches, CommandHistory? history = null) =>
        new(PresentFormat, latches, [.. (history?.Save() ?? []).Select(Row)]);

    public IEnumerable<(HeardCommand Command, bool InOrder)> History() =>
        Commands.Select(row => (new HeardCommand((uint)row[0], (int)row[1], (uint)row[2], row[3] == 1), row[4] == 1));

    private static long[] Row((HeardCommand Command, bool InOrder) entry) =>
        [
            entry.Command.Sender,
            entry.Command.Count,
            entry.Command.Fingerprint,
            entry.Command.Acts ? 1 : 0,
            entry.InOrder ? 1 : 0,
        ];
}

/// <summary>
/// The latches on disk: the same line twice, each padded to a fixed size and ending in its hash. They are overwritten
/// in place, one after the other. So a power cut spoils at most one, and a full disk does not stop the write.
/// </summary>
internal sealed partial class LatchFile : IDisposable
{
    // Whole disk blocks, with room for a full command history.
    private const int CopyBytes = 8192;
    private const int HashLength = 8;

    private readonly SafeFileHandle file;

    /// <summary>Opens the file for writing. A new one appears whole or not at all.</summary>
    public LatchFile(string path, StoredLatches first)
    {
        Path = path;
        if (!File.Exists(path))
            AtomicFile.Write(path, writer => writer.Write(Line(first) + Line(first)));
        file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            Write(first);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>
    /// Null if there is no such file. One that cannot be understood gives <see cref="Latches.Lost"/>.
    /// </summary>
    public static StoredLatches? Read(string path)
    {
        if (!File.Exists(path))
            return null;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        byte[] bytes = new byte[2 * CopyBytes];
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return Parse(bytes.AsSpan(0, CopyBytes)) ?? Parse(bytes.AsSpan(CopyBytes)) ?? StoredLatches.Of(Latches.Lost);
    }

    /// <summary>Returns once both copies would survive a power cut.</summary>
    public void Write(StoredLatches stored)
    {
        byte[] copy = Encoding.ASCII.GetBytes(Line(stored));
        for (long offset = 0; offset < 2 * CopyBytes; offset += CopyBytes)
        {
            RandomAccess.Write(file, copy, offset);
            RandomAccess.FlushToDisk(file);
        }
    }

    public void Dispose() => file.Dispose();

    private static string Line(StoredLatches stored)
    {
        string text = JsonSerializer.Serialize(stored, Json.Default.StoredLatches).PadRight(CopyBytes - HashLength - 1);
        return $"{text}{Fnv.Of(Encoding.ASCII.GetBytes(text)):x8}\n";
    }

    private static StoredLatches? Parse(ReadOnlySpan<byte> copy)
    {
        ReadOnlySpan<byte> text = copy[..^(HashLength + 1)];
        if (Encoding.ASCII.GetString(copy[text.Length..]) != $"{Fnv.Of(text):x8}\n")
            return null;
        try
        {
            StoredLatches? stored = JsonSerializer.Deserialize(text, Json.Default.StoredLatches);
            return stored?.Format == StoredLatches.PresentFormat ? stored : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        UseStringEnumConverter = true,
        IgnoreReadOnlyProperties = true
    )]
    [JsonSerializable(typeof(StoredLatches))]
    private sealed partial class Json : JsonSerializerContext;
}
