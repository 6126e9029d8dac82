using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using GapFlight.Hal;
using GapFlight.Hal.Linux;
using GapFlight.Hal.Linux.Amc;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Linux.Elliptec;
using GapFlight.Hal.Linux.Kernel;
using GapFlight.Hal.Sim.Model;
using GapFlight.Hil.Emulators;
using GapFlight.Host.Profiles;
using GapFlight.Host.Rigs;
using Microsoft.Win32.SafeHandles;

namespace GapFlight.Tests.Hal;

/// <summary>On the real clock, since the kernel's sockets and terminals are in the path.</summary>
public class RealTimeStageTests : Workspace
{
    private readonly MonotonicClock clock = new(0);

    [Fact]
    public void TheAmcDriverWorksOverALoopbackSocket()
    {
        EmulatedBench bench = BenchOf("emulated-amc");
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var peer = (IPEndPoint)server.LocalEndpoint;
        Socket? client = null;
        using var cable = new Cable(() =>
        {
            if (!server.Pending())
                return null;
            client = server.AcceptSocket();
            client.NoDelay = true;
            return (new NetworkStream(client, ownsSocket: true), bench.Amc!.Connect());
        });
        using var stage = new AmcStage(() => new LinuxBuses().OpenTcp(peer, ""), new AmcSettings(), 2000, clock);
        Exercise(stage, bench, cable, () => bench.Amc!.Moves, unplug: () => client!.Close(), plugIn: () => { });
    }

    [Fact]
    public void TheElliptecDriverWorksOverAPseudoTerminal()
    {
        EmulatedBench bench = BenchOf("emulated-elliptec");
        string port = At("port");
        Stream? terminal = null;
        Stream? fresh = null;
        void PlugIn()
        {
            int master = OpenPseudoTerminal(0x2 | 0x100 | 0x800 | 0x80000);
            Assert.Equal(0, Unlock(master));
            terminal = new FileStream(new SafeFileHandle(master, ownsHandle: true), FileAccess.ReadWrite, 0);
            File.CreateSymbolicLink(port, Marshal.PtrToStringAnsi(SlaveName(master))!);
            fresh = terminal;
        }

        void Unplug()
        {
            File.Delete(port);
            terminal!.Dispose();
        }

        PlugIn();
        using var cable = new Cable(() =>
            Interlocked.Exchange(ref fresh, null) is { } next ? (next, bench.Elliptec!.Connect(9600)) : null
        );
        using var stage = new ElliptecStage(() => new LinuxBuses().OpenSerial(port, 9600), new(), clock);
        Exercise(stage, bench, cable, () => bench.Elliptec!.Moves, Unplug, PlugIn);
    }

    [Fact]
    public void ALinuxRigFliesAStageOnALoopbackSocketWithASimulatedSensor()
    {
        EmulatedBench bench = BenchOf("emulated-amc", atRad: 0);
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        using var cable = new Cable(() =>
            server.Pending() ? (new NetworkStream(server.AcceptSocket(), true), bench.Amc!.Connect()) : null
        );
        using var threads = new RunningWorkers([cable], clock);
        string[] rig = Rigs.Arguments(
            "pi-amc devices.accelerometer=sim amc.zero_confirmed=true amc.timeout_s=1 amc.address=127.0.0.1 "
                + $"amc.port={((IPEndPoint)server.LocalEndpoint).Port} realtime.priority=0 realtime.lock_memory=false "
                + $"rig.owner_file={At("owner")} rig.latch_file={At("latches")}"
        );
        Assert.Contains("with a SIMULATED sensor", Run(["doctor", .. rig]).Output, StringComparison.Ordinal);
        Run(["run", "--out", At("run"), "--duration", "2", .. rig]);

        // The default bias and tilt, at an angle of zero.
        double[] yMps2 = Run("export", At("run"), "--table", "samples").Table["m_y"];
        Assert.Equal(0.05 + 1e-3, yMps2[^1], 8e-4);
    }

    [DllImport("libc", EntryPoint = "posix_openpt")]
    private static extern int OpenPseudoTerminal(int readWriteNoControlNonBlockingNoInherit);

    [DllImport("libc", EntryPoint = "unlockpt")]
    private static extern int Unlock(int master);

    [DllImport("libc", EntryPoint = "ptsname")]
    private static extern nint SlaveName(int master);

    private EmulatedBench BenchOf(string name, double atRad = 1)
    {
        Profile profile = Rigs.Profile($"{name} sim.stage.initial_angle_rad={atRad} sim.encoder.offset_rad=0");
        var world = new EmulatedWorld(new RigModel(SimSetup.Of(profile, null), clock), profile.Emulator);
        return new EmulatedBench(world, profile.Bench);
    }

    private void Exercise(
        BackgroundStage stage,
        EmulatedBench bench,
        Cable cable,
        Func<int> moves,
        Action unplug,
        Action plugIn
    )
    {
        using var threads = new RunningWorkers([cable, stage], clock);
        int bursts = 0;

        // A busy computer may miss any time-out, so a failed drive is reset, as it is in flight.
        bool IsIdleWithAngleSince(long timeNs)
        {
            if (stage.Poll() == DriveState.Failed && stage.Identity is not null)
                stage.Reset();
            return stage.Poll() == DriveState.Idle && stage.Read().TimeNs > timeNs;
        }

        void Burst()
        {
            Child.WaitUntil(() => IsIdleWithAngleSince(0), () => $"{stage.Problem} {threads.Crash}");
            stage.Move(40, 1);
            bursts++;
            Child.WaitUntil(() => IsIdleWithAngleSince(0), () => $"{stage.Problem} {threads.Crash}");
            long endedNs = clock.NowNs;
            Child.WaitUntil(() => IsIdleWithAngleSince(endedNs));
            EncoderReading reading = stage.Read();
            if (reading.Status == EncoderStatus.Good)
                Assert.Equal(bench.World.Model.Stage.AngleRad, reading.AngleRad, 1.2e-4);
            Assert.InRange(moves(), 0, bursts);
        }

        Burst();
        ChipFault[] faults =
        [
            ChipFault.RepliesLate,
            ChipFault.RepliesSplit,
            ChipFault.RepliesGarbled,
            ChipFault.RepliesLost,
        ];
        foreach (ChipFault fault in faults)
        {
            // Each lasts until it has struck twice.
            int struck = Struck(bench);
            var settings = new EmulatorSettings { Fault = fault };
            lock (bench.World.Gate)
                bench.World.Add(settings);
            while (Struck(bench) < struck + 2)
                Burst();
            lock (bench.World.Gate)
                bench.World.Remove(settings);
        }

        unplug();
        Child.WaitUntil(() => stage.Poll() == DriveState.Failed);
        plugIn();
        int before = moves();
        Child.WaitUntil(() =>
        {
            Burst();
            return moves() > before;
        });
        Assert.True(bench.World.Model.Stage.AngleRad > 1.002);
        Assert.Null(threads.Crash);
    }

    private static int Struck(EmulatedBench bench) => (bench.Amc?.Wire ?? bench.Elliptec!.Wire).Mishandled;

    /// <summary>Carries bytes between the kernel's end and the emulator.</summary>
    /// <param name="accept">Gives the next connection, if there is one.</param>
    private sealed class Cable(Func<(Stream Kernel, ISerialLine Controller)?> accept) : IBackgroundWork, IDisposable
    {
        private readonly byte[] buffer = new byte[1024];
        private (Stream Kernel, ISerialLine Controller)? ends;

        public void Dispose() => ends?.Kernel.Dispose();

        public long Service(long nowNs)
        {
            if (accept() is { } next)
            {
                Dispose();
                ends = next;
            }

            try
            {
                if (ends is var (kernel, controller))
                {
                    kernel.Write(buffer, 0, controller.ReadAvailable(buffer));
                    if (kernel is not NetworkStream { DataAvailable: false })
                        controller.Write(buffer.AsSpan(0, kernel.Read(buffer)));
                }
            }
            catch (Exception problem) when (problem is IOException or ObjectDisposedException or SocketException)
            {
                // Nothing has been sent yet, or the cable is out.
            }

            return nowNs + 1_000_000;
        }
    }
}
