using System.Text;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Flight.Hosting;
using GapFlight.Flight.Records;
using GapFlight.Science;

namespace GapFlight.Web.Live;

/// <summary>The metrics that follow Prometheus's conventions: base units, _total for counters, and labels.</summary>
internal static class Metrics
{
    public static string Of(Standing standing, Tallies tallies)
    {
        if (standing.Now is not { } now)
            return "";
        var text = new StringBuilder();
        AddState(text, standing, now);
        AddMonitors(text, now, tallies);
        AddCounters(text, now, tallies);
        AddHost(text, now.Host);
        if (standing.LastGoodPeriod is { } period)
            AddResult(text, period);
        return text.ToString();
    }

    private static void AddState(StringBuilder text, Standing standing, in Housekeeping now)
    {
        text.Add("run_time_seconds", "Run time of the latest housekeeping", now.TimeS);
        text.Add("measuring", "1 while the instrument measures", standing.IsMeasuring ? 1 : 0);
        text.Add("measuring_without_result_seconds", "Time measured since an unflagged period", standing.FruitlessS);
        text.Add("schedule_entries", "Commands that wait for their time", now.Schedule.Timetable?.Count ?? 0);
        text.Add("period_seconds", "The modulation period in force", standing.InForce.Sequence.PeriodS);
        text.Add("stage_angle_radians", "Stage angle", now.AngleRad);
        text.Add("sensor_temperature_celsius", "Sensor temperature", now.TemperatureC);
    }

    private static void AddMonitors(StringBuilder text, Housekeeping now, Tallies tallies)
    {
        text.Add(
            "monitor_tripped",
            "1 while the monitor is tripped, or is the cause of safe mode",
            "monitor",
            FaultTable.Rules.Select((rule, bit) => (Names.Of(rule.Id), (double)((now.Faults >> bit) & 1)))
        );
        text.Add(
            "monitor_masked",
            "1 while the monitor is masked",
            "monitor",
            FaultTable.Rules.Select((rule, bit) => (Names.Of(rule.Id), (double)((now.Masked >> bit) & 1)))
        );
        text.Add(
            "monitor_trips_total",
            "Trips of the monitor, as its events have told them",
            "monitor",
            FaultTable.Rules.Select(rule => (Names.Of(rule.Id), (double)tallies.Events(rule.Id)))
        );
    }

    private static void AddCounters(StringBuilder text, in Housekeeping now, Tallies tallies)
    {
        text.Add(
            "events_total",
            "Events, with those that were throttled",
            "severity",
            Enum.GetValues<Severity>().Select(severity => (Names.Of(severity), (double)tallies.Events(severity)))
        );
        text.Add(
            "periods_total",
            "Periods stored, but for those of an outage",
            "outcome",
            [("used", tallies.PeriodsUsed), ("flagged", tallies.PeriodsFlagged)]
        );
        text.Add(
            "queue_drops_total",
            "Items that a queue had no room for, or that could not be sent",
            "queue",
            [
                ("record", now.RecordDrops),
                ("archive", now.ArchiveDrops),
                ("link", now.LinkDrops),
                ("command", now.CommandDrops),
            ]
        );
        text.Add(
            "stage_steps_total",
            "Steps commanded",
            "direction",
            [("forward", now.StepsForward), ("backward", now.StepsBackward)]
        );
        text.Add("loop_overruns_total", "Ticks missed", now.Overruns);
        text.Add("accelerometer_gaps_total", "Times that accelerometer readings were lost", now.ReadingGaps);
        text.Add("link_rejected_datagrams_total", "Datagrams malformed, or from a sender not allowed", now.LinkRejects);
    }

    private static void AddHost(StringBuilder text, HostStatus host)
    {
        text.Add("restarts_total", "Processes that wrote this run before this one", host.Restarts);
        text.Add(
            "restart_cause",
            "1 for the way in which the process before this one ended",
            "cause",
            Enum.GetValues<RestartCause>().Select(cause => (Names.Of(cause), cause == host.RestartCause ? 1.0 : 0))
        );
        text.Add("disk_free_bytes", "Free space on the run's disk", host.FreeDiskBytes);
        text.Add(
            "worker_down",
            "1 while the worker is silent or failing",
            "worker",
            Enum.GetValues<WorkerId>().Select(id => (Names.Of(id), host.IsDown(id) ? 1.0 : 0))
        );
    }

    private static void AddResult(StringBuilder text, PeriodResult period)
    {
        void Both(string quantity, string help, Func<AxisResult, double> read) =>
            text.Add(
                $"{quantity}_meters_per_second_squared",
                $"{help}, in the latest unflagged period",
                "axis",
                [("y", read(period.Y)), ("z", read(period.Z))]
            );
        Both("acceleration", "Acceleration", axis => axis.MeanMps2);
        Both("acceleration_sigma", "Sigma of the acceleration", axis => axis.SigmaMps2);
        Both("bias", "Sensor bias", axis => axis.BiasMps2);
    }

    private static void Add(this StringBuilder text, string name, string help, double value) =>
        text.AddHeading(name, help).Append(null, $"gapflight_{name} {value}\n");

    private static void Add(
        this StringBuilder text,
        string name,
        string help,
        string label,
        IEnumerable<(string Label, double Value)> series
    )
    {
        text.AddHeading(name, help);
        foreach ((string Label, double Value) each in series)
            text.Append(null, $"gapflight_{name}{{{label}=\"{each.Label}\"}} {each.Value}\n");
    }

    private static StringBuilder AddHeading(this StringBuilder text, string name, string help)
    {
        string type = name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge";
        return text.Append(null, $"# HELP gapflight_{name} {help}\n# TYPE gapflight_{name} {type}\n");
    }
}
