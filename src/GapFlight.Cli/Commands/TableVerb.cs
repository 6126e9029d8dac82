using GapFlight.Archive.Tables;

namespace GapFlight.Cli.Commands;

/// <summary>A verb that reads a table of samples.</summary>
internal abstract class TableVerb(string name, string description) : Verb(name, description)
{
    protected string Input => Text("INPUT")!;

    protected void AddTableOptions()
    {
        AddArgument("INPUT", "A table, - for standard input, or a run folder.");
        AddOption("--time", "COLUMN", "The time column, by name or by number from 1. Default: t_s.");
        AddOption("--angle", "COLUMN", "The angle column. Default: theta_rad.");
        AddOption("--y", "COLUMN", "The sensor's y axis. Default: m_y.");
        AddOption("--z", "COLUMN", "The sensor's z axis, or none. Default: m_z.");
        AddOption("--valid", "COLUMN", "The column that is 1 in a dwell, or none. Default: valid.");
        AddOption("--temperature", "COLUMN", "The temperature column. Default: temperature_c.");
        AddOption("--time-unit", "s|ms|us|ns|min|h|d", "Default: what ends the column's name, or else s.");
        AddOption("--angle-unit", "rad|mrad|deg|turns", "Default: what ends the column's name, or else rad.");
        AddOption("--unit", "UNIT", "m/s2, mm/s2, um/s2, nm/s2, g, mg, ug, Gal, mGal or uGal. Default: what ends the name, or else m/s2.");
        AddFlag("--skip-backwards", "Drop rows at which time does not advance.");
    }

    protected SampleColumns Columns() =>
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
            SkipBackwards = Flag("--skip-backwards"),
        };
}
