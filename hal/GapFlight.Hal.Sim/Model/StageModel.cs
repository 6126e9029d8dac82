using GapFlight.Hal.Sim.Settings;

namespace GapFlight.Hal.Sim.Model;

/// <summary>
/// A slip-stick stage with its cables and launch lock. Only steps move it, so it holds with the power off.
/// </summary>
internal sealed class StageModel(SimStageSettings settings, double stepRateHz, RigFaults faults, SeededRandom random)
{
    // A lock that is set to take no time takes this long, which avoids a division by zero.
    private const double ShortestLockTravelS = 1e-9;

    // Rounding must not hold back a step that is due at this very moment.
    private const double RoundingSteps = 1e-6;

    private readonly double anglePhase = random.Uniform(0, Math.Tau);
    private readonly double timePhase = random.Uniform(0, Math.Tau);
    private double nowS = double.NaN;
    private double burstStartS;
    private double burstAmplitude;
    private long burstSteps;
    private long stepsDone;

    // 0 is open and 1 is closed.
    private double lockPosition = settings.InitiallyLocked ? 1 : 0;

    public double AngleRad { get; private set; } = settings.InitialAngleRad;

    public bool Powered { get; private set; }

    public bool Stepping { get; private set; }

    public int Direction { get; private set; } = 1;

    public bool LockCommanded { get; set; } = settings.InitiallyLocked;

    public LockState Lock =>
        lockPosition switch
        {
            >= 1 => LockState.Engaged,
            <= 0 => LockState.Released,
            _ => LockState.Unknown,
        };

    /// <summary>When the stage last jolted the sensor.</summary>
    public double LastJoltS { get; private set; } = double.NegativeInfinity;

    public long TotalSteps { get; private set; }

    public long StepsWhileLocked { get; private set; }

    /// <summary>The steps so far, each counted by its amplitude squared, as the heat is.</summary>
    public double HeatingSteps { get; private set; }

    public bool CableStrained { get; private set; }

    public void StartBurst(int steps, double amplitude)
    {
        Powered = true;
        Stepping = steps != 0;
        Direction = steps < 0 ? -1 : 1;
        burstStartS = nowS;
        burstSteps = Math.Abs((long)steps);
        stepsDone = 0;
        burstAmplitude = amplitude;
    }

    public void PowerOff()
    {
        Powered = false;
        Stepping = false;
    }

    /// <summary>Makes one step now, for a drive that sends them singly.</summary>
    public void Step(int direction, double amplitude)
    {
        Direction = direction;
        Take(1, amplitude, nowS);
    }

    /// <summary>Stands where a real stage does. A change within an encoder's noise is no jolt.</summary>
    public void PutAt(double angleRad, double timeS, double noiseRad)
    {
        if (Math.Abs(angleRad - AngleRad) > noiseRad)
            LastJoltS = timeS;
        AngleRad = angleRad;
    }

    public void AdvanceTo(double timeS)
    {
        double elapsedS = double.IsNaN(nowS) ? 0 : timeS - nowS;
        nowS = timeS;
        bool lockArrived = lockPosition == (LockCommanded ? 1 : 0);
        if (!lockArrived && !faults.Has(RigFault.LockJammed, timeS))
        {
            double travel = elapsedS / Math.Max(settings.LockTravelS, ShortestLockTravelS);
            lockPosition = Math.Clamp(lockPosition + (LockCommanded ? travel : -travel), 0, 1);
        }

        if (faults.Strikes(RigFault.StageSlip, timeS, out double slipRad) && Lock == LockState.Released)
            Turn(slipRad, timeS);
        if (!Stepping)
            return;

        // A runaway drive does not end its burst, until its power is cut.
        if (faults.Has(RigFault.StageRunaway, timeS))
            burstSteps = long.MaxValue;
        long due = Math.Min(burstSteps, (long)(((timeS - burstStartS) * stepRateHz) + RoundingSteps));
        if (due > stepsDone)
            Take(due - stepsDone, burstAmplitude, burstStartS + (due / stepRateHz));
        stepsDone = due;
        Stepping = stepsDone < burstSteps;
    }

    private void Take(long steps, double amplitude, double timeS)
    {
        TotalSteps += steps;
        HeatingSteps += steps * amplitude * amplitude;
        LastJoltS = timeS;
        if (Lock != LockState.Released)
        {
            StepsWhileLocked += steps;
            return;
        }

        if (amplitude <= settings.DeadBand || faults.Has(RigFault.StageStall, timeS))
            return;
        int direction = faults.Has(RigFault.StageReversed, timeS) != settings.Reversed ? -Direction : Direction;
        double drive = (amplitude - settings.DeadBand) / (1 - settings.DeadBand);
        double nominalRad = double.Lerp(settings.SmallestStepRad, settings.StepRad, drive);
        double byDirection = 1 + (direction * settings.DirectionDifference / 2);
        double byAngle = 1 + (settings.AngleVariation * Math.Sin((2 * AngleRad) + anglePhase));
        double phase = (Math.Tau * timeS / settings.TimeVariationPeriodS) + timePhase;
        double byTime = 1 + (settings.TimeVariation * Math.Sin(phase));
        double stepRad = nominalRad * byDirection * byAngle * byTime;

        // The sum of n scattered steps scatters as the root of n, so they need not be drawn one by one.
        Turn(direction * stepRad * (steps + (Math.Sqrt(steps) * settings.Scatter * random.Gaussian())), timeS);
    }

    private void Turn(double byRad, double timeS)
    {
        double wantedRad = AngleRad + byRad;
        AngleRad = Math.Clamp(wantedRad, settings.CableMinRad, settings.CableMaxRad);
        CableStrained |= AngleRad != wantedRad;
        LastJoltS = timeS;
    }
}
