using GapFlight.Archive.Runs;
using GapFlight.Flight.Commands;
using GapFlight.Host;
using GapFlight.Host.Flying;
using GapFlight.Host.Profiles;
using GapFlight.Recordings.Text;
using GapFlight.Web.Live;

namespace GapFlight.Cli.Run;

/// <summary>A run's console: what it knows, and its server once that has its port.</summary>
internal sealed class ServedConsole(RunPlan plan, CommandQueue commands, string folder, Action<string> tell)
    : IDisposable
{
    private ConsoleServer? server;

    public ConsoleState State { get; } =
        new(plan.Profile.Rig.Name, plan.Profile.Rig.Describe(), plan.Settings, saved: plan.Profile.Flight)
        {
            DatabasePath = Path.Combine(folder, RunSchema.FileName),
            GravityMps2 = plan.Profile.Site.GravityMps2,
            Version = Software.Version,
        };

    /// <summary>Takes up what a resumed run has stored. It is only history, so the flight can do without.</summary>
    public void Restore()
    {
        try
        {
            using var run = new RunReader(folder);
            State.Restore(run, plan.ClockStartS);
        }
        catch (Exception problem)
        {
            tell($"warning: The console lacks the run's past. {problem.Message}");
        }
    }

    /// <summary>Does nothing once it serves.</summary>
    /// <exception cref="IOException">The port cannot be had.</exception>
    public void Serve()
    {
        if (server is not null)
            return;
        WebSettings web = plan.Profile.Web;
        var access = new ConsoleAccess(web.Address, web.Port)
        {
            HostNames = web.HostNames,
            Token = web.TokenFile.Length == 0 ? null : (TextInput.ReadDocument(web.TokenFile), web.TokenFile),
        };
        server = new ConsoleServer(access, State, commands);
        tell($"The console is at {server.Url}");
    }

    public void Dispose() => server?.Dispose();
}
