using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Host.Profiles;
using GapFlight.Science;
using GapFlight.Science.Calibration;
using GapFlight.Science.Numerics;

namespace GapFlight.Host.Rigs;

/// <summary>
/// The simulator's sensor, turned by the rig's own encoder, so that a stage can be tried before a sensor is wired.
/// </summary>
internal sealed class SimulatedSensor : IAccelerometer, IThermometer, IFollowsEncoder
{
    public const string Name = "sim";

    private readonly Profile profile;
    private readonly Correction correction;
    private readonly RigModel model;
    private readonly Rig simulated;

    private SimulatedSensor(Profile profile, IClock clock)
    {
        this.profile = profile;
        correction = profile.Flight.Calibration.ToCorrection();
        model = new RigModel(SimSetup.Of(profile, null), clock);
        simulated = SimRig.On(model);
    }

    /// <summary>On a Linux rig it defaults to about an ADXL355, on an axis that leans by 0.1 mrad.</summary>
    public static SimSettings Defaults { get; } =
        new()
        {
            Signal = new()
            {
                XMps2 = 9.81,
                YMps2 = 1e-3,
                ZMps2 = -4e-4,
            },
            Accelerometer = new()
            {
                RateHz = 62.5,
                BiasYMps2 = 0.05,
                BiasZMps2 = -0.03,
                QuadraticPerMps2 = 0,
                ShakeMps2 = 0.05,
            },
        };

    /// <summary>Its noise on a Linux rig whose profile gives none.</summary>
    public static NoiseSettings DefaultNoise { get; } = NoiseSettings.From(new NoiseModel(2.2e-4, SpectrumSides.One));

    public double RateHz => simulated.Accelerometer.RateHz;

    public string? Problem => simulated.Accelerometer.Problem;

    /// <summary>It has no section of its own, and reads the profile only as it is opened.</summary>
    public static ConfiguredDevice Of(Profile profile) =>
        new(
            Driver.Of<object, SimulatedSensor>(
                Name,
                "SIMULATED, and turned by the encoder's angle. It measures nothing.",
                (_, context) => new SimulatedSensor(profile, context.Clock)
            ),
            new object()
        );

    public void Reset() => simulated.Accelerometer.Reset();

    public int Read(Span<AccelerationReading> readings) => simulated.Accelerometer.Read(readings);

    public double ReadC() => simulated.Thermometer!.ReadC();

    public IEncoder Follow(IEncoder encoder) => new FollowedEncoder(this, encoder);

    private void Turn(double readRad)
    {
        double centredRad = correction.Centred(readRad - correction.EncoderOffsetRad);
        double angleRad = model.Stage.AngleRad + Angles.Wrap(centredRad - model.Stage.AngleRad);
        model.Stage.PutAt(angleRad, model.NowS, profile.Flight.Health.SlipRad);
    }

    private sealed class FollowedEncoder(SimulatedSensor sensor, IEncoder encoder) : IEncoder
    {
        public string? Problem => encoder.Problem;

        public void Reset() => encoder.Reset();

        public EncoderReading Read()
        {
            EncoderReading reading = encoder.Read();
            if (reading.Status != EncoderStatus.Error)
                sensor.Turn(reading.AngleRad);
            return reading;
        }
    }
}
