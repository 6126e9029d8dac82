using GapFlight.Flight.Settings;
using GapFlight.Hal;
using GapFlight.Science.Numerics;

namespace GapFlight.Flight.Motion;

/// <summary>
/// Turns encoder readings into a calibrated angle within the cable's range, and refuses ones that the stage cannot have reached.
/// </summary>
internal sealed class AngleTracker(IEncoder encoder, FlightSettings settings)
{
    // More than a slip, less than a corrupt reading usually is.
    private const double JumpRad = 0.02;
    private const double SpeedAllowance = 3;

    private readonly double middleRad = (settings.Stage.CableMinRad + settings.Stage.CableMaxRad) / 2;
    private double travelAllowanceRad,
        lastReadS = double.NaN,
        lastChangeS;
    private bool wasDriven;

    /// <summary>The last trusted angle, or NaN before the first.</summary>
    public double AngleRad { get; private set; } = double.NaN;

    /// <summary>Whether the latest reading was trusted.</summary>
    public bool Fresh => Status != EncoderStatus.Error && !Jumped;

    public EncoderStatus Status { get; private set; } = EncoderStatus.Error;

    public bool Jumped { get; private set; }

    public bool Frozen { get; private set; }

    /// <summary>Takes the next reading on trust, wherever it is.</summary>
    public void Forget() => (AngleRad, Jumped) = (double.NaN, false);

    public void Read(double nowS, bool driven)
    {
        if (driven || wasDriven)
            travelAllowanceRad += SpeedAllowance * settings.Stage.NominalSpeedRadPerS() * (double.IsNaN(lastReadS) ? 0 : nowS - lastReadS);

        // No burst starts without an angle, so at most one can have run unseen.
        travelAllowanceRad = Math.Min(travelAllowanceRad, SpeedAllowance * settings.Stage.NominalSpeedRadPerS() * settings.Stage.MaxBurstS);
        (wasDriven, lastReadS) = (driven, nowS);

        EncoderReading reading = encoder.Read();
        Status = reading.Status;
        if (Status == EncoderStatus.Error)
            return;

        // The cables allow less than a turn, so one reading fixes the angle, on either side of the encoder's wrap.
        double angleRad = middleRad + Angles.Wrap(reading.AngleRad - settings.Calibration.EncoderOffsetRad - middleRad);
        Jumped = Math.Abs(angleRad - AngleRad) > JumpRad + travelAllowanceRad;
        if (!Jumped && angleRad != AngleRad)
            (AngleRad, lastChangeS, travelAllowanceRad) = (angleRad, nowS, 0);
        Frozen = !Jumped && settings.Health.FrozenEncoderS > 0 && nowS - lastChangeS > settings.Health.FrozenEncoderS;
    }
}
