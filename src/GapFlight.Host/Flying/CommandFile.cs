using GapFlight.Flight.Commands;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Scheduling;
using GapFlight.Flight.Settings;
using GapFlight.Link;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Host.Flying;

/// <summary>
/// Commands with times: "90s stop" counts from a start, "2027-01-05T12:00:00Z stop" has a date, and "+90s stop" counts
/// from the line before.
/// </summary>
internal sealed class CommandFile
{
    /// <summary>A packet's time has four bytes of seconds.</summary>
    public const double LatestUnixS = 4.2e9;

    // More lines than a file can have, so that each line's serial is negative and they rise.
    private const int SerialShift = 1 << 24;

    private readonly List<ScheduleEntry> entries = [];
    private readonly string path;

    /// <param name="startS">From which lines without a date count.</param>
    /// <exception cref="InputException">A line cannot be read.</exception>
    public CommandFile(string path, double startS)
    {
        this.path = path;
        var before = new ScheduleEntry(0, startS, default) { ByRunTime = true };
        foreach ((int index, string line) in TextInput.ReadDocument(path).Split('\n').Index())
        {
            string[] words = line.Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0)
                continue;
            int number = index + 1;
            before = before with { Id = SchedulePackets.IdOf(SchedulePackets.FileSource, number) };
            before = Timed(before with { Serial = number - SerialShift }, words[0], startS);
            if (CommandCatalog.Parse(words[1..], out Command command) is { } mistake)
                throw Mistake(before, mistake);
            entries.Add(before with { Command = command });
        }
    }

    /// <summary>In the order of the file.</summary>
    public IReadOnlyList<ScheduleEntry> Entries => entries;

    public static bool Holds(ScheduleEntry entry) => entry.Serial < 0;

    /// <summary>ISO 8601, in UTC unless it names a zone.</summary>
    public static bool TryParseDate(string text, out double unixS)
    {
        bool isDate = Cells.TryInstant(text, out decimal exactS);
        unixS = (double)exactS;
        return isDate && unixS is > 0 and < LatestUnixS;
    }

    public string PlaceOf(ScheduleEntry entry) => $"{path}, line {entry.Serial + SerialShift}";

    public InputException Mistake(ScheduleEntry entry, string text) => new($"{PlaceOf(entry)}: {text}.");

    /// <summary>Checks every line's arguments, with each parameter change applied in turn.</summary>
    public void RequireFlyable(FlightSettings settings)
    {
        foreach (ScheduleEntry entry in entries)
        {
            Command command = entry.Command;
            Reason refusal = command.Id switch
            {
                CommandId.Set => Parameters.TrySet(ref settings, command.Parameter, command.Value),
                CommandId.Move when !settings.Stage.CanReach(command.Value) => Reason.OutOfRange,
                CommandId.Mask or CommandId.Unmask when !FaultTable.CanMask(command.Value) => Reason.NotMaskable,
                _ when !entry.ByRunTime && !command.Id.MayWaitForDate() => Reason.NotSchedulable,
                _ => Reason.None,
            };
            if (refusal != Reason.None)
                throw Mistake(entry, $"{command.Text} would be refused, because {refusal.Text(command)}");
        }
    }

    /// <param name="line">Still has the time of the line above.</param>
    private ScheduleEntry Timed(ScheduleEntry line, string word, double startS)
    {
        bool isDuration = Durations.TryParse(word, out double givenS) && givenS >= 0;
        if (givenS > LatestUnixS)
            throw Mistake(line, $"{word} is more than a century");
        if (isDuration && word[0] == '+')
            return line with { DueS = line.DueS + givenS };
        if (!isDuration && !TryParseDate(word, out givenS))
            throw Mistake(line, $"a line starts with a time such as 90s, +2min or 2027-01-05T12:00Z, not \"{word}\"");
        line = line with { DueS = isDuration ? startS + givenS : givenS, ByRunTime = isDuration };
        if (entries.FindLast(earlier => earlier.ByRunTime == isDuration) is not { } above || above.DueS <= line.DueS)
            return line;
        string when = isDuration
            ? $"{above.DueS - startS} s. For a delay after that line, write +{word}"
            : Dates.Text(above.DueS);
        throw Mistake(line, $"{word} is before the line above, at {when}");
    }
}
