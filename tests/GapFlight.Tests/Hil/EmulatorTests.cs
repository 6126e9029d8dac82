using System.Device.Gpio;
using System.Device.Spi;
using System.Runtime.InteropServices;
using System.Text;
using GapFlight.Hal;
using GapFlight.Hal.Linux.Agilis;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hal.Sim.Settings;
using GapFlight.Hil.Emulators;
using Microsoft.Win32.SafeHandles;

namespace GapFlight.Tests.Hil;

/// <summary>The emulators are as unforgiving as the chips. These talk to them with no driver between.</summary>
public class EmulatorTests
{
    private readonly VirtualClock clock = new();

    private static EmulatedBench Bench(IClock time, string keys = "") =>
        new(
            new EmulatedWorld(
                new RigModel(new SimSettings { Stage = new() { InitiallyLocked = false } }, time),
                new EmulatorSettings { ClockError = 0 }
            ),
            Rigs.Profile($"rig.hal=emulated {keys}").Bench
        );

    private static string Exchange(SpiDevice spi, string hex)
    {
        byte[] reply = new byte[hex.Length / 2];
        spi.TransferFullDuplex(Convert.FromHexString(hex), reply);
        return Convert.ToHexString(reply);
    }

    [Fact]
    public void TheAdcNeedsItsChipSelectItsModeAndItsTime()
    {
        EmulatedBench bench = Bench(clock);
        SpiDevice spi = bench.OpenSpi(new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode1 });
        Assert.Equal("FFFFFFFF", Exchange(spi, "21010000"));
        new GpioController(bench.GpioLibraries[0].Open(0)).OpenPin(22, PinMode.Output, PinValue.Low);
        Assert.Equal("00001105", Exchange(spi, "21010000"));
        Assert.NotEqual(
            "00001105",
            Exchange(bench.OpenSpi(new SpiConnectionSettings(0, 0) { Mode = SpiMode.Mode0 }), "21010000")
        );

        // The default is FIR at 20 a second, whose first result takes 52.22 ms.
        Exchange(spi, "08");
        clock.Sleep(0.052);
        Assert.Equal("0001000000009B", Exchange(spi, "12000000000000"));
        clock.Sleep(0.001);
        Assert.Equal(["41", "01"], [Exchange(spi, "12000000000000")[2..4], Exchange(spi, "12000000000000")[2..4]]);
        Exchange(spi, "460023");
        Assert.Equal("0001000000009B", Exchange(spi, "12000000000000"));
        Assert.Contains(
            "Error 90",
            Assert.Throws<IOException>(() => Exchange(spi, new string('0', 64_000))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void TheAdxl355KeepsItsRateWhileMeasuringAndOverruns()
    {
        SpiDevice spi = Bench(clock, "devices.accelerometer=adxl355").OpenSpi(new SpiConnectionSettings(0, 0));
        Assert.Equal(["00AD1DED", "00000002"], [Exchange(spi, "01000000"), Exchange(spi, "23000000")]);
        Array.ForEach(["5005", "5A00", "5006"], frame => Exchange(spi, frame));
        clock.Sleep(0.0083);
        Assert.Equal(["0005", "0002"], [Exchange(spi, "5100"), Exchange(spi, "0B00")]);
        clock.Sleep(0.3);
        Assert.Equal(["000760", "000360"], [Exchange(spi, "090000"), Exchange(spi, "090000")]);
    }

    [Fact]
    public void TheEncoderNeedsItsRest()
    {
        SpiDevice spi = Bench(clock)
            .OpenSpi(new SpiConnectionSettings(3, 0) { Mode = SpiMode.Mode3, ClockFrequency = 1_000_000 });
        Assert.StartsWith("C0", Exchange(spi, new string('0', 20)), StringComparison.Ordinal);
        Assert.Equal(new string('0', 20), Exchange(spi, new string('0', 20)));
    }

    [Fact]
    public void TheAgilisRefusesWhatTheRealOneRefuses()
    {
        using ISerialLine line = Bench(clock).OpenSerial("", 921_600);
        string[] commands =
        [
            .. "1PR5,TE,mr,XX,TE,3ST,TE,1SU+51,TE,1DL0,TE,1 PR 900,1PR5,TE,1TS,1SU-?"
                .Split(',')
                .Select(text => text + "\r\n"),
            "TE\n",
        ];
        Assert.Equal(
            "TE-5 TE-1 TE-2 TE-4 TE-1 TE-6 1TS1 1SU-16 ",
            string.Concat(commands.Select(text => Ask(line, text)))
        );
    }

    [Fact]
    public void TwoCommandsInOneWriteLeaveTheAgilisOneBehindForGood()
    {
        using ISerialLine line = Bench(clock).OpenSerial("", 921_600);
        Assert.Equal("2TS0 ", Ask(line, "2TS\r\nTE\r\n"));
        clock.Sleep(60);
        Assert.Equal(["TE0 ", "1TS0 "], [Ask(line, "1TS\r\n"), Ask(line, "VE\r\n")]);
    }

    /// <summary>
    /// The one driver test on the real clock, since the kernel's terminal and the serial library are in the path.
    /// </summary>
    [Fact]
    public void TheAgilisDriverWorksThroughARealPseudoTerminal()
    {
        var realTime = new MonotonicClock(0);
        EmulatedBench bench = Bench(realTime);
        bench.Agilis.MindsTiming = false;
        int master = OpenPseudoTerminal(0x2 | 0x100 | 0x800 | 0x80000);
        Assert.Equal(0, Unlock(master));
        using var terminal = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.ReadWrite, 0);
        string port = Marshal.PtrToStringAnsi(SlaveName(master))!;

        using var drive = new AgilisDrive(
            () => new LinuxBuses().OpenSerial(port, 921_600),
            new AgilisSettings { TimeoutS = 2 },
            2000,
            realTime
        );
        using var threads = new RunningWorkers([new Cable(terminal, bench.OpenSerial("", 921_600)), drive], realTime);
        Child.WaitUntil(() => drive.Poll() != DriveState.Busy);
        Assert.Equal(("AG-UC2 v2.2.1, axis 1", null), (drive.Identity, drive.Problem));
        drive.Move(-340, 0.7);
        Child.WaitUntil(() => drive.Poll() != DriveState.Busy);
        Assert.Equal((DriveState.Idle, 340, 1), (drive.Poll(), bench.World.Model.Stage.TotalSteps, bench.Agilis.Moves));
        Statistics.AssertWithin(0.15, -340 * 45e-6 * 0.625, bench.World.Model.Stage.AngleRad);

        // Unplugging is a fault of the drive, and neither a crash nor a hang.
        terminal.Dispose();
        Child.WaitUntil(() => drive.Poll() == DriveState.Failed || threads.Crash is not null);
        Child.WaitUntil(() =>
            drive.Problem?.Contains("does not exist", StringComparison.Ordinal) == true || threads.Crash is not null
        );
        Assert.Null(threads.Crash);
    }

    private string Ask(ISerialLine line, string text)
    {
        line.Write(Encoding.ASCII.GetBytes(text));
        clock.Sleep(0.02);
        byte[] reply = new byte[100];
        return Encoding
            .ASCII.GetString(reply, 0, line.ReadAvailable(reply))
            .Replace("\r\n", " ", StringComparison.Ordinal);
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenPseudoTerminal(int readWriteNoControlNonBlockingNoInherit);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int master);

    [DllImport("libc", EntryPoint = "ptsname")]
    private static extern nint SlaveName(int master);

    private sealed class Cable(FileStream terminal, ISerialLine controller) : IBackgroundWork
    {
        private readonly byte[] buffer = new byte[256];

        public long Service(long nowNs)
        {
            try
            {
                terminal.Write(buffer, 0, controller.ReadAvailable(buffer));
                controller.Write(buffer.AsSpan(0, terminal.Read(buffer)));
            }
            catch (Exception problem) when (problem is IOException or ObjectDisposedException)
            {
                // Nothing has been sent yet, or the cable is out.
            }

            return nowNs + 1_000_000;
        }
    }
}
