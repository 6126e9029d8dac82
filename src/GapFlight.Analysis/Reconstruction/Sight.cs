using System.Runtime.CompilerServices;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The row that turns a state into a reading. Only five of its elements are not zero.</summary>
/// <param name="Own">Where the state of the reading's axis begins.</param>
internal readonly record struct Sight(int Own, double Cos, int Other, double Cross)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(ReadOnlySpan<double> state) =>
        (Cos * state[Own + State.Signal])
        + state[Own + State.Bias]
        + state[Own + State.Flicker]
        + state[Own + State.Landing]
        + (Cross * state[Other + State.Signal]);

    /// <summary>Adds a multiple of the row to a vector whose elements lie <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(Span<double> vector, double scale, int stride = 1)
    {
        vector[(Own + State.Signal) * stride] += scale * Cos;
        vector[(Own + State.Bias) * stride] += scale;
        vector[(Own + State.Flicker) * stride] += scale;
        vector[(Own + State.Landing) * stride] += scale;
        if (Other != Own)
            vector[(Other + State.Signal) * stride] += scale * Cross;
    }
}
