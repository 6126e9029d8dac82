using System.CommandLine;
using GapFlight.Archive.Runs;
using GapFlight.Ground;
using GapFlight.Host.Profiles;
using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Cli.Tables;

/// <summary>A verb that reads a table of samples.</summary>
internal abstract class TableVerb(string name, string description) : Verb(name, description)
{
    private const string ByName = "Default: what ends the column's name, or else";

    private readonly List<Option> tableOptions = [];

    /// <summary>Those that say how to read a table, and so mean nothing for a run.</summary>
    public IReadOnlyList<Option> TableOptions => tableOptions;

    protected string Input => Text("INPUT")!;

    protected override bool ReadsRun => Text("INPUT") is { } input && RunReader.IsRun(input);

    protected IEnumerable<string> TableOptionsGiven =>
        tableOptions.OfType<Option<string>>().Select(option => option.Name).Where(option => Text(option) is not null);

    protected void AddTableOptions()
    {
        AddArgument("INPUT", "A table, - for standard input, or a run folder.");
        AddTableOption("--time", "COLUMN", "The time column, by name or by number from 1. Default: t_s.");
        AddTableOption("--angle", "COLUMN", "The angle column. Default: theta_rad.");
        AddTableOption("--y", "COLUMN", "The sensor's y axis. Default: m_y.");
        AddTableOption("--z", "COLUMN", "The sensor's z axis, or none. Default: m_z.");
        AddTableOption("--valid", "COLUMN", "The column that is 1 in a dwell, or none. Default: valid.");
        AddTableOption("--temperature", "COLUMN", "The temperature column. Default: temperature_c.");
        AddTableOption("--header", "LINE", "The number of the line that names the columns, or none. Default: found.");
        AddTableOption("--time-unit", "UNIT", $"s, ms, us, ns, min, h, d, or a tick such as 0.1ms. {ByName} s.");
        AddTableOption("--angle-unit", "UNIT", $"rad, mrad, deg, turns, or a step such as 1/4096turns. {ByName} rad.");
        AddTableOption(
            "--unit",
            "UNIT",
            $"m/s2, cm/s2 to nm/s2, g, mg, ug, Gal, mGal, uGal, or a count such as 1/16384g. {ByName} m/s2."
        );
        AddTableOption("--positions", "LIST", "Degrees for each label of the angle column: up=0,down=180,moving=skip.");
        AddTableOption("--rate", "HZ", "Count the rows at this rate, for a record with no usable clock.");
        AddTableOption("--date-order", "dmy|mdy", "How to read a date such as 01/02/2024.");
        AddOption("--from", "T", "Read from this time: the record's own, a date, or like +10s from its first row.");
        AddOption("--to", "T", "Read up to this time.");
        AddTableFlag(
            "--keep-stamps", "Take stamps that come in bunches for the true times, and do not space them evenly."
        );
        AddTableFlag("--skip-backwards", "Drop rows at which time does not advance.");
        AddTableFlag(
            "--skip-damaged", "Leave out lines that have the wrong number of cells, or one that cannot be read."
        );
    }

    /// <summary>The options that <see cref="OpenRecording"/> reads besides.</summary>
    protected void AddDwellOptions()
    {
        AddTableOption(
            "--angle-tolerance",
            "DEGREES",
            "Without a valid column, how far the angle may stray in a dwell. Default: 0.5, or its noise."
        );
        AddOption("--settle", "D", "How much to drop from the start of each dwell. Default: 0.");
        AddTableOption(
            "--schedule",
            "LIST",
            "Without an angle column, degrees and durations: 0:25,turn:5,180:25,turn:5."
        );
        AddTableOption("--schedule-start", "T", "When the schedule starts. Default: with the first sample.");
        AddTableOption("--first-angle", "0|180", "With flips taken from the signal, where the first dwell lies.");
        AddTableOption("--second-angle", "DEGREES", "Where the other dwells then lie. Default: half a turn on.");
        AddTableFlag("--reverse", "The angle counts the other way round: take its negative.");
        AddTableOption(
            "--range",
            "M/S2",
            "Samples this large are saturated. Default: the profile's range, if it states one."
        );
    }

    protected void AddCalibrate() =>
        AddFlag("--calibrate", "Apply the profile's [calibration]: to a raw table, or in place of a run's own.");

    protected void AddTableFlag(string option, string help)
    {
        AddFlag(option, help);
        tableOptions.Add(Command.Options[^1]);
    }

    private void AddTableOption(string option, string valueName, string help)
    {
        AddOption(option, valueName, help);
        tableOptions.Add(Command.Options[^1]);
    }

    protected Recording OpenRecording(ProfileEntries entries)
    {
        RecordingOptions options = ReadingWith(entries) with { SettleS = DurationS("--settle", mayBeZero: true) ?? 0 };
        if (!RunReader.IsRun(Input))
            return Recording.Open(Input, WithPositions(options) with { Table = Format() });
        if (Flag("--reverse"))
            Warn("--reverse applies to a table, and is ignored for a run.");
        return OpenRun(options);
    }

    protected Recording OpenAtRest()
    {
        RecordingOptions options = ReadingWith(NoEntries()) with { AtRest = true };
        return RunReader.IsRun(Input) ? OpenRun(options) : Recording.Open(Input, options with { Table = Format() });
    }

    private Recording OpenRun(RecordingOptions options)
    {
        foreach (string option in TableOptionsGiven)
            Warn($"{option} applies to a table, and is ignored for a run. To use it, export the run's samples first.");
        return Recording.Open(Input, WithWindow(options));
    }

    private TableFormat Format() =>
        new()
        {
            Time = Text("--time"),
            Angle = Text("--angle"),
            Y = Text("--y"),
            Z = Text("--z"),
            Valid = Text("--valid"),
            Temperature = Text("--temperature"),
            TimeUnit = Text("--time-unit"),
            AngleUnit = Text("--angle-unit"),
            Unit = Text("--unit"),
            Positions = Text("--positions"),
            Header = Text("--header"),
            DateOrder = Choice<DateOrder>("--date-order"),
            RateHz = Positive("--rate"),
            From = Text("--from"),
            To = Text("--to"),
            KeepStamps = Flag("--keep-stamps"),
            SkipBackwards = Flag("--skip-backwards"),
            SkipDamaged = Flag("--skip-damaged"),
        };

    private RecordingOptions WithPositions(RecordingOptions options) =>
        options with
        {
            AngleToleranceDeg = Positive("--angle-tolerance"),
            RangeMps2 = Positive("--range"),
            Schedule = Text("--schedule"),
            ScheduleStartS = InstantS("--schedule-start"),
            Reverse = Flag("--reverse"),
            SecondAngleDeg = Number("--second-angle"),
            FirstAngleDeg = Text("--first-angle") switch
            {
                null => null,
                "0" => 0,
                "180" => 180,
                string other => throw new InputException($"--first-angle {other}: choose 0 or 180."),
            },
        };
}
