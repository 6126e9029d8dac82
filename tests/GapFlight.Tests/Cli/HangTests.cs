using System.Net;
using System.Net.Sockets;

namespace GapFlight.Tests.Cli;

/// <summary>Real processes whose disk hangs, or whose terminal goes away.</summary>
public class HangTests : Workspace
{
    [SkippableTheory]
    [InlineData("parameters.toml", "parameters", 0)]
    [InlineData("run.db", "archive", 1)]
    [Trait("Speed", "Slow")]
    public void ABlockedSyncIsNamedAndNeitherSafeNorSigtermWaitsForIt(string file, string worker, int exitCode)
    {
        string source = Repo.File("tests/fixtures/stall-sync.c");
        Child.Output(Repo.Tool("clang"), "-shared", "-fPIC", "-o", At("stall.so"), source);
        using var ground = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        int groundPort = ((IPEndPoint)ground.Client.LocalEndPoint!).Port;
        string[] keys = Keys("link.command_port=0", $"link.telemetry_port={groundPort}");
        (string, string)[] stall = [("LD_PRELOAD", At("stall.so")), ("STALL_NAME", file), ("STALL_FLAG", At("flag"))];
        using var run = new Child(Child.GapFlight, ["run", "--out", At("run"), "--link", .. keys], null, stall);
        string[] port = ["--set", $"link.command_port={run.WaitFor(@"taken on udp://127.0.0.1:(\d+)")}"];
        run.WaitFor("Mode is now measuring");
        Write("flag", "");
        using var save = new Child(Child.GapFlight, ["command", "save", .. port]);

        run.WaitFor($"The {worker} worker has gone silent: check the disk");
        Assert.Equal("safe: completed\n", Run(["command", "safe", .. port]).Output);
        Assert.Equal(exitCode, run.Stop(Child.Terminate).Code);
        if (exitCode == 0)
            Assert.Subset(Events().ToHashSet(), new HashSet<string> { "worker_silent", "run_ended" });
        else
            Assert.Contains("error: The archive worker hung", run.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ClosingTheTerminalClosesTheRun()
    {
        const string Script = """
            import os, pty, sys
            child, terminal = pty.fork()
            if child == 0:
                os.execv(sys.argv[1], [sys.argv[1], "run", "--out", "run", "--speed", "500"])
            shown = b""
            while b"period 0:" not in shown:
                shown += os.read(terminal, 4096)
            os.close(terminal)
            sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
            """;
        using var session = new Child(Repo.Tool("python3"), ["-c", Script, Child.GapFlight], Folder);
        Assert.Equal(0, session.Finish().Code);
        AssertClosedWhole();
    }

    [SkippableTheory]
    [InlineData("2> /dev/full")]
    [InlineData("2< /dev/null")]
    public void ALogThatCannotBeWrittenChangesNoResult(string redirection)
    {
        string script = $"exec \"$0\" run --out run --speed 2000 --duration 1500 {redirection}";
        using var run = new Child(Repo.Tool("sh"), ["-c", script, Child.GapFlight], Folder);
        Assert.Equal(0, run.Finish().Code);
        AssertClosedWhole();
        Assert.Contains("worker_failed", Events());
        Assert.Equal(Run("export", Fly("other", "1500")).Output, Run("export", At("run")).Output);
    }

    private string[] Events() => Run("export", At("run"), "--table", "events").Table.Text("name");

    private void AssertClosedWhole()
    {
        Assert.Contains("run_ended", Events());
        Assert.False(File.Exists(At("run/run.db-wal")));
        Assert.Equal(File.ReadAllText(At("run/periods.csv")), Run("demod", At("run")).Output);
    }
}
