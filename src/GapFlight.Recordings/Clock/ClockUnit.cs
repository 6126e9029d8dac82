using System.Globalization;
using System.Text.RegularExpressions;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;

namespace GapFlight.Recordings.Clock;

/// <summary>Something that the head of a table makes implausible, with the option that settles it.</summary>
/// <param name="IsFatal">Whether it is so implausible that no result is given.</param>
internal sealed record Doubt(string Text, bool IsFatal = false);

/// <summary>Judges the unit of a clock that states none, from the size of its stamps and of their step.</summary>
internal static partial class ClockUnit
{
    // In seconds this is past the year 5000.
    public const double LargestS = 1e11;

    // Unix times of the years 2001 to 2100.
    public const double EarliestUnixS = 1e9;
    private const double LatestUnixS = 4.1e9;

    // Accelerometers are read between these rates, and most often near the middle one.
    private const double SlowestHz = 1e-3;
    private const double UsualHz = 25;
    private const double FastestHz = 1e5;

    // Day numbers of spreadsheets, and Julian dates.
    private const double EarliestDay = 2e4;
    private const double LatestDay = 3e6;

    // Whole steps from this size up are more often milliseconds than seconds, and from the second nearly always.
    private const double DoubtfulStep = 1.9;
    private const double ImplausibleStep = 900;

    private const double Tolerance = 0.01;

    private static readonly string[] Finer = ["ms", "us", "ns"];
    private static readonly double[] UsualStepsS = [0.5, 1, 2, 5, 10, 15, 30, 60];

    public static bool IsUnix(double timeS) => timeS is > EarliestUnixS and < LatestUnixS;

    /// <summary>
    /// The rate that a line such as "Update Rate: 100.0Hz" or "Sample interval: 0.01 s" states, if all of them agree.
    /// </summary>
    public static double? StatedRateHz(IEnumerable<string> preamble)
    {
        double[] ratesHz = [.. preamble.Select(RateHzIn).OfType<double>().Distinct()];
        return ratesHz is [> SlowestHz and < 1e9] ? ratesHz[0] : null;
    }

    /// <param name="stamp">A usual stamp, as written.</param>
    /// <param name="whole">Whether the stamps are whole numbers.</param>
    public static (Unit Unit, Doubt? Doubt) Judge(TableReader reader, int column, double stamp, double step, bool whole)
    {
        if (Evident(reader, column, stamp, step, whole) is { } evident)
            return (evident with { Assumed = true }, null);

        string seconds = $"if column {reader.Describe(column)} is in seconds, the samples are {step:G6} s apart.";
        if (IsInDays(stamp, step))
        {
            return (
                Units.Time.Parse("d") with
                {
                    Assumed = true,
                },
                new Doubt($"{seconds} It is taken for a count of days. Give {Setting.TimeUnit} d or s to settle that.")
            );
        }

        bool countsRows = whole && step == 1 && reader.Header is { } header && Counter().IsMatch(header[column]);
        if (countsRows)
        {
            var doubt = new Doubt($"{seconds} If it only counts them, give {Setting.RateHz} in its place.");
            return (Units.Time.Assumed, doubt);
        }

        bool isUnixSeconds = stamp is > EarliestUnixS and < LatestUnixS && step < ImplausibleStep;
        bool isQuarterMinutes = step < 3600 && Math.Abs(Math.IEEERemainder(step, 15)) < Tolerance;
        bool isMinutes = step <= CalendarText.DayS && Math.Abs(Math.IEEERemainder(step, 60)) < Tolerance;
        bool tooLong = step >= ImplausibleStep || (step >= DoubtfulStep && (whole || step > 60) && !isQuarterMinutes);
        if (Math.Abs(stamp) > LargestS || (tooLong && !isUnixSeconds))
        {
            bool fatal = Math.Abs(stamp) > LargestS || (step >= ImplausibleStep && !isMinutes);
            return (Units.Time.Assumed, new Doubt($"{seconds} {Advice(step)}", fatal));
        }

        Doubt? tooShort = step * FastestHz < 1 ? new Doubt($"{seconds} Give its unit with {Setting.TimeUnit}.") : null;
        return (Units.Time.Assumed, tooShort);
    }

    private static double? RateHzIn(string line)
    {
        static double Number(Group group) => double.Parse(group.Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (Rate().Match(line) is { Success: true } rate)
            return Number(rate.Groups["rate"]) * (rate.Groups["kilo"].Success ? 1000 : 1);
        if (Interval().Match(line) is { Success: true } interval)
            return (interval.Groups["milli"].Success ? 1000 : 1) / Number(interval.Groups["interval"]);
        return null;
    }

    /// <summary>What a line such as "tscale,0.002" gives for one count, or else zero.</summary>
    private static double TickSIn(string line)
    {
        if (Tick().Match(line) is not { Success: true } tick)
            return 0;
        double unitS = tick.Groups["unit"].Success ? Units.Time.Parse(tick.Groups["unit"].Value).Size : 1;
        return unitS * double.Parse(tick.Groups["size"].Value, CultureInfo.InvariantCulture);
    }

    private static Unit? Evident(TableReader reader, int column, double stamp, double step, bool whole)
    {
        if (whole && reader.Preamble.Select(TickSIn).FirstOrDefault(sizeS => sizeS > 0) is > 0 and var tickS)
            return new Unit(tickS, $"ticks of {tickS * 1000:G6} ms, as stated above the rows");

        // A counter ticks in a power of ten of seconds, which a stated rate picks out.
        if (whole && StatedRateHz(reader.Preamble) is { } rateHz)
        {
            double exponent = -Math.Log10(rateHz * step);
            double size = Math.Pow(10, Math.Round(exponent));
            bool isRowNumber = Math.Abs(step - 1) < Tolerance;
            if (Math.Abs(exponent - Math.Round(exponent)) < Tolerance && size is < 1 and >= 1e-9 && !isRowNumber)
                return new Unit(size, $"ticks of {size * 1000:G3} ms, to fit the stated {rateHz} Hz");
        }

        // Xsens gives this name to its counter of tenths of a millisecond.
        if (reader.Header is { } header && ColumnName.Stem(header[column]) == "sampletimefine")
            return new Unit(1e-4, "ticks of 0.1 ms");
        return Finer
            .Select(Units.Time.Parse)
            .FirstOrDefault(unit =>
                stamp * unit.Size is > EarliestUnixS and < LatestUnixS && IsUsual(step * unit.Size)
            );
    }

    private static bool IsUsual(double stepS) => 1 / stepS is > SlowestHz and < FastestHz;

    private static bool IsInDays(double stamp, double step)
    {
        double stepS = step * CalendarText.DayS;
        bool isRound = UsualStepsS.Any(usualS => Math.Abs((stepS / usualS) - 1) < Tolerance);
        return stamp is > EarliestDay and < LatestDay && (isRound || step * FastestHz < 1);
    }

    /// <summary>The likeliest unit comes first.</summary>
    private static string Advice(double step)
    {
        IEnumerable<string> choices = Finer
            .Select(name => (Name: name, RateHz: 1 / (step * Units.Time.Parse(name).Size)))
            .Where(choice => IsUsual(1 / choice.RateHz))
            .OrderBy(choice => Math.Abs(Math.Log(choice.RateHz / UsualHz)))
            .Select(choice => $"{Setting.TimeUnit} {choice.Name} for {choice.RateHz:0.####} Hz, ");
        return $"Give {string.Concat(choices)}another tick such as 0.1ms, or s if that is so.";
    }

    [GeneratedRegex(
        @"(?i)(^\W*rate|(sampl\w*|update|data|output)[ _]?(rate|freq\w*)|\bodr|\bfs)\W{0,4}"
            + @"(hz\W{1,4}(?<rate>[0-9]+(\.[0-9]+)?)\W*$|(?<rate>[0-9]+(\.[0-9]+)?)\W{0,2}(?<kilo>k)?hz)"
    )]
    private static partial Regex Rate();

    // An interval needs its unit, except under LabVIEW's name, which implies seconds.
    [GeneratedRegex(
        @"(?i)^delta_x\t(?<interval>[0-9]+[.,][0-9]+(e[-+][0-9]+)?)(\t|$)"
            + @"|^delta_x,(?<interval>[0-9]+\.[0-9]+(e[-+][0-9]+)?)(,|$)"
            + @"|sampl\w*[ _]?(interval|period)\W{1,4}(?<interval>(?<![.,])[0-9]+(\.[0-9]+)?) ?(?<milli>m)?s(ec\w*)?\b"
    )]
    private static partial Regex Interval();

    [GeneratedRegex(
        @"^\W*(?i:(t|time|timestamp)[ _]?(scale|base|tick)|tick([ _]?(length|period|size))?)(_s)?[\s,;:=]+"
            + @"(?<size>[0-9]*\.?[0-9]+([eE][-+]?[0-9]{1,2})?) ?(?<unit>[mun]?s)?[\s,;]*$"
    )]
    private static partial Regex Tick();

    [GeneratedRegex(@"(?i)sample(?!.?time)|index|count|record|packet|frame|seq")]
    private static partial Regex Counter();
}
