using GapFlight.Flight.Records;
using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Hal.Sim.Model;
using GapFlight.Science;

namespace GapFlight.Host.Rigs;

/// <summary>The signal and the bias over a period's kept samples, and the signal over the whole period.</summary>
internal readonly record struct PeriodTruth(
    long Index,
    double YMps2,
    double ZMps2,
    double BiasYMps2,
    double BiasZMps2,
    double WholeYMps2,
    double WholeZMps2
)
{
    /// <summary>What a period's mean is judged against.</summary>
    public double this[int axis] => axis == 0 ? WholeYMps2 : WholeZMps2;
}

/// <summary>
/// Notes what was really true at each sample, as the records pass on the control thread.
/// A period's truth is the mean over the kept samples, or over all of them. It is moved along its own slope to the
/// period's centre, which changes nothing when they lie evenly about it.
/// </summary>
internal sealed class TruthRecorder(RigModel model, CalibrationSettings calibration, PeriodGrid grid) : IRecordSink
{
    /// <summary>More periods than can wait between here and the disk.</summary>
    public const int KeptPeriods = 4096;

    private readonly Lock gate = new();
    private readonly Sums[] periods = new Sums[KeptPeriods];
    private IRecordSink? next;

    /// <summary>Returns where to post the records, which then go on to <paramref name="sink"/>.</summary>
    public IRecordSink Before(IRecordSink sink)
    {
        next = sink;
        return this;
    }

    public void Post(in FlightRecord record)
    {
        if (record.Kind == RecordKind.Grid)
            grid = record.Grid;
        else if (record.Kind == RecordKind.Sample)
            Note(record.Sample.TimeS, kept: record.Sample.Status == SampleStatus.Valid);
        next?.Post(record);
    }

    /// <summary>Whether the bearing adds a constant to the signal, which no residual shows.</summary>
    public bool HasFalseSignal =>
        model.Signal.XMps2 != 0
        && model.Settings.Stage is not { WobbleRad: 0, RotorHysteresisRad: 0, BaseHysteresisRad: 0 };

    public PeriodTruth Of(long index)
    {
        lock (gate)
        {
            Sums sums = periods[index % periods.Length];
            sums = sums.Index == index ? sums : default;
            return new PeriodTruth(
                index,
                sums.Kept.AtCentre(sums.Y),
                sums.Kept.AtCentre(sums.Z),
                sums.Kept.AtCentre(sums.BiasY),
                sums.Kept.AtCentre(sums.BiasZ),
                sums.All.AtCentre(sums.WholeY),
                sums.All.AtCentre(sums.WholeZ)
            );
        }
    }

    private void Note(double timeS, bool kept)
    {
        long index = grid.IndexAt(timeS);
        double offsetS = timeS - grid.StartOf(index) - (grid.PeriodS / 2);
        (double y, double z) = model.Signal.At(timeS);
        lock (gate)
        {
            ref Sums sums = ref periods[index % periods.Length];
            if (sums.Index != index)
                sums = new Sums { Index = index };
            sums.All.Add(offsetS);
            sums.WholeY.Add(y, offsetS);
            sums.WholeZ.Add(z, offsetS);
            if (!kept)
                return;
            sums.Kept.Add(offsetS);
            sums.Y.Add(y, offsetS);
            sums.Z.Add(z, offsetS);

            // Calibration scales and turns the bias along with the reading, and takes the quadratic term out of it.
            double biasY = model.Sensor.BiasMps2(Axis.Y, timeS) - (calibration.QuadraticYPerMps2 * y * y);
            double biasZ = model.Sensor.BiasMps2(Axis.Z, timeS) - (calibration.QuadraticZPerMps2 * z * z);
            biasY /= 1 + calibration.ScaleErrorY;
            biasZ /= 1 + calibration.ScaleErrorZ;
            sums.BiasY.Add(biasY, offsetS);
            sums.BiasZ.Add((biasZ - (Math.Sin(calibration.SkewRad) * biasY)) / Math.Cos(calibration.SkewRad), offsetS);
        }
    }

    private struct Moments
    {
        public double Sum;
        public double TimesOffset;

        public void Add(double value, double offsetS)
        {
            Sum += value;
            TimesOffset += value * offsetS;
        }
    }

    private struct Times
    {
        private int count;
        private Moments offsets;

        public void Add(double offsetS)
        {
            count++;
            offsets.Add(offsetS, offsetS);
        }

        /// <summary>Where the least-squares line through the values crosses the period's centre.</summary>
        public readonly double AtCentre(Moments of) =>
            count < 2
                ? double.NaN
                : ((offsets.TimesOffset * of.Sum) - (offsets.Sum * of.TimesOffset))
                    / ((count * offsets.TimesOffset) - (offsets.Sum * offsets.Sum));
    }

    private struct Sums
    {
        public long Index;
        public Times Kept;
        public Moments Y;
        public Moments Z;
        public Moments BiasY;
        public Moments BiasZ;
        public Times All;
        public Moments WholeY;
        public Moments WholeZ;
    }
}
