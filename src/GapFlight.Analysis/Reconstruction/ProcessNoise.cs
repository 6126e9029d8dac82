using System.Runtime.CompilerServices;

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
    public void AddTo(Span<double> matrix, int size, int first)
    {
        int signal = (first + State.Signal) * (size + 1);
        matrix[signal] += Signal;
        matrix[signal + 1] += SignalWithSlope;
        matrix[signal + size] += SignalWithSlope;
        matrix[signal + size + 1] += SignalSlope;
        int bias = (first + State.Bias) * (size + 1);
        matrix[bias] += Bias;
        matrix[bias + 1] += BiasWithSlope;
        matrix[bias + size] += BiasWithSlope;
        matrix[bias + size + 1] += BiasSlope;
        matrix[(first + State.Flicker) * (size + 1)] += Flicker;
        matrix[(first + State.Landing) * (size + 1)] += Landing;
    }
}
