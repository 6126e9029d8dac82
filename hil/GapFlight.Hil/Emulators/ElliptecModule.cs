using System.Globalization;
using System.Text;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// An ELL14 as seen from its serial port, after the ELLx protocol manual, issue 10. Where that is silent it does the
/// worst: it hears nothing while it moves, and homes at power-up whatever its cables allow. Its times and
/// landings are those of a capture of a real unit.
/// </summary>
internal sealed class ElliptecModule
{
    // The manual gives 262,144 (p. 8). Published answers of real units give this, and a driver must take either.
    private const int CountsPerTurn = 143_360;
    private const double CountRad = Math.Tau / CountsPerTurn;

    // Ten bits a byte at 9600 baud, and a command that pauses for two seconds is dropped (p. 5).
    private const double ByteS = 10 / 9600.0;
    private const double PatienceS = 2;

    // With 0.2 s for any move, this gives the capture's 0.94 s for a turn.
    private const double SpeedRadPerS = 8.5;

    // No source gives these, so they are guesses.
    private const double GiveUpS = 2;
    private const double StartUpS = 3;
    private const int FactoryJogStep = 0x4600;

    // A stage that has not lost power holds what the last `gapflight reference` left in it.
    private const int ReferencedJogStep = 0x25;

    private readonly EmulatedWorld world;
    private readonly SensedStage stage;
    private readonly SeededRandom random;
    private readonly string address;
    private readonly StringBuilder heard = new();
    private double heardS;
    private double deafUntilS = double.NegativeInfinity;
    private double startsUntilS = double.NegativeInfinity;
    private int jogStep;
    private int error;

    public ElliptecModule(EmulatedWorld world, int address)
    {
        this.world = world;
        this.address = $"{address:X}";
        stage = new SensedStage(world);
        random = world.Random("elliptec landings");
        Wire = new ReplyWire(world, world.Random("elliptec"), ByteS);
        jogStep = world.Has(ChipFault.ControllerRestarts) ? FactoryJogStep : ReferencedJogStep;
    }

    public ReplyWire Wire { get; }

    /// <summary>How many moves it has been told to make.</summary>
    public int Moves { get; private set; }

    /// <summary>How long its motors have run.</summary>
    public double DrivenS { get; private set; }

    public ISerialLine Connect(int baud)
    {
        using Lock.Scope turn = world.Enter();
        Wire.Clear();
        return new Port(this, baud == 9600);
    }

    private static int DataLength(string verb) =>
        verb switch
        {
            "mr" or "ma" or "sj" or "so" => 8,
            "f1" or "b1" or "f2" or "b2" => 4,
            "sv" or "is" => 2,
            "ho" or "ah" or "ca" or "ga" => 1,
            _ => 0,
        };

    private void Receive(ReadOnlySpan<byte> bytes, bool rightSpeed)
    {
        using Lock.Scope turn = world.Enter();
        WatchPower();
        if (!rightSpeed || world.Has(ChipFault.PortSilent) || world.Has(RigFault.DriveSilent))
            return;
        if (heard.Length > 0 && world.NowS - heardS > PatienceS)
        {
            heard.Clear();
            error = 1;
        }

        heardS = world.NowS;
        foreach (byte next in bytes)
        {
            if (world.NowS >= deafUntilS)
                Hear((char)next);
        }
    }

    private void Hear(char next)
    {
        heard.Append(next);
        if (next == '\r')
            heard.Clear();
        if (heard.Length < 3 || heard.Length < 3 + DataLength(heard.ToString(1, 2)))
            return;
        string command = heard.ToString();
        heard.Clear();
        if (command[..1] != address)
            return;
        string reply = Execute(command[1..3], command[3..]);
        double afterS = (command.Length * ByteS) + Math.Max(0, deafUntilS - world.NowS);
        Wire.Send(address + reply, afterS, hasChecksum: false);
    }

    private string Execute(string verb, string data)
    {
        bool isNumber = int.TryParse(data, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int value);
        if (world.NowS < startsUntilS)
            return "GS09";
        if (world.Has(RigFault.EncoderError))
            return "GS0A";
        switch (verb)
        {
            case "in": // p. 10
                return $"IN0E11400001202517010168{CountsPerTurn:X8}";
            case "gs": // p. 11
                int earlier = error;
                error = 0;
                return $"GS{earlier:X2}";
            case "gp": // p. 39
                return Position();
            case "gj": // p. 34
                return $"GJ{jogStep:X8}";
            case "sj" when isNumber: // pp. 34 and 38
                jogStep = value;
                return "GS00";
            case "st": // It ends only continuous motion, cleaning and tuning (pp. 38 and 47).
                return "GS00";
            case "mr" when isNumber: // p. 31
                return Move(value * CountRad);
            case "ma" when isNumber: // p. 30
                return Move((value * CountRad) - stage.SensedRad);
            case "ho" when data is "0" or "1": // p. 28
                return Move(data == "0" ? Math.Tau - stage.SensedRad : -stage.SensedRad);
            default: // "ah" among them, which only an ELL15 has (p. 29).
                return Fail(3);
        }
    }

    private string Move(double wayRad)
    {
        Moves++;
        EmulatorSettings unit = world.Settings;
        if (world.Has(ChipFault.ControllerTooHot))
            return Fail(8);

        bool givesUp = random.Uniform(0, 1) < unit.TimeoutShare || world.Has(ChipFault.MovesTimeOut);
        double missRad = ((unit.ScatterCounts * random.Gaussian()) - (Math.Sign(wayRad) * unit.ShortCounts)) * CountRad;
        double madeRad = givesUp ? random.Uniform(0, wayRad) : wayRad + missRad;
        bool isTooShort = Math.Round(Math.Abs(wayRad) / CountRad) <= unit.DeadBandCounts;
        bool arrived = (isTooShort || Turn(madeRad)) && !givesUp;
        double takesS = arrived ? unit.MoveS + (Math.Abs(wayRad) / SpeedRadPerS) : GiveUpS;
        deafUntilS = world.NowS + takesS;
        DrivenS += takesS;
        return arrived ? Position() : Fail(2);
    }

    /// <summary>In thirds, so that a move of up to a turn goes the way that it was told.</summary>
    private bool Turn(double byRad)
    {
        double fromRad = stage.SensedRad;
        return Enumerable.Range(1, 3).All(third => stage.Reach(fromRad + (byRad * third / 3), CountRad / 2));
    }

    private string Position() => $"PO{(int)Math.Round(stage.SensedRad / CountRad) % CountsPerTurn:X8}";

    private string Fail(int code)
    {
        error = code;
        return $"GS{code:X2}";
    }

    private void WatchPower()
    {
        if (!stage.TakeRestart())
            return;
        Wire.Clear();
        heard.Clear();
        jogStep = FactoryJogStep;
        startsUntilS = world.NowS + StartUpS;
        stage.Reach(0, CountRad);
    }

    private int Transmit(Span<byte> bytes)
    {
        using Lock.Scope turn = world.Enter();
        WatchPower();
        return Wire.Take(bytes);
    }

    private sealed class Port(ElliptecModule module, bool rightSpeed) : ISerialLine
    {
        private bool closed;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            module.Receive(bytes, rightSpeed);
        }

        public int ReadAvailable(Span<byte> bytes) => closed ? 0 : module.Transmit(bytes);

        public void Dispose() => closed = true;
    }
}
