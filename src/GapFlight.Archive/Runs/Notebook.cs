using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Archive.Runs;

/// <summary>
/// A run's notes. They lie in a file of their own, which is replaced whole, so that a note never waits for a live
/// run's writer, alters run.db, or needs a newer format of it.
/// </summary>
internal sealed class Notebook(string databasePath)
{
    public const string FileName = "notes.json";
    public const int LongestText = 2000;

    private const int LockAttempts = 20;

    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    // A run file under another name shares its folder with who knows what.
    private readonly string path =
        Path.GetFileName(databasePath) == RunSchema.FileName
            ? Path.Combine(Path.GetDirectoryName(databasePath)!, FileName)
            : $"{databasePath}.{FileName}";

    /// <summary>Differs after each change.</summary>
    public (DateTime Written, long Bytes) Stamp =>
        new FileInfo(path) is { Exists: true } file ? (file.LastWriteTimeUtc, file.Length) : default;

    public static JsonObject ToJson(Note note) =>
        new()
        {
            ["number"] = note.Number,
            ["from_s"] = note.FromS,
            ["to_s"] = note.ToS,
            ["exclude"] = note.Excludes,
            ["text"] = note.Text,
            ["written_utc"] = note.WrittenUtc,
            ["withdrawn_utc"] = note.WithdrawnUtc,
        };

    /// <summary>In the order in which they were written, the withdrawn ones too.</summary>
    /// <exception cref="InputException">The file is damaged. Going on would bring back what was excluded.</exception>
    public List<Note> Read()
    {
        if (!File.Exists(path))
            return [];
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            return [.. document.RootElement.EnumerateArray().Select(FromJson)];
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new InputException(
                $"{path}: the notes cannot be read. {problem.Message} Mend the file, or move it away."
            );
        }
    }

    /// <summary>Returns the note with its number.</summary>
    public Note Add(Note note)
    {
        if (string.IsNullOrWhiteSpace(note.Text) || note.Text.Length > LongestText)
            throw new InputException($"A note needs a text, of at most {LongestText} characters.");
        if (!(note.ToS >= note.FromS) || !double.IsFinite(note.ToS - note.FromS))
            throw new InputException("A note cannot end before it starts.");
        return Change(notes =>
        {
            int number = notes.Select(earlier => earlier.Number).DefaultIfEmpty().Max() + 1;
            notes.Add(note with { Number = number, WrittenUtc = Now() });
            return notes[^1];
        });
    }

    /// <summary>The note stays on file, so that what was once left out can be seen.</summary>
    public Note Withdraw(int number) =>
        Change(notes =>
        {
            int index = notes.FindIndex(note => note.Number == number);
            if (index < 0)
                throw new InputException($"There is no note {number}. The run has {notes.Count}.");
            return notes[index] = notes[index] with { WithdrawnUtc = notes[index].WithdrawnUtc ?? Now() };
        });

    public void CopyTo(string otherDatabasePath)
    {
        if (File.Exists(path))
            File.Copy(path, new Notebook(otherDatabasePath).path);
    }

    private static string Now() => Utc.Text((DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds);

    private static Note FromJson(JsonElement note) =>
        new(
            note.GetProperty("from_s").GetDouble(),
            note.GetProperty("to_s").GetDouble(),
            note.GetProperty("exclude").GetBoolean(),
            note.GetProperty("text").GetString() ?? ""
        )
        {
            Number = note.GetProperty("number").GetInt32(),
            WrittenUtc = note.GetProperty("written_utc").GetString() ?? "",
            WithdrawnUtc = note.GetProperty("withdrawn_utc").GetString(),
        };

    private Note Change(Func<List<Note>, Note> change)
    {
        using ExclusiveLock held = Lock();
        List<Note> notes = Read();
        Note changed = change(notes);
        string text = new JsonArray([.. notes.Select(ToJson)]).ToJsonString(Readable);
        AtomicFile.Write(path, writer => writer.WriteLine(text));
        return changed;
    }

    private ExclusiveLock Lock()
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return new ExclusiveLock($"{path}.lock", $"{path}: another note is being written. Try again.");
            }
            catch (IOException) when (attempt < LockAttempts && File.Exists($"{path}.lock"))
            {
                // Each attempt has waited a little already.
            }
        }
    }
}
