namespace GapFlight.Science.Fitting;

/// <summary>Sees the samples, weights and residuals of each period, which last only for the call.</summary>
internal interface IFitWatcher
{
    void Add(DemodulatorSettings settings, PeriodResult result, PeriodSamples samples, JointFit fit);
}
