namespace GapFlight.Cli;

/// <summary>Knows which keys of the profile a verb has no use for.</summary>
internal static class IdleKeys
{
    private static readonly string[] OfEverySummary = ["site.", "rig.hal"];
    private static readonly string[] OfNoise = [.. OfEverySummary, "noise", "bearing."];
    private static readonly string[] OfSamples = [.. OfNoise, "calibration.", "biss.eccentricity"];

    /// <param name="ofRun">Whether the input is a run, whose periods and ranges were settled in flight.</param>
    public static bool Ignores(string verb, string key, bool ofRun)
    {
        bool Among(params IEnumerable<string> starts) =>
            starts.Any(start => key.StartsWith(start, StringComparison.Ordinal));
        bool isRange = !ofRun && Among("accelerometer.range_mps2");
        return verb switch
        {
            "export" => !Among("site."),
            "demod" => !isRange && !Among([.. OfSamples, "demodulation.", "sequence.period_s"]),
            "reconstruct" => !isRange && !Among(OfSamples),
            "analyze" or "report" when ofRun => !Among(OfNoise),
            "analyze" => !Among([.. OfNoise, "sequence.", "demodulation.", "accelerometer.sample_rate_hz"]),
            "design" => Among("link.", "web.", "realtime.", "hil.", "loop.", "health.", "emulator.", "sim.fault."),
            "command" or "dictionary" => Among("sim.", "noise", "calibration.", "web.", "site.", "hil.", "emulator."),
            "run" or "calibrate" => Among("hil."),
            _ => Among("site."),
        };
    }
}
