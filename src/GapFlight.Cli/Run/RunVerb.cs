using GapFlight.Hal.Linux.Kernel;
using GapFlight.Host.Flying;
using GapFlight.Host.Profiles;
using GapFlight.Science;

namespace GapFlight.Cli.Run;

internal sealed class RunVerb : Verb
{
    public RunVerb()
        : base("run", "Fly the instrument, and write a run folder.")
    {
        AddProfile();
        AddOption("--out", "DIR", "The run folder. Default: a new one under runs/.");
        AddOption(
            "--duration",
            "D",
            "Default: three simulated hours, or until stopped for a run that follows real time."
        );
        AddOption("--seed", "N", "The seed of a simulated rig.");
        AddFlag("--realtime", "Fly a simulated rig on the real clock.");
        AddOption("--speed", "N", "Fly a simulated rig at N times real time.");
        AddFlag(
            "--link",
            "Send telemetry and take commands over UDP. Without --duration or --speed, the run is in real time."
        );
        AddFlag("--web", "Serve the live console. Without --duration or --speed, the run is in real time.");
        AddOption("--commands", "FILE", "Timed commands. The whole file is checked first.");
        AddFlag("--resume", "Continue the run in --out if there is one, and mark the gap.");
        AddFlag(
            "--recover",
            "You have looked at the rig: forget safe mode and the last command, and start as the profile says."
        );
        AddFlag(
            "--unattended",
            "Measure whatever else fails: keep trying a port that is taken, and with --resume and --config set a "
                + "damaged run aside. A systemd service of Type=notify does so without this."
        );
        AddJson();
    }

    public override IReadOnlyList<string> Examples =>
        [
            "run --out runs/first",
            "run --duration 2d --seed 7 --set sim.signal.kind=sinusoid",
            "run --config fast-stage --web --speed 50",
        ];

    protected override int Run(Terminal terminal)
    {
        ProfileEntries entries = Entries();
        if (Text("--seed") is { } seed)
        {
            object value = long.TryParse(seed, out long number) ? number : seed;
            entries.Add(new ProfileEntry("rig.seed", value, $"--seed {seed}"));
        }

        if (Flag("--resume") && Text("--out") is null)
            throw new InputException("--resume needs --out, to say which run.");

        var request = new RunRequest(entries, Text("--out") ?? NewFolder())
        {
            Resume = Flag("--resume"),
            Recover = Flag("--recover"),
            HasConfig = Configs.Length > 0,
            Realtime = Flag("--realtime") || IsWatchedWithNoPace(),
            Speed = Positive("--speed"),
            Link = Flag("--link"),
            Web = Flag("--web"),
            Unattended = Flag("--unattended") || Watchdogs.SystemdSocket is not null,
            CommandFile = Text("--commands"),
            DurationS = DurationS("--duration"),
        };
        using var session = new RunSession(request, terminal);
        RunSummary summary = session.Fly();
        if (WantsJson)
            terminal.WriteJson(summary.ToJson());
        else
            summary.Write(terminal.Out);
        terminal.Out.Flush();
        summary.WriteNotes(terminal.Error);
        foreach (string warning in summary.Warnings())
            Warn(warning);
        if (summary.Outcome.Failure is { } failure)
            terminal.Error.WriteLine($"error: {failure}");
        return summary.Outcome.Failure is null ? ExitCode.Done : ExitCode.Failed;
    }

    private bool IsWatchedWithNoPace() =>
        (Flag("--link") || Flag("--web")) && (Text("--duration") ?? Text("--speed")) is null;

    internal static string NewFolder()
    {
        string stem = Path.Combine("runs", $"{DateTime.UtcNow:yyyyMMdd-HHmmss}");
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(n => n == 1 ? stem : $"{stem}-{n}")
            .First(path => !Path.Exists(path));
    }
}
