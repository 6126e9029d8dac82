using System.Runtime.InteropServices;

namespace GapFlight.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM and a hang-up into a request, so that the stage is stopped before the process ends.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private static volatile bool everCaught;
    private static volatile bool received;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private Timer? lastResort;

    public StopSignals()
    {
        everCaught = true;
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, OnSignal))];
    }

    /// <summary>Whether this process has taken the signals over at any time.</summary>
    public static bool EverCaught => everCaught;

    /// <summary>Whether this process has been asked to stop.</summary>
    public static bool Received => received;

    public CancellationToken Token => source.Token;

    /// <summary>Ends the process this long after a signal, even if it is stuck on a disk or a device.</summary>
    public void Insist(TimeSpan within)
    {
        lastResort = new Timer(_ => Environment.Exit(ExitCode.Failed));
        Token.Register(() => lastResort.Change(within, Timeout.InfiniteTimeSpan));
    }

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
        source.Dispose();
        lastResort?.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        received = true;
        source.Cancel();
    }
}
