namespace GapFlight.Science;

/// <summary>Reasons to doubt a period. Run files and packets carry these bits.</summary>
[Flags]
public enum PeriodFlags
{
    /// <summary>Nothing casts doubt on the period.</summary>
    None = 0,

    /// <summary>The record covers only part of the period.</summary>
    Partial = 1,

    /// <summary>Unsolved: too few samples were kept.</summary>
    TooFewSamples = 2,

    /// <summary>Unsolved: the kept angles cannot tell signal from bias.</summary>
    NoFlip = 4,

    /// <summary>The kept samples barely tell signal from bias: noise is magnified more than tenfold.</summary>
    Weak = 8,

    /// <summary>Saturated samples were left out.</summary>
    Saturated = 16,

    /// <summary>The instrument reported a fault.</summary>
    Fault = 32,

    /// <summary>The instrument restarted.</summary>
    Gap = 64,

    /// <summary>More than a few samples stood far from their neighbours.</summary>
    Glitch = 128,

    /// <summary>The bias jumped, as it seldom does. Sigma includes the estimated effect.</summary>
    BiasStep = 256,

    /// <summary>
    /// Temperature followed the flips, so the affine model was used and a thermal bias would pass as signal.
    /// </summary>
    ThermalConfounded = 512,

    /// <summary>There is no noise model, and too few samples to estimate sigma.</summary>
    NoSigma = 1024,

    /// <summary>Temperature was missing, so the affine model was used instead of the thermal one.</summary>
    NoTemperature = 2048,

    /// <summary>A note, or the owner of a table, leaves it out. Set on the ground, and never in flight.</summary>
    Excluded = 4096,
}

/// <summary>Remarks on a period that cast no doubt on it. Run files and packets carry these bits.</summary>
[Flags]
public enum PeriodNotes
{
    /// <summary>Nothing to remark.</summary>
    None = 0,

    /// <summary>Sigma was estimated from the residuals, for want of a noise model.</summary>
    SigmaFromData = 1,

    /// <summary>Up to three isolated spikes were dropped.</summary>
    SpikeDropped = 2,

    /// <summary>
    /// Temperature was flat or linear in time, so the affine model, which then says the same, was used.
    /// </summary>
    TemperatureFlat = 4,

    /// <summary>The residuals showed more than the noise model allows, and sigma follows them.</summary>
    SigmaRaised = 8,

    /// <summary>A few disturbed seconds, such as a footstep, were left out.</summary>
    BurstMasked = 16,

    /// <summary>The readings jumped within a dwell, and stayed. Sigma covers that.</summary>
    Jumped = 32,

    /// <summary>A move was made again, which touched no kept sample.</summary>
    Retried = 256,

    /// <summary>Samples of a dwell were lost. Sigma is that of the rest.</summary>
    SamplesLost = 512,
}
