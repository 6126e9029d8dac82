using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The covariance of what one step adds to the state of one axis.</summary>
internal readonly record struct ProcessNoise(
    double Signal,
    double SignalWithSlope,
    double SignalSlope,
    double Bias,
    double BiasWithSlope,
    double BiasSlope,
    double Flicker,
    double Landing
)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<AxisVector> rows)
    {
        rows[State.Signal].Levels += Vector128.Create(Signal, 0);
        rows[State.Signal].Slopes += Vector128.Create(SignalWithSlope, 0);
        rows[State.SignalSlope].Levels += Vector128.Create(SignalWithSlope, 0);
        rows[State.SignalSlope].Slopes += Vector128.Create(SignalSlope, 0);
        rows[State.Bias].Levels += Vector128.Create(0, Bias);
        rows[State.Bias].Slopes += Vector128.Create(0, BiasWithSlope);
        rows[State.BiasSlope].Levels += Vector128.Create(0, BiasWithSlope);
        rows[State.BiasSlope].Slopes += Vector128.Create(0, BiasSlope);
        rows[State.Flicker].Offsets += Vector128.Create(Flicker, 0);
        rows[State.Landing].Offsets += Vector128.Create(0, Landing);
    }
}
