namespace GapFlight.Archive.Runs;

/// <summary>Says when the archive goes to the disk. Each sync rewrites whole pages, and so wears an SD card.</summary>
/// <param name="sampleSyncS">How much run time samples and housekeeping may wait.</param>
/// <param name="watched">Whether the run is slow enough for somebody to wait for each period and event.</param>
internal sealed class SyncSchedule(Func<double> runTimeS, Func<double> realTimeS, double sampleSyncS, bool watched)
{
    // Of real time: between inspections, between tries of a disk that refuses, and between syncs of samples alone.
    private const double PauseS = 1;

    // A batch this large writes little more than its rows.
    private const int LargeBatchRows = 5000;

    private double syncedRunS = runTimeS();
    private double syncedRealS = realTimeS();
    private double inspectedRealS = double.NegativeInfinity;

    public bool TakeInspection()
    {
        if (realTimeS() - inspectedRealS < PauseS)
            return false;
        inspectedRealS = realTimeS();
        return true;
    }

    /// <param name="refused">Whether the disk refused the last sync.</param>
    public bool TakeSync(RunBatch batch, bool refused)
    {
        if (batch.Count == 0)
            return false;
        bool paused = realTimeS() - syncedRealS >= PauseS;
        bool hasNews = batch.Periods.Count + batch.Events.Count > 0;
        bool urgent = (hasNews && watched) || batch.Count >= LargeBatchRows;
        bool due = hasNews || runTimeS() - syncedRunS >= sampleSyncS;
        if (!(refused ? paused : urgent || (due && paused)))
            return false;
        (syncedRunS, syncedRealS) = (runTimeS(), realTimeS());
        return true;
    }
}
