using GapFlight.Analysis.Noise;
using GapFlight.Archive.Runs;
using GapFlight.Recordings;
using GapFlight.Science;

namespace GapFlight.Cli.Characterize;

/// <summary>Reads the record of a sensor at rest, and names the place of a sample that cannot be part of it.</summary>
internal static class StaticRecords
{
    public static StaticRecord Of(RunReader run, string name)
    {
        const string Advice = "Record with --set sequence.startup=standby.";
        var record = new StaticRecord(SensorAxes.Both);
        foreach (Sample sample in run.Samples())
        {
            if (record.Add(sample) is { } problem)
                throw new InputException($"{name}, at {sample.TimeS} s: {problem} {Advice}");
        }

        return record;
    }

    public static StaticRecord Of(SampleTable table, Action<string> warn)
    {
        var record = new StaticRecord(table.Axes);
        while (table.TryRead(out Sample sample))
        {
            if (record.Add(sample, table.Line) is { } problem)
                throw new InputException($"{table.Place}: {problem}");
        }

        record.OriginS = table.Time.OriginS;
        foreach (string warning in table.Warnings())
            warn(warning);
        return record;
    }
}
