using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Recordings.Positions;

/// <summary>Gives a table's samples their angles: from its own column, from a schedule, or from its signal.</summary>
internal sealed class AngleSource
{
    private readonly SampleTable table;
    private readonly FlipSchedule? schedule;
    private readonly bool reverse;
    private readonly Correction? correction;
    private readonly SignalSteps? steps;
    private readonly Queue<Sample> first = new();

    public AngleSource(SampleTable table, PositionOptions options, Action<string> inform)
    {
        this.table = table;
        schedule = options.Schedule;
        reverse = options.Reverse;
        correction = options.Correction;
        RefuseIdleOptions(options);
        if (schedule is not null)
        {
            ScheduleStartS = options.ScheduleStartS is { } givenS ? table.Time.FromOrigin(givenS) : RecordStartS();
            inform(
                $"The positions follow {Setting.Schedule}, "
                    + $"which starts at {ScheduleStartS + table.Time.OriginS:0.######} s "
                    + $"and repeats every {schedule.CycleS} s."
            );
        }
        else if (!table.HasAngle)
        {
            steps = new SignalSteps(table, options);
            inform(
                "There is no angle column, so the flips are taken from the signal's steps of "
                    + $"{steps.StepMps2:G3} m/s²{(options.SecondAngleRad is null ? ", as half turns" : "")}."
            );
        }
    }

    public double ScheduleStartS { get; }

    /// <summary>As <see cref="SampleTable.ReadPlain"/>.</summary>
    public int ReadPlain(Span<Sample> samples, Span<long> lines)
    {
        if (steps is not null || first.Count > 0)
            return 0;
        int count = table.ReadPlain(samples, lines);
        bool changesSamples = schedule is not null || reverse || correction is not null;
        for (int i = 0; changesSamples && i < count; i++)
            samples[i] = Corrected(Placed(samples[i]));
        return count;
    }

    public bool TryRead(out Sample sample)
    {
        bool read = TryReadRaw(out sample);
        if (read)
            sample = Corrected(sample);
        return read;
    }

    public IEnumerable<string> Warnings() => steps?.Warnings() ?? [];

    private bool TryReadRaw(out Sample sample)
    {
        if (steps is not null)
            return steps.TryRead(out sample);
        if (!first.TryDequeue(out sample) && !table.TryRead(out sample))
            return false;
        sample = Placed(sample);
        return true;
    }

    private Sample Placed(Sample sample)
    {
        if (schedule is not null)
            sample = schedule.Place(sample, ScheduleStartS);
        return reverse ? sample with { AngleRad = -sample.AngleRad } : sample;
    }

    private Sample Corrected(in Sample sample) => correction is null ? sample : correction.Apply(sample);

    private void RefuseIdleOptions(PositionOptions options)
    {
        string? ofSteps = options.StartsFlipped is null ? null : Setting.FirstAngleDeg;
        ofSteps ??= options.SecondAngleRad is null ? null : Setting.SecondAngleDeg;
        if (table.HasAngle && (schedule is null ? ofSteps : Setting.Schedule) is { } option)
        {
            throw new InputException(
                $"{table.Name}: it has an angle column. To use {option}, add {Setting.Angle} none."
            );
        }

        if (schedule is null && options.ScheduleStartS is not null)
        {
            throw new InputException(
                $"{Setting.ScheduleStartS} says when a schedule starts, so it needs {Setting.Schedule}."
            );
        }

        if (schedule is not null && ofSteps is not null)
        {
            throw new InputException(
                $"{ofSteps} is for flips taken from the signal. {Setting.Schedule} states its angles."
            );
        }

        if (reverse && schedule is null && !table.HasAngle)
        {
            throw new InputException(
                $"{Setting.Reverse} does nothing to half turns. For the other sign, give {Setting.FirstAngleDeg} 180."
            );
        }
    }

    private double RecordStartS()
    {
        while (first.Count < 2 && table.TryRead(out Sample sample))
            first.Enqueue(sample);
        return first.ToArray() is [var one, var two] ? one.TimeS - ((two.TimeS - one.TimeS) / 2) : 0;
    }
}
