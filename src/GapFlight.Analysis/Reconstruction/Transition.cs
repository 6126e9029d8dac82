using System.Runtime.CompilerServices;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The matrix that carries the state over one step, applied in place.</summary>
/// <param name="Decay">The share of the flicker that remains.</param>
/// <param name="Stay">The share of the landing's offset that remains.</param>
/// <param name="Transposed">Set to carry evidence about the state backward instead.</param>
internal readonly record struct Transition(double StepS, double Decay, double Stay, bool Transposed = false)
{
    public Transition Inverse => new(-StepS, 1 / Decay, 1 / Stay);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(Span<double> state)
    {
        // The rows of a matrix may follow each other, since each holds whole axes.
        for (int first = 0; first < state.Length; first += State.PerAxis)
        {
            Span<double> axis = state.Slice(first, State.PerAxis);
            if (Transposed)
            {
                axis[State.SignalSlope] += StepS * axis[State.Signal];
                axis[State.BiasSlope] += StepS * axis[State.Bias];
            }
            else
            {
                axis[State.Signal] += StepS * axis[State.SignalSlope];
                axis[State.Bias] += StepS * axis[State.BiasSlope];
            }

            axis[State.Flicker] *= Decay;
            axis[State.Landing] *= Stay;
        }
    }

    /// <summary>Turns M into F M Fᵀ.</summary>
    public void ApplyToBothSides(Span<double> matrix, int size)
    {
        Apply(matrix);
        int target = Transposed ? size : 0;
        int origin = size - target;
        for (int first = 0; first < size; first += State.PerAxis)
        {
            int signal = (first + State.Signal) * size;
            int bias = (first + State.Bias) * size;
            int flicker = (first + State.Flicker) * size;
            int landing = (first + State.Landing) * size;
            for (int j = 0; j < size; j++)
            {
                matrix[signal + target + j] += StepS * matrix[signal + origin + j];
                matrix[bias + target + j] += StepS * matrix[bias + origin + j];
                matrix[flicker + j] *= Decay;
                matrix[landing + j] *= Stay;
            }
        }
    }
}
