using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;

namespace GapFlight.Web.Plots;

/// <summary>The sensor's temperature over a run, and the plot of any window of it.</summary>
internal sealed class TemperatureHistory
{
    // A sensor's temperature changes little in this time.
    private const double StretchS = 30;

    // A thermometer's noise and last bit are far smaller, and a change that moves the bias is not.
    private const double LeastSpanC = 0.2;

    // Several times what a plot shows, and few enough to look up in a fraction of a second.
    private const int MostRestored = 4000;

    private readonly StretchLog<Stretch> log = new();
    private Stretch? open;

    /// <summary>Takes evenly spaced readings from the stored housekeeping.</summary>
    public void Restore(RunReader run, LoopSettings loop)
    {
        double storedEveryS = Math.Max(loop.StoredHousekeepingS, loop.HousekeepingS);
        long rows = (long)double.MaxNumber(0, run.LastKey(RunTable.Housekeeping));
        long stride = (rows / MostRestored) + 1;
        double lastS = double.NegativeInfinity;
        for (long row = 1; row <= rows; row += stride)
        {
            double timeS = run.Number("SELECT t_s FROM housekeeping WHERE rowid = $0", row);
            if (!(timeS > lastS))
                continue;
            double temperatureC = run.Number("SELECT temperature_c FROM housekeeping WHERE rowid = $0", row);
            double halfS = stride * storedEveryS / 2;
            log.Add(new Stretch(timeS - halfS, timeS + halfS, Spread.Of(temperatureC)));
            lastS = timeS;
        }
    }

    public void Add(double timeS, double temperatureC)
    {
        var reading = new Stretch(timeS, timeS, Spread.Of(temperatureC));
        Stretch grown = open?.With(reading) ?? reading;
        open = grown;
        if (grown.EndS - grown.StartS < StretchS)
            return;
        log.Add(grown);
        open = Stretch.Empty(timeS, timeS);
    }

    public Chart Chart(ChartView view)
    {
        Stretch[] shown = log.Shown(view.Window).Points;
        Series line = Spread.Line("sensor", colour: 3, [.. shown.Select(point => point.Celsius)]);
        IEnumerable<double> timesS = shown.Select(point => (point.StartS + point.EndS) / 2);
        return view.Chart("temperature", "Temperature", "°C", timesS, [line]) with
        {
            Note = "At the sensor.",
            LeastYSpan = LeastSpanC,
        };
    }

    private readonly record struct Stretch(double StartS, double EndS, Spread Celsius) : IStretch<Stretch>
    {
        public static Stretch Empty(double startS, double endS) => new(startS, endS, Spread.None);

        public Stretch With(Stretch later) => new(StartS, later.EndS, Celsius.With(later.Celsius));
    }
}
