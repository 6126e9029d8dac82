using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Science;

namespace GapFlight.Link;

/// <summary>What the dictionary needs to know of a field.</summary>
/// <param name="Constant">Set for a field of a command that always has this value.</param>
internal sealed record FieldShape(
    string Name,
    FieldType Type,
    string Unit,
    string Description,
    IReadOnlyDictionary<int, string>? Labels,
    int? Constant = null
);

internal record PacketShape(string Name, PacketType Type, string Description, IReadOnlyList<FieldShape> Shapes)
{
    /// <summary>Whether more follows the fields, in a length that varies.</summary>
    public bool HasTail { get; init; }
}

/// <summary>A kind of packet, whose body is made from a <typeparamref name="T"/>.</summary>
internal sealed record PacketKind<T>(string Name, PacketType Type, string Description, IReadOnlyList<Field<T>> Fields)
    : PacketShape(
        Name,
        Type,
        Description,
        [
            .. Fields.Select(field => new FieldShape(
                field.Name,
                field.Type,
                field.Unit,
                field.Description,
                field.Labels,
                field.Name is Packets.Count or Packets.Structure ? 1 : null
            )),
        ]
    );

/// <summary>A command's first four bytes, and why it failed if it did.</summary>
internal readonly record struct Verification(uint RequestId, Reason Reason = Reason.None);

/// <summary>What the ground can ask for, and how many of its requests are unfinished.</summary>
internal sealed record ArchiveStatus(double BeganUnixS, StoredExtent Extent, int Resends);

/// <summary>Every packet of the link, made from the declarations of commands and telemetry.</summary>
internal static class Packets
{
    public const string Count = "count";
    public const string Structure = "structure";
    private const byte InstrumentService = 128;
    private const byte ScienceService = 129;

    private static readonly Field<Verification>[] Success =
    [
        new("request_id", FieldType.UInt32, "", "The command's first four bytes", v => v.RequestId),
    ];
    private static readonly Field<Verification>[] Failure =
    [
        .. Success,
        new("reason", FieldType.UInt16, "", "Why", v => (int)v.Reason, Telemetry.LabelsOf<Reason>()),
    ];

    private static readonly Field<Command>[] ParameterChoice =
    [
        new(Count, FieldType.UInt8, "", "Always one parameter", _ => 1),
        new("parameter", FieldType.UInt16, "", "Which", c => (int)c.Parameter, CommandCatalog.ParameterNames),
    ];

    private static readonly Field<Wanted>[] Numbers =
    [
        new("first", FieldType.UInt32, "", "The first number", wanted => wanted.First),
        new("last", FieldType.UInt32, "", "The last number, which may lie beyond what is stored", wanted =>
            wanted.Last
        ),
    ];

    private static readonly Field<Wanted>[] Times =
    [
        new("first", FieldType.UInt32, "s", "The first run time", wanted => wanted.First),
        new("last", FieldType.UInt32, "s", "The last run time, which may lie beyond what is stored", wanted =>
            wanted.Last
        ),
    ];

    public static PacketKind<Verification> Accepted { get; } =
        new("accepted", new(1, 1), "A command was accepted", Success);

    public static PacketKind<Verification> Refused { get; } =
        new("refused", new(1, 2), "A command was refused", Failure);

    public static PacketKind<Verification> Started { get; } =
        new("started", new(1, 3), "A command has started", Success);

    public static PacketKind<Verification> Completed { get; } =
        new("completed", new(1, 7), "A command has completed", Success);

    public static PacketKind<Verification> Failed { get; } = new("failed", new(1, 8), "A command has failed", Failure);

    public static PacketKind<(Housekeeping State, uint Hash)> Housekeeping { get; } =
        new(
            "housekeeping",
            new(3, 25),
            "The instrument's state",
            [
                new(Structure, FieldType.UInt16, "", "Always 1", _ => 1),
                new("dictionary_hash", FieldType.UInt32, "", "The version in the XTCE header, as a number", pair =>
                    pair.Hash
                ),
                .. Telemetry.Housekeeping.Select(item =>
                    item.Within<(Housekeeping State, uint Hash)>(pair => pair.State)
                ),
            ]
        );

    public static IReadOnlyDictionary<Severity, PacketKind<FlightEvent>> Events { get; } =
        Enum.GetValues<Severity>().ToDictionary(severity => severity, EventKind);

    public static PacketKind<Command> Pong { get; } = new("pong", new(17, 2), "The answer to a ping", []);

    public static PacketKind<Command> ParameterValue { get; } =
        new("parameter_value", new(20, 2), "The answer to get", [.. ParameterChoice, Number("value")]);

    public static PacketKind<PeriodReport> Science { get; } =
        new("science", new(ScienceService, 1), "One period, once it is on disk", Telemetry.Science);

    public static PacketKind<SafeStatus> SafeMode { get; } =
        new(
            "safe_mode",
            new(ScienceService, 2),
            "Why safe mode holds and what ends it, sent with housekeeping",
            Telemetry.SafeMode
        );

    public static PacketKind<ArchiveStatus> Archive { get; } =
        new(
            "archive",
            new(ScienceService, 3),
            "What is on disk, sent with housekeeping",
            [
                new("began_unix_s", FieldType.Float64, "s", "When the run began. A new run counts afresh", status =>
                    status.BeganUnixS
                ),
                new("next_period", FieldType.UInt32, "", "One more than the last stored period's number", status =>
                    status.Extent.NextPeriod
                ),
                new("next_event", FieldType.UInt32, "", "One more than the last stored event's number", status =>
                    status.Extent.NextEvent
                ),
                new("resends", FieldType.UInt8, "", "Requests to send again that are unfinished", status =>
                    status.Resends
                ),
            ]
        );

    public static PacketKind<HostStatus> Host { get; } =
        new("host", new(ScienceService, 8), "Restarts, disk and workers, sent with housekeeping", Telemetry.Host);

    public static PacketKind<Housekeeping> Wear { get; } =
        new("wear", new(ScienceService, 9), "The stage's use over its life, sent with housekeeping", Telemetry.Wear);

    public static PacketKind<PeriodResult> StoredPeriod { get; } =
        new("stored_period", new(ScienceService, 4), "A row of periods.csv that was asked for", Telemetry.Period);

    public static PacketKind<NumberedEvent> StoredEvent { get; } =
        new(
            "stored_event",
            new(ScienceService, 5),
            "An event with its number, once it is on disk and whenever it is asked for",
            Telemetry.StoredEvent
        );

    public static PacketKind<Wanted> ResendPeriods { get; } =
        new("resend_periods", new(ScienceService, 6), "Sends these stored periods again", Numbers);

    public static PacketKind<Wanted> ResendEvents { get; } =
        new("resend_events", new(ScienceService, 7), "Sends these stored events again", Numbers);

    public static PacketKind<ScheduleListing> Schedule { get; } =
        new("schedule", new(ScienceService, 10), "What waits on board, sent with housekeeping", Telemetry.Schedule);

    public static PacketKind<uint> Masks { get; } =
        new(
            "masks",
            new(ScienceService, 11),
            "The monitors that are masked, sent with housekeeping",
            [new("monitors", FieldType.UInt32, "", "One bit for each, as in faults", bits => bits)]
        );

    public static PacketKind<ScheduleEntry> ScheduleEntry { get; } =
        new(
            "schedule_entry",
            new(ScienceService, 12),
            "One entry, in answer to list_schedule",
            [
                new("source", FieldType.UInt16, "", "Of its packet", e => SchedulePackets.SourceOf(e.Id)),
                new("sequence_count", FieldType.UInt16, "", "Of its packet", e => SchedulePackets.CountOf(e.Id)),
                new("due_unix_s", FieldType.Float64, "s", "Its date", e => e.DueS),
                new("command", FieldType.UInt8, "", "Which", e => (int)e.Command.Id, Telemetry.LabelsOf<CommandId>()),
                new("parameter", FieldType.UInt16, "", "Its parameter's number, or 0", e => (int)e.Command.Parameter),
                new("value", FieldType.Float64, "", "Its number, or 0", e => e.Command.Value),
            ]
        );

    public static PacketKind<Wanted> ResendHousekeeping { get; } =
        new("resend_housekeeping", new(ScienceService, 14), "Sends the stored housekeeping of these run times", Times);

    public static PacketKind<Wanted> ResendSamples { get; } =
        new("resend_samples", new(ScienceService, 15), "Sends the stored samples of these run times", Times);

    public static PacketKind<StoredRow> StoredHousekeeping { get; } =
        new(
            "stored_housekeeping",
            new(ScienceService, 16),
            "A row of housekeeping that was asked for",
            [.. Telemetry.Housekeeping.Select((field, column) => InRow(field, column + 1))]
        );

    public static PacketKind<StoredRow> StoredSample { get; } =
        new(
            "stored_sample",
            new(ScienceService, 17),
            "A sample that was asked for",
            [
                new("t_s", FieldType.Float64, "s", "Run time", row => row[0]),
                new("theta_rad", FieldType.Float64, "rad", "Stage angle", row => row[1]),
                new("m_y", FieldType.Float64, "m/s^2", "The y axis", row => row[2]),
                new("m_z", FieldType.Float64, "m/s^2", "The z axis", row => row[3]),
                new("temperature_c", FieldType.Float64, "degC", "Sensor temperature", row => row[5]),
                new("status", FieldType.UInt8, "", "As in the run's table", row => row[6]),
            ]
        );

    /// <summary>The link carries these out itself, so they work in every mode.</summary>
    public static IReadOnlyList<PacketKind<Wanted>> Resends { get; } =
    [ResendPeriods, ResendEvents, ResendHousekeeping, ResendSamples];

    public static PacketKind<Command> Ping { get; } =
        new("ping", new(17, 1), "A no-op that is also answered by a pong", []);

    public static IReadOnlyList<(CommandId Id, PacketKind<Command> Kind)> Commands { get; } =
    [
        .. CommandCatalog.All.Select(KindOf),
        (CommandId.Noop, Ping),
        (CommandId.ListSchedule, SchedulePackets.DetailRequest),
        (CommandId.ListSchedule, SchedulePackets.SummaryRequest),
    ];

    public static IReadOnlyList<PacketShape> AllCommands { get; } =
    [.. Commands.Select(command => command.Kind), .. Resends];

    public static IReadOnlyList<PacketShape> AllTelemetry { get; } =
    [
        Accepted,
        Refused,
        Started,
        Completed,
        Failed,
        Housekeeping,
        .. Events.Values,
        Pong,
        ParameterValue,
        Science,
        SafeMode,
        Archive,
        StoredPeriod,
        StoredEvent,
        Host,
        Wear,
        Schedule,
        Masks,
        ScheduleEntry,
        SchedulePackets.Detail,
        SchedulePackets.Summary,
        StoredHousekeeping,
        StoredSample,
    ];

    /// <summary>Reads the body of a command whose headers and CRC are good.</summary>
    public static Reason ReadCommand(PacketType type, ReadOnlySpan<byte> body, out Command command)
    {
        if (type == SchedulePackets.Deletion.Type)
            return SchedulePackets.ReadDeletion(body, out command);
        command = default;
        (CommandId id, PacketKind<Command>? kind) = Commands.FirstOrDefault(entry => entry.Kind.Type == type);
        if (kind is null)
            return Reason.UnknownCommand;
        bool takesParameter = kind.Fields is [{ Name: Count }, ..];
        if (SpacePacket.Values(kind.Fields, body) is not { } values || (takesParameter && values[0] != 1))
            return Reason.BadArguments;
        bool takesNumber = values.Length > (takesParameter ? ParameterChoice.Length : 0);
        ParameterId parameter = takesParameter ? (ParameterId)values[1] : 0;
        command = new Command(id, parameter, takesNumber ? values[^1] : 0);
        return Reason.None;
    }

    private static PacketKind<FlightEvent> EventKind(Severity severity)
    {
        string name = Telemetry.LabelsOf<Severity>()[(int)severity];
        return new($"event_{name}", new(5, (byte)severity), $"An event of {name} severity", Telemetry.Event);
    }

    private static Field<StoredRow> InRow(Field<Housekeeping> field, int column)
    {
        double Read(StoredRow row) =>
            field.Labels?.FirstOrDefault(label => label.Value.Equals(row.Cells[column])).Key ?? row[column];
        return new(field.Name, field.Type, field.Unit, field.Description, Read, field.Labels);
    }

    private static Field<Command> Number(string name)
    {
        string unit = name.EndsWith("_rad", StringComparison.Ordinal) ? "rad" : "";
        return new(name, FieldType.Float64, unit, "The value", c => c.Value);
    }

    private static (CommandId, PacketKind<Command>) KindOf(CommandDefinition command)
    {
        if (command.Id == CommandId.Unschedule)
            return (command.Id, SchedulePackets.Deletion);
        PacketType type = command.Id switch
        {
            CommandId.Get => new(20, 1),
            CommandId.Set => new(20, 3),
            _ => SchedulePackets.TypeOf(command.Id) ?? new(InstrumentService, (byte)command.Id),
        };
        Field<Command>[] number = command.Number is null
            ? []
            : [Number(command.Number) with { Type = command.NumberType, Labels = command.Choices }];
        Field<Command>[] fields = command.TakesParameter ? [.. ParameterChoice, .. number] : number;
        return (command.Id, new PacketKind<Command>(command.Name, type, command.Description, fields));
    }
}
