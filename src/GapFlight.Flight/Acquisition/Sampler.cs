using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Flight.Acquisition;

/// <summary>
/// Reads the sensors, calibrates, decimates, and masks each sample by what the stage really did during its span.
/// </summary>
internal sealed class Sampler
{
    // A sample that lacks more of its readings no longer has the kernel's response, and is lost.
    private const double LeastReadingShare = 0.8;

    // The angle hardly changes in a dwell, so a few readings of it are as good as all.
    private const double LeastAngleShare = 0.1;

    // A reading may wait in the device's buffer, and a slow converter delivers a few readings after their time.
    private const double BufferDelayS = 0.5;
    private const double ConverterDelayReadings = 3;

    // The rest waits in the device until the next tick.
    private const int MostReadingsPerTick = 384;

    private readonly Rig rig;
    private readonly FlightSettings settings;
    private readonly Correction correction;
    private readonly Decimator decimator;
    private readonly AccelerationReading[] readings = new AccelerationReading[MostReadingsPerTick];
    private readonly RecentSpans still = new();
    private readonly RecentSpans faulty = new();
    private readonly RecentSpans retried = new();
    private readonly double guardS;
    private int nextReading;
    private int readingCount;

    public Sampler(Rig rig, FlightSettings settings, double recordFromS)
    {
        this.rig = rig;
        this.settings = settings;
        correction = settings.Calibration.ToCorrection();
        guardS = Decimator.GuardS(settings.Accelerometer.SampleRateHz);
        LatencyS = BufferDelayS + (ConverterDelayReadings / rig.Accelerometer.RateHz);
        decimator = new Decimator(settings.Accelerometer.SampleRateHz, LatencyS, recordFromS);
        Watch = new AccelerometerWatch(settings.Health.StuckReadings, rig.Clock.NowS());
    }

    public AccelerometerWatch Watch { get; }

    /// <summary>How long to wait for a reading before giving it up.</summary>
    public double LatencyS { get; }

    /// <summary>Every sample centred before this time has been handed over.</summary>
    public double NextCentreS => decimator.NextCentreS;

    public double TemperatureC { get; private set; } = double.NaN;

    public double XMps2 { get; private set; } = double.NaN;

    public void MarkStill(double fromS, double toS) => still.Add(fromS, toS);

    public void MarkFaulty(double fromS, double toS) => faulty.Add(fromS, toS);

    /// <summary>Trouble with a move is a fault of the data only if the stage was taken to be still meanwhile.</summary>
    public void MarkRetry(double fromS, double toS) => (still.Touches(fromS, toS) ? faulty : retried).Add(fromS, toS);

    /// <param name="angleRad">NaN if the encoder gave none.</param>
    public void Read(double nowS, double angleRad, double angleTimeS)
    {
        TemperatureC = rig.Thermometer?.ReadC() ?? double.NaN;
        if (double.IsFinite(angleRad))
            decimator.Add(Channel.Angle, angleTimeS, angleRad);
        if (double.IsFinite(TemperatureC))
            decimator.Add(Channel.Temperature, nowS, TemperatureC);
        if (nextReading == readingCount)
        {
            readingCount = rig.Accelerometer.Read(readings);
            nextReading = 0;
        }

        Decimate();
    }

    /// <summary>Hands over the next sample, once its span has passed and its readings are in or overdue.</summary>
    public bool TryFinish(double nowS, out Sample sample)
    {
        double centreS = decimator.NextCentreS;
        if (nowS < centreS + guardS || AwaitsReadings(nowS))
        {
            sample = default;
            return false;
        }

        double y = Acceleration(Channel.Y);
        double z = Acceleration(Channel.Z);
        double angleRad = Ticked(Channel.Angle);
        SampleStatus status = StatusAt(centreS, lacksReadings: double.IsNaN(y + z + angleRad));

        // The skew mixes the axes, and their readings are not simultaneous until they are decimated.
        sample = correction.ApplyToScaled(new Sample(centreS, angleRad, y, z, status, Ticked(Channel.Temperature)));
        XMps2 = Acceleration(Channel.X);
        decimator.Advance();
        Decimate();
        return true;
    }

    private bool AwaitsReadings(double nowS) =>
        Watch.HeardUntilS < decimator.NextEndS && nowS < decimator.NextEndS + LatencyS;

    private SampleStatus StatusAt(double centreS, bool lacksReadings)
    {
        if (faulty.Touches(centreS - guardS, centreS + guardS))
            return SampleStatus.Faulty;
        if (!still.Covers(centreS - guardS, centreS + guardS))
            return retried.Touches(centreS - guardS, centreS + guardS) ? SampleStatus.Retried : SampleStatus.Masked;
        if (lacksReadings)
            return SampleStatus.Lost;
        return decimator.NextIsSaturated ? SampleStatus.Saturated : SampleStatus.Valid;
    }

    private double Acceleration(Channel channel) =>
        decimator.Value(channel, rig.Accelerometer.RateHz, LeastReadingShare);

    /// <summary>The sample of a channel that is read once a tick.</summary>
    private double Ticked(Channel channel) => decimator.Value(channel, settings.Loop.TickHz, LeastAngleShare);

    /// <summary>
    /// After a pause the readings reach further than the decimator holds, and wait here until it has caught up.
    /// </summary>
    private void Decimate()
    {
        for (; nextReading < readingCount; nextReading++)
        {
            ref AccelerationReading reading = ref readings[nextReading];
            double timeS = Nanoseconds.ToSeconds(reading.TimeNs);
            if (!decimator.HasRoomFor(timeS))
                return;
            bool saturated =
                (reading.Flags & ReadingFlags.Saturated) != 0
                || Math.Abs(reading.ValueMps2) >= settings.Accelerometer.RangeMps2;
            Watch.Add(reading, saturated);
            if (reading.Axis == Axis.X)
                decimator.Add(Channel.X, timeS, reading.ValueMps2);
            else if (reading.Axis == Axis.Y)
                decimator.Add(Channel.Y, timeS, reading.ValueMps2 / (1 + settings.Calibration.ScaleErrorY), saturated);
            else
                decimator.Add(Channel.Z, timeS, reading.ValueMps2 / (1 + settings.Calibration.ScaleErrorZ), saturated);
        }
    }
}
