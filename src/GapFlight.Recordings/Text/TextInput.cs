using System.IO.Compression;
using System.Text;
using System.Text.Unicode;
using GapFlight.Science;

namespace GapFlight.Recordings.Text;

/// <summary>The one place where text comes in. It unpacks gzip, and turns UTF-16 and UTF-32 into UTF-8.</summary>
internal static class TextInput
{
    public const string StandardInput = "-";
    private const int MaxDocumentBytes = 1 << 20;

    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    /// <param name="textBytes">How many bytes will come, if the size of the file tells that.</param>
    public static Stream Open(string path, out long? textBytes)
    {
        if (path != StandardInput && !File.Exists(path))
        {
            throw new InputException(
                Directory.Exists(path)
                    ? $"{path}: this is a folder, and a file is needed."
                    : $"{path}: there is no such file."
            );
        }

        Stream raw =
            path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        var stream = new PeekedStream(raw);
        bool isGzip = stream.Head is [0x1F, 0x8B, ..];
        if (isGzip)
            stream = new PeekedStream(new GZipStream(stream, CompressionMode.Decompress));
        bool isZip = stream.Head is [(byte)'P', (byte)'K', 3, 4];
        bool isOldWorkbook = stream.Head is [0xD0, 0xCF, 0x11, 0xE0];
        if (isZip || isOldWorkbook)
        {
            stream.Dispose();
            throw new InputException($"{NameOf(path)}: this is a workbook or a zip archive. Save the table as CSV.");
        }

        // A byte order mark names the encoding. Without one, a zero in every other byte shows UTF-16.
        (Encoding? wide, int markBytes) = stream.Head switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (null, 3),
            [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
            [0, 0, 0xFE, 0xFF] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
            _ => ((Encoding?)null, 0),
        };
        textBytes = raw.CanSeek && !isGzip && wide is null ? raw.Length : null;
        stream.ReadExactly(new byte[markBytes]);
        return wide is null ? stream : Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8);
    }

    /// <summary>
    /// Numbers read the same in every code page, so a line that is not UTF-8 can safely be taken as Windows-1252.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);

    /// <summary>Reads a profile or a command file, with its line ends made plain.</summary>
    public static string ReadDocument(string path)
    {
        using Stream stream = Open(path, out _);
        byte[] bytes = new byte[MaxDocumentBytes + 1];
        int length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > MaxDocumentBytes)
            throw new InputException($"{NameOf(path)}: the file is longer than the limit of {MaxDocumentBytes} bytes.");

        // .NET would read a number that ends in zero bytes, which a power cut can leave, as if it were whole.
        if (bytes.AsSpan(0, length).IndexOf((byte)0) is >= 0 and int zero)
        {
            int line = bytes.AsSpan(0, zero).Count((byte)'\n') + 1;
            throw new InputException($"{NameOf(path)}, line {line}: the file is damaged here, or is not text.");
        }

        return Decode(bytes.AsSpan(0, length))
            .ReplaceLineEndings("\n")
            .Replace('\u00A0', ' ')
            .Replace("\uFEFF", "", StringComparison.Ordinal)
            .TrimEnd('\u001A');
    }
}
