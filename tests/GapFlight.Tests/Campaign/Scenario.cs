using GapFlight.Flight.Commands;
using GapFlight.Flight.Hosting;
using GapFlight.Hal.Sim;
using GapFlight.Hil.Emulators;

namespace GapFlight.Tests.Campaign;

internal enum HostFault
{
    Pause,
    Overruns,
    DiskSlow,
    DiskFull,
    DiskFailing,
    WallClockStep,

    /// <summary>
    /// This and the next end the process. Their size is a step of the wall clock before the next one starts.
    /// </summary>
    Kill,
    CleanEnd,

    /// <summary>The size of this and the next is the worker's number.</summary>
    WorkerHangs,
    WorkerThrows,
    LogBroken,
}

/// <param name="Kind">A <see cref="RigFault"/>, <see cref="ChipFault"/> or <see cref="HostFault"/>.</param>
internal sealed record Mishap(Enum Kind, double StartS, double DurationS, double Size = 0)
{
    public double EndS => StartS + DurationS;

    public bool IsRestart => Kind is HostFault.Kill or HostFault.CleanEnd;

    public WorkerId? Worker => Kind is HostFault.WorkerHangs or HostFault.WorkerThrows ? (WorkerId)Size : null;

    /// <summary>While one of these lasts, nothing that flight code does can stop a burst.</summary>
    public bool BlocksStop =>
        Worker == WorkerId.Control
        || Kind
            is RigFault.DriveSilent
                or ChipFault.PortSilent
                or ChipFault.PortThrows
                or ChipFault.DriveIgnoresStop
                or ChipFault.DriveDropsToLocal
                or HostFault.Pause
                or HostFault.Kill
                or HostFault.CleanEnd;

    public bool HidesMotion =>
        Kind
            is RigFault.EncoderFrozen
                or RigFault.EncoderJump
                or RigFault.EncoderError
                or ChipFault.EncoderBusHigh
                or ChipFault.EncoderBusLow
                or ChipFault.SpiIoErrors;
}

/// <summary>A rig, its faults and its operator's commands, all from one seed.</summary>
internal sealed record Scenario(
    string Profile,
    IReadOnlyList<Mishap> Mishaps,
    IReadOnlyList<(double TimeS, Command Command)> Commands
)
{
    public const double TroubleEndsS = 700;

    // A quick stage and short periods, so that a scenario holds many flips.
    public const string QuickStage =
        " sequence.period_s=150 sequence.masking_s=72 stage.nominal_step_rad=160e-6 "
        + "stage.step_rate_hz=2000 stage.approach_s=1.5 "
        + "stage.settle_s=3 sim.stage.step_rad=200e-6 stage.max_burst_s=1";

    private const string Elliptec =
        "elliptec devices.encoder=elliptec elliptec.step_rad=200e-6 stage.tolerance_rad=4e-4 "
        + "health.frozen_encoder_s=0 health.slip_rad=1e-4";
    private const string AmcLoop = "amc devices.encoder=amc emulator.fault=amc_without_pro amc.step_rad=180e-6";

    private static readonly string[] Drives =
    [
        "agilis",
        "step_dir stage.tolerance_rad=2e-4",
        Elliptec,
        "amc devices.encoder=amc",
        AmcLoop,
    ];

    private static readonly string[] DigitalSensors =
    [
        "devices.accelerometer=adxl355 devices.thermometer=adxl355 adxl355.rate_hz=31.25",
        "devices.accelerometer=iio iio.rate_hz=31.25 iio.delay_samples=1.51",
    ];

    private static readonly ChipFault[] Transients =
    [
        ChipFault.SpiIoErrors,
        ChipFault.AccelerometerBusLow,
        ChipFault.AccelerometerBusHigh,
        ChipFault.AdcSlow,
        ChipFault.AdcBitErrors,
        ChipFault.AdcReferenceLow,
        ChipFault.FifoSlips,
        ChipFault.TrimLoadsWrongly,
        ChipFault.EncoderBusLow,
        ChipFault.EncoderBusHigh,
        ChipFault.EncoderNoise,
        ChipFault.EncoderDirty,
        ChipFault.PortSilent,
        ChipFault.PortThrows,
        ChipFault.RepliesLost,
        ChipFault.RepliesLate,
        ChipFault.RepliesGarbled,
        ChipFault.RepliesBehind,
        ChipFault.IioWrongClock,
        ChipFault.RepliesSplit,
        ChipFault.DriveIgnoresStop,
        ChipFault.DriveDropsToLocal,
        ChipFault.AccelerometerOffLow,
        ChipFault.AccelerometerOffHigh,
    ];

    public SenderKind Sender { get; init; }

    /// <summary>Null for a link that neither delays nor copies.</summary>
    public int? LinkSeed { get; init; }

    public double LatchWriteS { get; init; }

    /// <summary>Whether the commands go into the schedule beforehand, and not over the link at their times.</summary>
    public bool IsPlanned { get; init; }

    public static Scenario Of(int seed)
    {
        var random = new Random(seed);
        bool emulated = random.Next(4) == 0;
        (string rig, double noiseMps2) = emulated ? EmulatedRig(random) : ("paper", 1e-10);
        string profile =
            $"{rig}{QuickStage} rig.seed={seed} sequence.mask={(random.Next(2) == 0 ? "planned" : "motion")} "
            + $"demodulation.method={(random.Next(5) == 0 ? "gls" : "ls")}"
            + (
                random.Next(3) == 0
                    ? $" sim.stage.initial_angle_rad={random.Between(-0.3, 3.4)} sim.stage.initially_locked=false"
                    : ""
            );

        List<Mishap> mishaps = [];
        for (int count = random.Next(1, 7); mishaps.Count < count;)
        {
            Mishap next = Pick(random, emulated, noiseMps2);
            if (
                !IsFatalAlone(next, rig)
                && !mishaps.Any(other => IsBeyondHelp(next, other, rig) || IsBeyondHelp(other, next, rig))
            )
            {
                mishaps.Add(next);
            }
        }

        (double TimeS, Command Command)[] commands =
        [
            .. Enumerable
                .Range(0, random.Next(2) * random.Next(25))
                .Select(_ => (TimeS: random.Between(-3, TroubleEndsS), AnyCommand(random)))
                .OrderBy(entry => entry.TimeS),
        ];
        double[] momentsS = [.. mishaps.Select(mishap => mishap.StartS), .. commands.Select(entry => entry.TimeS)];
        for (int restarts = random.Next(2) * random.Next(1, 6); restarts > 0; restarts--)
        {
            Mishap next = PickRestart(random, momentsS);
            if (!mishaps.Any(other => IsBeyondHelp(other, next, rig)))
                mishaps.Add(next);
        }

        if (seed % 4 == 0)
            AddWorkerFault(new Random(-seed ^ 0x5555), mishaps);
        return new Scenario(profile, mishaps, commands)
        {
            Sender = (SenderKind)(random.Next(5) / 2),
            LinkSeed = random.Next(4) == 0 ? null : seed,
            IsPlanned = seed % 8 is 1 or 7,
            LatchWriteS = random.Next(2) * random.Between(0, 1),
        };
    }

    public List<Datagram> Datagrams() =>
        PoorLink.Carry(Commands, Sender, !IsPlanned && LinkSeed is { } seed ? new Random(seed) : null);

    public static StorageState DiskOf(Mishap mishap) =>
        mishap.Kind switch
        {
            HostFault.DiskSlow => StorageState.Slow,
            HostFault.DiskFull => StorageState.Full,
            HostFault.DiskFailing => StorageState.Failing,
            _ => StorageState.Working,
        };

    public override string ToString() =>
        string.Join(
            "\n  ",
            [
                Profile,
                .. Mishaps
                    .OrderBy(mishap => mishap.StartS)
                    .Select(m => $"{m.StartS:F2} s to {m.EndS:F2} s: {m.Kind} {m.Size:G3}"),
                $"{(IsPlanned ? "A plan" : $"A sender that {Sender}")}, and latches within {LatchWriteS:F2} s",
                .. Datagrams()
                    .Select(datagram => $"{datagram.ArrivesS:F2} s: no. {datagram.Number}, {datagram.Command.Text}"),
            ]
        );

    /// <summary>
    /// A drive that runs away while it cannot be stopped, or while the encoder hides it, is a double fault that no
    /// software survives.
    /// </summary>
    private static bool IsBeyondHelp(Mishap first, Mishap second, string rig)
    {
        // A controller's own loop runs away too, if it is misled.
        bool misleadsLoop = first.Kind is RigFault.StageReversed or RigFault.EncoderFrozen or RigFault.EncoderJump;
        bool runsAway = first.Kind is RigFault.StageRunaway;
        bool isUnchecked = runsAway
            ? second.BlocksStop || second.HidesMotion
            : misleadsLoop && second.BlocksStop && rig.Contains(AmcLoop, StringComparison.Ordinal);
        return isUnchecked && second.StartS < first.EndS + 5 && first.StartS < second.EndS + 5;
    }

    /// <summary>Nothing stops an Elliptec's own loop, so a fault that misleads it needs no second one.</summary>
    private static bool IsFatalAlone(Mishap mishap, string rig) =>
        mishap.Kind is RigFault.StageReversed or RigFault.EncoderFrozen
        && rig.Contains(Elliptec, StringComparison.Ordinal);

    private static (string Rig, double NoiseMps2) EmulatedRig(Random random)
    {
        bool digital = random.Next(2) == 0;
        string drive = Drives[random.Next(Drives.Length)];

        // These quick patterns do not wait out the bench's creep, and their noise model is of the sensor alone.
        const string QuietRoom =
            "sim.disturbance.floor_mps2=0 sim.disturbance.microseism_mps2=0 sim.disturbance.creep_mps2=0 "
            + "sim.disturbance.bias_cycle_mps2=0 sim.disturbance.footsteps_per_hour=0";
        return (
            $"{Rigs.Emulated} {QuietRoom} devices.drive={drive} noise.sides=one "
                + (
                    digital
                        ? DigitalSensors[random.Next(DigitalSensors.Length)] + " noise.density_mps2_per_rthz=2.21e-4"
                        : "noise.density_mps2_per_rthz=1e-5 noise.flicker_corner_hz=0.01"
                ),
            digital ? 2e-4 : 1e-5
        );
    }

    private static Mishap Pick(Random random, bool emulated, double noiseMps2)
    {
        Enum kind =
            random.Next(6) == 0 ? (HostFault)random.Next(6)
            : emulated && random.Next(2) == 0 ? Transients[random.Next(Transients.Length)]
            : (RigFault)random.Next(1, Enum.GetValues<RigFault>().Length);
        double durationS = Math.Pow(10, random.Between(-1.3, 2.1));
        double size =
            (random.Next(2) == 0 ? 1 : -1)
            * kind switch
            {
                RigFault.StageSlip => Math.Pow(10, random.Between(-5, -1.8)),

                // A smaller jump cannot be told from real motion.
                RigFault.EncoderJump => random.Between(0.4, 3),
                RigFault.Spike or RigFault.BiasStep => noiseMps2 * Math.Pow(10, random.Between(1.5, 3.5)),
                _ => random.Between(1, 1e4),
            };
        return new Mishap(kind, random.Between(0, TroubleEndsS - durationS), durationS, size);
    }

    /// <summary>Half of them follow closely on a fault or a command, when the most is under way.</summary>
    private static Mishap PickRestart(Random random, double[] momentsS)
    {
        double startS =
            random.Next(2) == 0
                ? random.Between(-3, TroubleEndsS)
                : momentsS[random.Next(momentsS.Length)] + Math.Pow(10, random.Between(-1.5, 1.3));
        double wallClockStepS = random.Next(-1, 2) * Math.Pow(10, random.Between(0, 4));
        HostFault kind = random.Next(4) == 0 ? HostFault.CleanEnd : HostFault.Kill;
        return new Mishap(kind, startS, random.Between(2, 30), wallClockStepS);
    }

    /// <summary>One at a time, so that it is plain which worker an event should name.</summary>
    private static void AddWorkerFault(Random random, List<Mishap> mishaps)
    {
        HostFault kind = random.Next(5) switch
        {
            0 => HostFault.LogBroken,
            1 or 2 => HostFault.WorkerThrows,
            _ => HostFault.WorkerHangs,
        };
        var id = (WorkerId)random.Next(Enum.GetValues<WorkerId>().Length);
        double durationS = kind == HostFault.WorkerThrows ? 1 : random.Between(1, 150);

        // An essential worker's fault ends in a restart at a time that nobody has chosen, which these may not meet.
        bool needsWatching = mishaps.Any(mishap =>
            mishap.Kind is RigFault.StageRunaway or RigFault.StageReversed
            || mishap.Kind is RigFault.EncoderFrozen or RigFault.EncoderJump
        );
        if (kind == HostFault.LogBroken || !id.IsEssential() || !needsWatching)
            mishaps.Add(new Mishap(kind, random.Between(0, TroubleEndsS - durationS - 10), durationS, (int)id));
    }

    private static Command AnyCommand(Random random) =>
        (CommandId)random.Next(0, 17) switch
        {
            CommandId.Move => new Command(CommandId.Move, Value: random.Between(-0.6, 3.8)),
            CommandId.Set => random.Next(5) switch
            {
                0 => new Command(CommandId.Set, ParameterId.PeriodS, Math.Round(random.Between(60, 240), 1)),
                1 => new Command(CommandId.Set, ParameterId.MaskingS, random.Between(40, 100)),
                2 => new Command(CommandId.Set, ParameterId.SettleS, random.Between(3, 8)),
                3 => new Command(CommandId.Set, (ParameterId)random.Next(9), double.NaN),
                _ => new Command(CommandId.Set, ParameterId.ToleranceRad, random.Between(2e-4, 1e-3)),
            },
            CommandId.Get => new Command(CommandId.Get, (ParameterId)random.Next(6)),
            // An unknown command takes its place, since believing an encoder that lies is the operator's own fault.
            CommandId.AcceptAngle => new Command((CommandId)99),
            > (CommandId)13 and var id => new Command(id == (CommandId)14 ? CommandId.Stop : CommandId.Start),
            var id => new Command(id),
        };
}
