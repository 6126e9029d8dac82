using GapFlight.Archive.Runs;
using GapFlight.Flight.Commands;
using GapFlight.Recordings.Text;
using GapFlight.Web.Live;

namespace GapFlight.Host.Flying;

/// <summary>Starts the console, with what a resumed run has stored.</summary>
internal static class ConsoleSetup
{
    public static (ConsoleState State, ConsoleServer Server) Open(RunPlan plan, string folder, CommandQueue commands)
    {
        WebSettings web = plan.Profile.Web;
        string? token = web.TokenFile.Length == 0 ? null : TextInput.ReadDocument(web.TokenFile);
        var state = new ConsoleState(plan.Profile.Rig.Name, plan.Profile.Rig.Describe(), plan.Settings);
        if (plan.Outage is not null)
        {
            using var run = new RunReader(folder);
            state.Restore(run, plan.ClockStartS);
        }

        return (state, new ConsoleServer(web, token, state, commands));
    }
}
