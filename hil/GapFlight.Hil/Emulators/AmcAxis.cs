using GapFlight.Hal.Sim.Model;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// One axis of an AMC, with the model's stage as a rotator with a NUM sensor. It counts microdegrees from where it
/// was switched on, and learns where its reference mark is by passing it.
/// </summary>
internal sealed class AmcAxis
{
    private const double CountRad = Math.Tau / 360e6;

    // The output starts in a second (p. 68).
    private const double OutputStartS = 1;

    // Its own loop runs until this near, which the manual leaves to the sensor (p. 76).
    private const double ThresholdRad = 5e-7;

    // Where it was last switched on, for a controller that has been referenced since.
    private const double EarlierStartRad = 0.7;

    private readonly EmulatedWorld world;
    private readonly SensedStage stage;
    private readonly double fullAmplitudeMv;
    private double startRad;
    private double outputFromS = double.PositiveInfinity;
    private double advancedS;
    private bool isPending;
    private bool startedBelowMark;
    private bool hasMetEnd;
    private bool wasSwitchedOff;

    public AmcAxis(EmulatedWorld world, SensedStage stage, double fullAmplitudeV)
    {
        this.world = world;
        this.stage = stage;
        fullAmplitudeMv = 1000 * fullAmplitudeV;
        SwitchOn();
        HasReference = !world.Has(ChipFault.ControllerRestarts);
        startRad = HasReference ? EarlierStartRad : startRad;
    }

    public double AmplitudeMv { get; set; }

    public double FrequencyMhz { get; set; }

    public double Target { get; set; }

    public bool LoopIsOn { get; private set; }

    public bool HasReference { get; private set; }

    public bool OutputIsOn => double.IsFinite(outputFromS);

    public double Position => Math.Round((UnwrappedRad - startRad) / CountRad);

    /// <summary>The mark is where the model's encoder reads zero.</summary>
    public double ReferencePosition => HasReference ? Math.Round(-startRad / CountRad) : 0;

    /// <summary>As getStatusMoving gives it (p. 167).</summary>
    public int Status => isPending ? 2 : Convert.ToInt32(Stage.Stepping);

    /// <summary>As getFullCombinedStatus gives it.</summary>
    public string State
    {
        get
        {
            if (world.Has(ChipFault.AmcShortCircuit))
                return "output error";
            if (world.Has(ChipFault.ControllerTooHot))
                return "overtemperature";
            if (!OutputIsOn)
                return hasMetEnd ? "forward limit reached" : "output not enabled";
            return Stage.Stepping ? "moving" : "ready";
        }
    }

    /// <summary>How often its output has been switched on.</summary>
    public int Starts { get; private set; }

    private StageModel Stage => stage.Stage;

    private double NominalRad => world.Model.Encoder.NominalRad(Stage.AngleRad);

    private double UnwrappedRad => NominalRad + Math.IEEERemainder(stage.SensedRad - NominalRad, Math.Tau);

    private bool IsBelowMark => NominalRad < 0;

    public void SwitchOn()
    {
        SetOutput(false);
        LoopIsOn = false;
        isPending = false;
        HasReference = false;
        AmplitudeMv = 25_000;
        FrequencyMhz = 1_000_000;
        Target = 0;
        startRad = UnwrappedRad;
        startedBelowMark = IsBelowMark;
    }

    public void SetOutput(bool on)
    {
        Starts += on && !OutputIsOn ? 1 : 0;
        hasMetEnd &= !on;
        outputFromS = on ? Math.Min(outputFromS, world.NowS + OutputStartS) : double.PositiveInfinity;
        if (!on)
            Stage.PowerOff();
    }

    public void SetLoop(bool on)
    {
        if (LoopIsOn && !on)
            Stop();
        LoopIsOn = on;
    }

    public void Stop()
    {
        isPending = false;
        if (!world.Has(ChipFault.DriveIgnoresStop))
            Stage.PowerOff();
    }

    /// <summary>Steps that are asked for while the output starts are lost.</summary>
    public void Step(int steps)
    {
        isPending = !OutputIsOn;
        if (world.NowS >= outputFromS)
            Stage.StartBurst(steps, Math.Min(1, AmplitudeMv / fullAmplitudeMv));
    }

    public void Advance()
    {
        Protect();
        HasReference |= IsBelowMark != startedBelowMark;
        double stepsDue = (world.NowS - advancedS) * FrequencyMhz / 1000;
        advancedS = world.NowS;
        if (!LoopIsOn || Stage.Stepping)
            return;

        // A burst stops short, and the last few steps are made singly.
        const double BurstShare = 0.75;
        const int FewSteps = 20;
        double errorRad = (Target - Position) * CountRad;
        int steps = (int)(BurstShare * errorRad / world.Model.Settings.Stage.StepRad);
        if (Math.Abs(steps) > FewSteps || world.NowS < outputFromS)
            Step(steps);
        else
            stage.Reach(startRad + (Target * CountRad), ThresholdRad, (int)Math.Clamp(stepsDue, 1, FewSteps));
    }

    /// <summary>A person switches the output off once. The protections do so whenever they have cause.</summary>
    private void Protect()
    {
        bool isSwitchedOff = world.Has(ChipFault.AmcSwitchedOff);
        hasMetEnd |= Stage.Stepping && world.Has(ChipFault.AmcEndOfTravel);
        bool isUnfit = world.Has(ChipFault.AmcShortCircuit) || world.Has(ChipFault.ControllerTooHot);
        if (hasMetEnd || isUnfit || (isSwitchedOff && !wasSwitchedOff))
            SetOutput(false);
        wasSwitchedOff = isSwitchedOff;
    }
}
