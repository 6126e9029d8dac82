using System.Globalization;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Flight.Commands;

/// <summary>A command as users and ground systems see it.</summary>
/// <param name="Number">The name of its numeric argument, if it has one.</param>
internal sealed record CommandDefinition(
    CommandId Id,
    string Description,
    bool TakesParameter = false,
    string? Number = null
)
{
    public FieldType NumberType { get; init; } = FieldType.Float64;

    /// <summary>The names by which that argument is given, if it is a choice.</summary>
    public IReadOnlyDictionary<int, string>? Choices { get; init; }

    public string Name => Names.Of(Id);

    public string Usage =>
        Name + (TakesParameter ? " PARAMETER" : "") + (Number is null ? "" : $" {Number.ToUpperInvariant()}");
}

/// <summary>
/// The declaration of every command. Packets, the dictionary, the command line, command files and the console all read
/// it.
/// </summary>
internal static class CommandCatalog
{
    public static IReadOnlyList<CommandDefinition> All { get; } =
    [
        new(CommandId.Noop, "Does nothing, which shows that the control loop is alive"),
        new(CommandId.Unlock, "Opens the launch lock"),
        new(CommandId.Lock, "From standby, goes home and closes the lock"),
        new(CommandId.Home, "From standby, goes to zero"),
        new(CommandId.Start, "From standby, joins the pattern where it stands, or begins anew with a value that waits"),
        new(CommandId.Stop, "Stops measuring or moving, and goes to standby"),
        new(CommandId.Move, "From standby, goes to an angle", Number: "angle_rad"),
        new(CommandId.Safe, "Switches the drive off, and stays in safe mode until recover"),
        new(CommandId.Recover, "Leaves safe mode through self-test, and waits in standby or locked"),
        new(CommandId.Get, "Reports the value that a parameter was last given", TakesParameter: true),
        new(
            CommandId.Set,
            "Gives a parameter a value, which takes effect at the next period boundary or start",
            TakesParameter: true,
            Number: "value"
        ),
        new(CommandId.Save, "Keeps the parameters across restarts"),
        new(CommandId.AcceptAngle, "In safe mode, believes an encoder that has jumped. Look at the stage first"),
        OfMonitor(CommandId.Mask, "Silences a monitor that only reports or flags, also across restarts"),
        OfMonitor(CommandId.Unmask, "Lets a masked monitor speak again"),
        new(CommandId.ListSchedule, "Lists the commands that wait for their time"),
        new(CommandId.Unschedule, "Deletes one of them", Number: "id") { NumberType = FieldType.UInt32 },
        new(CommandId.DisableSchedule, "From now on, drops each entry as it comes due"),
        new(CommandId.EnableSchedule, "Lets entries act again"),
        new(CommandId.ResetSchedule, "Deletes every entry, and disables the schedule"),
    ];

    public static IReadOnlyDictionary<int, string> ParameterNames { get; } = Telemetry.LabelsOf<ParameterId>();

    /// <summary>Reads words such as "move 1.57". Returns what is wrong with them, or null.</summary>
    /// <param name="others">The names of commands that the caller reads itself, for the list in the error.</param>
    public static string? Parse(IReadOnlyList<string> words, out Command command, params IEnumerable<string> others)
    {
        command = default;
        if (words.Count == 0 || !Names.TryParse(words[0], out CommandId id))
        {
            return $"there is no command \"{(words.Count > 0 ? words[0] : "")}\". "
                + $"The commands are {string.Join(", ", All.Select(known => known.Name).Concat(others))}";
        }

        CommandDefinition definition = All.First(known => known.Id == id);
        if (words.Count != definition.Usage.Split(' ').Length)
            return $"write: {definition.Usage}";

        ParameterId parameter = 0;
        if (definition.TakesParameter && !TryParseParameter(words[1], out parameter))
        {
            string known = string.Join(", ", ParameterNames.Values);
            return $"there is no parameter \"{words[1]}\". The parameters are {known}";
        }

        double value = 0;
        if (definition.Number is not null && ParseNumber(definition, words[^1], out value) is { } mistake)
            return mistake;

        command = new Command(id, parameter, value);
        return null;
    }

    private static CommandDefinition OfMonitor(CommandId id, string description) =>
        new(id, description, Number: "monitor")
        {
            NumberType = FieldType.UInt16,
            Choices = FaultTable.Rules.ToDictionary(rule => (int)rule.Id, rule => Names.Of(rule.Id)),
        };

    private static string? ParseNumber(CommandDefinition definition, string word, out double value)
    {
        if (definition.Choices is { } choices)
        {
            value = Names.TryParse(word, out EventId monitor) ? (int)monitor : 0;
            string maskable = string.Join(", ", FaultTable.Rules.Where(r => r.CanBeMasked).Select(r => Names.Of(r.Id)));
            return choices.ContainsKey((int)value) ? null : $"there is no monitor \"{word}\". Choose from {maskable}";
        }

        if (!TryParseFinite(word, out value))
            return $"\"{word}\" is not a number";
        bool fits = definition.NumberType == FieldType.Float64 || value == (uint)value;
        return fits ? null : $"\"{word}\" is not an ID. The command list_schedule shows them";
    }

    /// <summary>The name may come with its profile section, as in "stage.settle_s".</summary>
    private static bool TryParseParameter(string word, out ParameterId parameter) =>
        Names.TryParse(word[(word.LastIndexOf('.') + 1)..], out parameter);

    private static bool TryParseFinite(string word, out double value) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
