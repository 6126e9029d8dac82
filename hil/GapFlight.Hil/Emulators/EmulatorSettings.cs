using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using GapFlight.Hal;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// Faults of buses and chips, most of them from public bug reports. Those of the physics are in the simulator.
/// </summary>
internal enum ChipFault
{
    None,
    SpiNotEnabled,
    SpiNoPermission,
    SpiIoErrors,
    ChipSelectDropsEachByte,
    LibgpiodMissing,
    OnlyLibgpiod2,
    GpioChipRenumbered,
    GpioLinesBusy,
    AccelerometerBusLow,
    AccelerometerBusHigh,
    AccelerometerWrongChip,
    AdcSlow,
    AdcBitErrors,
    AdcReferenceLow,
    FifoSlips,
    TrimLoadsWrongly,
    EncoderBusLow,
    EncoderBusHigh,
    EncoderNoise,
    EncoderDirty,
    PortSilent,
    PortThrows,
    RepliesLost,
    RepliesLate,
    RepliesGarbled,
    DriveIgnoresStop,
    DriveDropsToLocal,
    ProbeOpen,
    AccelerometerOffLow,
    AccelerometerOffHigh,
    AdcInputGrounded,
    RepliesBehind,
    RepliesFarBehind,
    IioNoPermission,
    IioBusy,
    IioHighPass,
    IioWrongClock,
    RepliesSplit,
    ControllerRestarts,
    AmcWithoutPro,
    AmcOldFirmware,
    AmcSwitchedOff,
    AmcEndOfTravel,
    AmcShortCircuit,
    ControllerTooHot,
    MovesTimeOut,
}

internal sealed record EmulatorSettings
{
    [Range(-0.5, 0.5), Description("How much faster than nominal the accelerometer chip's own clock runs.")]
    [ChangesSamples(false)]
    public double ClockError { get; init; } = -0.012;

    [Description("Whether an IIO driver stamps its scans from that clock, as some do, and not from the kernel's.")]
    [ChangesSamples(false)]
    public bool StampsFollowChip { get; init; }

    [Range(0.0, 3.0), Description("What any move of an Elliptec takes, beside its travel at 8.5 rad/s.")]
    [ChangesSamples(false)]
    public double MoveS { get; init; } = 0.2;

    [Range(-100.0, 100.0), Description("How far short an Elliptec lands, on average.")]
    [ChangesSamples(false)]
    public double ShortCounts { get; init; } = 3;

    [Range(0.0, 100.0), Description("The rms scatter of its landings. An ELL14's rated repeatability is 20.")]
    [ChangesSamples(false)]
    public double ScatterCounts { get; init; } = 1;

    [Range(0.0, 100.0), Description("The longest move that it answers without moving.")]
    [ChangesSamples(false)]
    public double DeadBandCounts { get; init; } = 4;

    [Range(0.0, 1.0), Description("The share of its moves that it gives up on the way, with a mechanical time-out.")]
    [ChangesSamples(false)]
    public double TimeoutShare { get; init; } = 1e-3;

    [Description("A fault of a bus or chip to inject.")]
    [ChangesSamples(false)]
    public ChipFault Fault { get; init; }

    [Range(-1e3, 1e9), Description("When it begins. The default is before power-on.")]
    [ChangesSamples(false)]
    public double StartS { get; init; } = -1000;

    [Range(0.0, 1e9), Description("How long it lasts.")]
    [ChangesSamples(false)]
    public double DurationS { get; init; } = 1e9;
}
