namespace GapFlight.Hal.Linux;

/// <summary>
/// The servo takes the angle that it reads beside an idle drive for the end of the burst. A slow encoder's reading may
/// be older than that, so the drive counts as busy until a newer one has come. A prompt encoder passes unchanged,
/// and so does the drive of a stage with its own encoder, which sees to that itself.
/// </summary>
internal sealed class SlowEncoderGate
{
    // An encoder that has been silent this long has failed, whatever its driver says.
    private const long OldestReadingNs = 1_000_000_000;

    private readonly IClock clock;
    private readonly BackgroundStage? stage;
    private long? readingNs;

    public SlowEncoderGate(IEncoder encoder, IPiezoDrive drive, IClock clock)
    {
        this.clock = clock;
        stage = encoder as BackgroundStage;
        Encoder = new GatedEncoder(this, encoder);
        Drive = ReferenceEquals(stage, drive) ? drive : new GatedDrive(this, drive);
    }

    public IEncoder Encoder { get; }

    public IPiezoDrive Drive { get; }

    private bool IsOverdue =>
        readingNs is { } timeNs && clock.NowNs - timeNs > OldestReadingNs + (stage?.MuteNs ?? 0);

    private sealed class GatedEncoder(SlowEncoderGate gate, IEncoder encoder) : IEncoder
    {
        public string? Problem => encoder.Problem ?? (gate.IsOverdue ? "its last reading is over a second old" : null);

        public void Reset() => encoder.Reset();

        public EncoderReading Read()
        {
            EncoderReading reading = encoder.Read();
            if (reading.Status == EncoderStatus.Error)
                return reading;
            gate.readingNs = reading.TimeNs;
            bool usable = double.IsFinite(reading.AngleRad) && !gate.IsOverdue;
            return usable ? reading : reading with { Status = EncoderStatus.Error };
        }
    }

    private sealed class GatedDrive(SlowEncoderGate gate, IPiezoDrive drive) : IPiezoDrive
    {
        private bool burstIsOpen;
        private long stillFromNs = long.MinValue;

        public string? Problem => drive.Problem;

        public DriveState Poll()
        {
            DriveState state = drive.Poll();
            if (state != DriveState.Idle)
                return state;
            if (burstIsOpen)
                stillFromNs = gate.clock.NowNs;
            burstIsOpen = false;
            return gate.readingNs < stillFromNs ? DriveState.Busy : DriveState.Idle;
        }

        public void Move(int steps, double amplitude)
        {
            burstIsOpen = true;
            drive.Move(steps, amplitude);
        }

        public void Stop() => drive.Stop();

        public void Reset() => drive.Reset();
    }
}
