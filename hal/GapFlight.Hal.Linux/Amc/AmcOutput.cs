namespace GapFlight.Hal.Linux.Amc;

/// <summary>
/// The output stage of one axis. It is switched on only for a burst, never by a set-up, so that neither a reset nor a
/// restart undoes what a person or a protection has done. The states for heat and short circuits are those of the
/// maker's library for firmware 1.5.1.
/// </summary>
/// <param name="link">Gives the present connection.</param>
internal sealed class AmcOutput(Func<AmcLink> link, int axis, IClock clock)
{
    /// <summary>How long it takes to start (p. 68).</summary>
    public const double StartS = 1;

    public const string SwitchedOff = "its output was switched off, by a person, another program or a protection";

    private bool shouldBeOn;
    private long readyNs = long.MinValue;

    /// <summary>What the last <see cref="Check"/> found that a person must look into, or null.</summary>
    public string? Trouble { get; private set; }

    /// <summary>Whether steps would still be lost.</summary>
    public bool IsStarting => clock.NowNs < readyNs;

    private AmcLink Link => link();

    /// <summary>An output that has gone off is trouble once. After that it is merely off.</summary>
    public IEnumerable<long> Check()
    {
        foreach (long wakeNs in Link.Call("amc.control.getControlOutput", $"{axis}")) // p. 43
            yield return wakeNs;
        bool isOn = Link.Reply.Flag(1);
        foreach (long wakeNs in Link.Try("amc.status.getFullCombinedStatus", $"{axis}"))
            yield return wakeNs;
        string state = Link.WasAccepted ? Link.Reply.Text(1) : "";

        // A short circuit always switches the output off. Firmware 1.4.0 does not know the question.
        foreach (long wakeNs in isOn ? [] : Link.Try("amc.control.getOutputHealthStatus", $"{axis}"))
            yield return wakeNs;
        double health = !isOn && Link.WasAccepted ? Link.Reply.Number(1) : 0;

        // The manual does not say what an output that is starting reads as.
        Trouble = Explain(state, health, wentOff: shouldBeOn && !isOn && !IsStarting);
        shouldBeOn = isOn || (shouldBeOn && Trouble is null);
    }

    /// <summary>Call after a <see cref="Check"/> that found no trouble.</summary>
    public IEnumerable<long> SwitchOn()
    {
        if (shouldBeOn)
            yield break;

        // The manual does not say whether the answer waits for the output to start.
        foreach (long wakeNs in Link.Call("amc.control.setControlOutput", $"{axis}, true", StartS))
            yield return wakeNs;
        shouldBeOn = true;
        readyNs = clock.NowNs + Nanoseconds.FromSeconds(StartS);
    }

    private static string? Explain(string state, double health, bool wentOff)
    {
        if (health != 0 || state == "output error")
        {
            return $"it reports a short circuit{(health == 0 ? "" : $" (code {health})")}. "
                + "Check the rotator and its cable, and then clear that on the controller's web page";
        }

        if (state == "overtemperature")
            return "it is too hot. Let it cool, and check its ventilation";
        if (!wentOff)
            return null;
        return state.EndsWith("limit reached", StringComparison.Ordinal)
            ? $"its end-of-travel protection switched the output off ({state}). Check that the stage turns freely"
            : SwitchedOff;
    }
}
