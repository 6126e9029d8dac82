using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Science.Calibration;
using GapFlight.Science.Numerics;

namespace GapFlight.Flight.Motion;

/// <summary>Where the stage was last seen, and how far its drive can have taken it since.</summary>
internal readonly record struct TrustedAngle(double AngleRad, double TravelAllowanceRad);

/// <summary>
/// Turns encoder readings into a calibrated angle within the cable's range, and refuses ones that the stage cannot have
/// reached.
/// </summary>
/// <param name="beforeJump">Given if an earlier process saw the encoder jump, and nobody has accepted that.</param>
internal sealed class AngleTracker(IEncoder encoder, FlightSettings settings, TrustedAngle? beforeJump = null)
{
    // More than a slip, less than a corrupt reading usually is.
    private const double JumpRad = 0.02;

    // The real step may be this many times the nominal one.
    private const double SpeedAllowance = 3;

    private readonly Correction correction = settings.Calibration.ToCorrection();
    private readonly double middleRad = (settings.Stage.CableMinRad + settings.Stage.CableMaxRad) / 2;

    // A stage that hops is bounded by where it was sent, and not by a speed.
    private readonly double topSpeedRadPerS = settings.Stage.Hops is null
        ? SpeedAllowance * settings.Stage.NominalSpeedRadPerS()
        : 0;
    private double travelAllowanceRad = beforeJump?.TravelAllowanceRad ?? 0;

    // Where a hop should end, until its end has been seen. The stage may be anywhere on the way there.
    private double hopEndRad = double.NaN;

    // The last reading that was refused, if the jump lasts, and how far the drive can have taken the stage since.
    private double refusedRad = double.NaN;
    private double travelSinceRefusedRad;

    // How far the first refused reading lay from the trusted angle.
    private double leapRad = double.NaN;

    private double lastReadS = double.NaN;
    private double lastChangeS;
    private bool wasDriven;

    /// <summary>The last trusted angle, or NaN before the first.</summary>
    public double AngleRad { get; private set; } = beforeJump?.AngleRad ?? double.NaN;

    /// <summary>When the latest reading was made. A slow encoder's is older than its tick.</summary>
    public double ReadingS { get; private set; }

    /// <summary>Whether the latest reading was trusted.</summary>
    public bool Fresh => Status != EncoderStatus.Error && !Jumped;

    public EncoderStatus Status { get; private set; } = EncoderStatus.Error;

    public bool Jumped { get; private set; } = beforeJump is not null;

    public bool Frozen { get; private set; }

    /// <summary>
    /// Null unless the encoder has jumped. The next process will not know the refused readings, so its allowance
    /// reaches only halfway to them.
    /// </summary>
    public TrustedAngle? BeforeJump
    {
        get
        {
            double allowanceRad = double.MaxNumber(travelAllowanceRad, Math.Abs(hopEndRad - AngleRad));
            return Jumped ? new TrustedAngle(AngleRad, double.MinNumber(allowanceRad, leapRad / 2)) : null;
        }
    }

    /// <summary>Takes the next reading on trust, wherever it is.</summary>
    public void Forget()
    {
        AngleRad = double.NaN;
        refusedRad = double.NaN;
        Jumped = false;
    }

    /// <param name="headingRad">Where the latest hop should end, for a stage that hops.</param>
    public void Read(double nowS, bool driven, double headingRad = double.NaN)
    {
        AllowForTravel(nowS, driven);
        hopEndRad = driven ? headingRad : hopEndRad;
        EncoderReading reading = encoder.Read();
        Status = reading.Status;
        if (Status == EncoderStatus.Error)
            return;

        ReadingS = reading.TimeNs is { } timeNs ? Math.Min(nowS, Nanoseconds.ToSeconds(timeNs)) : nowS;

        // The cables allow less than a turn, so one reading fixes the angle, on either side of the encoder's wrap.
        double correctedRad = correction.Centred(reading.AngleRad - correction.EncoderOffsetRad);
        double angleRad = middleRad + Angles.Wrap(correctedRad - middleRad);
        Jumped = OffCourseRad(angleRad) > JumpRad + travelAllowanceRad || GoesOnFromRefused(angleRad);
        hopEndRad = driven || Jumped ? hopEndRad : double.NaN;
        double travelSinceReadingRad = driven ? topSpeedRadPerS * (nowS - ReadingS) : 0;
        if (!Jumped && angleRad != AngleRad)
        {
            AngleRad = angleRad;
            lastChangeS = nowS;
            travelAllowanceRad = travelSinceReadingRad;
        }

        if (Jumped && double.IsNaN(refusedRad))
            leapRad = Math.Abs(angleRad - AngleRad);
        if (angleRad != refusedRad)
            travelSinceRefusedRad = travelSinceReadingRad;
        refusedRad = Jumped ? angleRad : double.NaN;

        double frozenAfterS = settings.Health.FrozenEncoderS;
        Frozen = !Jumped && frozenAfterS > 0 && nowS - lastChangeS > frozenAfterS;
    }

    /// <summary>The distance from the trusted angle, or from the way of a hop that starts there.</summary>
    private double OffCourseRad(double angleRad)
    {
        double endRad = double.IsNaN(hopEndRad) ? AngleRad : hopEndRad;
        return Math.Max(Math.Min(AngleRad, endRad) - angleRad, angleRad - Math.Max(AngleRad, endRad));
    }

    /// <summary>
    /// A jump ends only by a jump back. Otherwise a burst that is still running would bring it within the allowance.
    /// </summary>
    private bool GoesOnFromRefused(double angleRad)
    {
        double movedRad = Math.Abs(angleRad - refusedRad);
        return movedRad <= JumpRad + travelSinceRefusedRad && movedRad < Math.Abs(angleRad - AngleRad);
    }

    private void AllowForTravel(double nowS, bool driven)
    {
        bool mayHaveMoved = (driven || wasDriven) && !double.IsNaN(lastReadS);
        double travelRad = mayHaveMoved ? topSpeedRadPerS * (nowS - lastReadS) : 0;

        // No burst starts without an angle, so at most one can have run unseen.
        double oneBurstRad = settings.Stage.Hops?.LongestRad ?? (topSpeedRadPerS * settings.Stage.MaxBurstS);
        travelAllowanceRad = Math.Min(travelAllowanceRad + travelRad, oneBurstRad);
        travelSinceRefusedRad = Math.Min(travelSinceRefusedRad + travelRad, oneBurstRad);
        wasDriven = driven;
        lastReadS = nowS;
    }
}
