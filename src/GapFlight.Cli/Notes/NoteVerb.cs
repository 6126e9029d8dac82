using System.Text.Json.Nodes;
using GapFlight.Archive.Runs;
using GapFlight.Ground.Sources;
using GapFlight.Science;

namespace GapFlight.Cli.Notes;

internal sealed class NoteVerb : Verb
{
    public NoteVerb()
        : base("note", "Add a remark to a run, withdraw one, or list them. The run may be live. No sample is altered.")
    {
        AddArgument("RUN", "A run folder.");
        AddOptionalArgument("TEXT", "The remark. Without it, the notes are listed.");
        AddOption("--from", "T", "When it begins: run time, or ISO 8601. Default: at the run's latest record.");
        AddOption("--to", "T", "When it ends. Default: when it begins.");
        AddFlag("--exclude", "Leave every period that it touches out of the means and the searches.");
        AddOption("--withdraw", "N", "Withdraw the note of this number.");
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "note runs/first --from 2026-03-02T09:00Z --to 2026-03-02T09:40Z --exclude \"The door was open\"",
            "note runs/first",
            "note runs/first --withdraw 1",
        ];

    protected override int Run(Terminal terminal)
    {
        using var run = new StoredRun(Text("RUN")!, ReadingWith(NoEntries()));
        bool describesNote = (Text("--from") ?? Text("--to")) is not null || Flag("--exclude");
        if (Text("--withdraw") is not null && (describesNote || Text("TEXT") is not null))
            throw new InputException("--withdraw takes only a number. Add the new note with a command of its own.");
        if (describesNote && Text("TEXT") is null)
            throw new InputException("A note needs its text, as in: note RUN --from 1h --to 2h \"Door open\"");

        List<Note> notes = run.Reader.Notes;
        if (Text("--withdraw") is { } given)
        {
            notes = int.TryParse(given, out int number)
                ? [run.Reader.Notebook.Withdraw(number)]
                : throw new InputException($"--withdraw {given}: give the number that the note is listed with.");
        }
        else if (Text("TEXT") is { } text)
        {
            notes = [Add(run, text)];
        }

        List<PeriodResult> periods = [.. run.Reader.Periods()];
        int Touched(Note note) => periods.Count(period => note.Touches(period.StartS, period.EndS));
        if (WantsJson)
        {
            JsonObject Json(Note note)
            {
                JsonObject json = Notebook.ToJson(note);
                json["periods"] = Touched(note);
                return json;
            }

            terminal.WriteJson(new JsonObject { ["notes"] = new JsonArray([.. notes.Select(Json)]) });
        }
        else
        {
            terminal.Out.Write(notes.Count == 0 ? "The run has no notes.\n" : "");
            notes.ForEach(note => terminal.Out.WriteLine(Line(note, run.Dates, Touched(note))));
        }

        return ExitCode.Done;
    }

    /// <summary>A terminal would obey control characters.</summary>
    private static string Line(Note note, RunDates dates, int periods)
    {
        string span = dates.Text(note.FromS) + (note.ToS > note.FromS ? $" to {dates.Text(note.ToS)}" : "");
        string kind = note.Kind == "exclusion" ? $"excludes {periods} period(s)" : note.Kind;
        string text = string.Concat(note.Text.Select(letter => char.IsControl(letter) ? ' ' : letter));
        return $"{note.Number}. {span}, {kind}: {text}";
    }

    private Note Add(StoredRun run, string text)
    {
        if (Text("--from") is null && (Text("--to") is not null || Flag("--exclude")))
            throw new InputException("Say when it begins, with --from.");
        if (Text("--to") is null && Flag("--exclude"))
            throw new InputException("Say when the exclusion ends, with --to. That may lie ahead.");
        Window window = run.WindowOf(Text("--from"), Text("--to") ?? Text("--from"));
        if (Text("--from") is null)
            window = new Window(run.Dates.EndS, run.Dates.EndS);
        if (window.ToS < 0)
            throw run.Outside("Nothing");
        if (window.FromS > run.Dates.EndS && !RunFolder.IsLive(run.Reader.FilePath))
            Warn($"The run ends at {run.Dates.Text(run.Dates.EndS)}, before the note. If it is a slip, withdraw it.");
        return run.Reader.Notebook.Add(new Note(window.FromS, window.ToS, Flag("--exclude"), text));
    }
}
