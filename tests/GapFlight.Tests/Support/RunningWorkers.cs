using GapFlight.Flight.Hosting;
using GapFlight.Hal;
using GapFlight.Host.Workers;

namespace GapFlight.Tests.Support;

/// <summary>Workers on real threads, which end with the test.</summary>
internal sealed class RunningWorkers : IDisposable
{
    private readonly Worker[] workers;

    public RunningWorkers(params Worker[] workers)
    {
        this.workers = workers;
        Array.ForEach(workers, worker => worker.Start());
    }

    public RunningWorkers(IBackgroundWork[] works, IClock clock)
        : this(Array.ConvertAll(works, work => TimedWork.WorkerFor(WorkerId.Driver, work, clock))) { }

    public Exception? Crash => workers.Select(worker => worker.Failure).FirstOrDefault(failure => failure is not null);

    public void Dispose() => Array.ForEach(workers, worker => worker.End(TimeSpan.FromMinutes(1)));
}
