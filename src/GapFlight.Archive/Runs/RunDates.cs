using GapFlight.Science.Text;

namespace GapFlight.Archive.Runs;

/// <summary>Turns run time into Unix time and back. Each process has its own offset, as it last knew it.</summary>
internal sealed class RunDates(IReadOnlyList<StoredProcess> processes)
{
    /// <summary>Whether the run followed the real clock, or was given a date.</summary>
    public bool Exist { get; } = processes.Any(process => double.IsFinite(process.UtcOffsetS));

    /// <summary>The run time at which the record ends.</summary>
    public double EndS => processes is [.., var last] ? last.ToS : 0;

    /// <summary>NaN where there is no date. An outage has the dates of the process that follows it.</summary>
    public double UnixS(double timeS)
    {
        foreach (StoredProcess process in processes)
        {
            if (timeS <= process.ToS || ReferenceEquals(process, processes[^1]))
                return timeS + process.UtcOffsetS;
        }

        return double.NaN;
    }

    /// <summary>Needs <see cref="Exist"/>.</summary>
    public double TimeS(double unixS)
    {
        StoredProcess[] dated = [.. processes.Where(process => double.IsFinite(process.UtcOffsetS))];
        return unixS - dated.FirstOrDefault(process => unixS - process.UtcOffsetS <= process.ToS, dated[^1]).UtcOffsetS;
    }

    /// <summary>As a date if there is one, and otherwise in seconds. Both can be given back as an option.</summary>
    public string Text(double timeS) => Utc.Text(UnixS(timeS)) is { Length: > 0 } date ? date : $"{timeS:0.###} s";
}
