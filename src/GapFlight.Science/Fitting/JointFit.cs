using GapFlight.Science.Numerics;

namespace GapFlight.Science.Fitting;

/// <summary>
/// Solves the paper's J̃ for signal and bias together, on the times and angles of the samples really kept.
/// Unlike the closed form, it stays exact when samples are lost or the stage misses its mark.
/// <code>
/// m_y =  a_Y cos θ + a_Z sin θ + b_y
/// m_z = -a_Y sin θ + a_Z cos θ + b_z
/// </code>
/// An axis is one of the sensor's, which turn: 0 is y and 1 is z. A component is one of the fixed frame's: 0 is Y and
/// 1 is Z. The <see cref="BiasModel"/> says whether each a and b is constant, or a straight line in time.
/// </summary>
internal sealed class JointFit(SensorAxes axes)
{
    // A mean and a slope for each component, and a bias, its drift and its temperature term for each axis.
    private const int MaxUnknowns = 10;

    // Below this, rounding in the normal equations would show in the result.
    private const double SmallestPivot = 1e-9;

    private readonly Unknown[] unknowns = new Unknown[MaxUnknowns];
    private readonly double[] normal = new double[MaxUnknowns * MaxUnknowns];
    private readonly double[] solution = new double[MaxUnknowns];
    private readonly double[] products = new double[Basis.TermCount * Basis.TermCount];
    private readonly double[] offsetsMps2 = new double[2];
    private readonly Basis?[] weighted = new Basis?[2];
    private readonly int firstAxis = axes == SensorAxes.ZOnly ? 1 : 0;
    private readonly int lastAxis = axes == SensorAxes.YOnly ? 0 : 1;
    private double[] centred = [];
    private Basis basis = new();
    private int termCount;

    private enum Role
    {
        Mean,
        Slope,
        Bias,
        Drift,
        Thermal,
    }

    public int UnknownCount { get; private set; }

    /// <summary>Lists the unknowns of this model.</summary>
    public void Prepare(Basis terms, BiasModel model)
    {
        basis = terms;
        UnknownCount = 0;
        termCount = (int)Basis.LastTermOf(model) + 1;
        for (int component = 0; component < 2; component++)
        {
            // At 0 and 180 degrees, a component shows only on the axis of the same name.
            if (!Has(component) && !terms.SeesBothComponents())
                continue;
            AddSignal(Role.Mean, component, Term.Cos, Term.Sin);
            if (model != BiasModel.Constant)
                AddSignal(Role.Slope, component, Term.CosTime, Term.SinTime);
        }

        for (int axis = firstAxis; axis <= lastAxis; axis++)
        {
            AddBias(Role.Bias, axis, Term.One);
            if (model != BiasModel.Constant)
                AddBias(Role.Drift, axis, Term.Time);
            if (model == BiasModel.Thermal)
                AddBias(Role.Thermal, axis, Term.Temperature);
        }
    }

    public bool TrySolve(PeriodSamples samples) => TrySolve(samples, basis, basis);

    /// <summary>
    /// Solves with each axis's terms multiplied by the inverse covariance of its samples, which is GLS.
    /// </summary>
    public bool TrySolve(PeriodSamples samples, Basis weightedY, Basis weightedZ)
    {
        weighted[0] = weightedY;
        weighted[1] = weightedZ;
        Array.Clear(normal);
        Array.Clear(solution);
        Vectors.Scratch(ref centred, 2 * basis.Count);
        for (int axis = firstAxis; axis <= lastAxis; axis++)
        {
            // The bias can be 1e7 times the noise. Taking most of it out first keeps the digits that matter.
            offsetsMps2[axis] = samples.Measured(axis)[0];
            Vectors.Rescale(samples.Measured(axis), offsetsMps2[axis], 1, Centred(axis));
            bool productsStillHold = axis != firstAxis && weightedY == weightedZ;
            if (!productsStillHold)
                MultiplyTerms(weighted[axis]!);
            Accumulate(axis);
        }

        if (!Cholesky.TryFactor(normal, UnknownCount, SmallestPivot))
            return false;
        Cholesky.Solve(normal, solution.AsSpan(0, UnknownCount));
        return true;
    }

    public bool Has(int axis) => axis >= firstAxis && axis <= lastAxis;

    public bool Solves(int component) => Find(Role.Mean, component) >= 0;

    public AxisResult Result(int axis, double sigmaMps2, double halfPeriodS) =>
        new(
            Value(Role.Mean, axis),
            sigmaMps2,
            Value(Role.Slope, axis) / halfPeriodS,
            Value(Role.Bias, axis) + offsetsMps2[axis]
        );

    /// <summary>
    /// The worst variance of a mean under white noise, over that of a plain average of as many samples. For LS.
    /// </summary>
    public double VarianceInflation()
    {
        Span<double> row = stackalloc double[UnknownCount];
        double worst = 0;
        for (int axis = firstAxis; axis <= lastAxis; axis++)
        {
            int diagonal = InverseRow(axis, row);
            worst = Math.Max(worst, row[diagonal] * basis.Count);
        }

        return worst;
    }

    public void GetResiduals(int axis, Span<double> residuals)
    {
        Centred(axis).CopyTo(residuals);
        AddTerms(residuals, basis, axis, solution, factor: -1);
    }

    /// <summary>The weight that each sample of one sensor axis has in the mean of one component.</summary>
    public void GetWeights(int component, int axis, Span<double> weights)
    {
        Span<double> row = stackalloc double[UnknownCount];
        InverseRow(component, row);
        weights.Clear();
        AddTerms(weights, weighted[axis]!, axis, row, factor: 1);
    }

    /// <summary>How much of each <see cref="Term"/> an axis's fitted readings hold.</summary>
    public void GetTerms(int axis, Span<double> scales)
    {
        Scale(axis, solution, factor: 1, scales);
        scales[(int)Term.One] += offsetsMps2[axis];
    }

    /// <summary>Adds what these values of the unknowns, times a factor, give on one axis.</summary>
    private void AddTerms(Span<double> target, Basis terms, int axis, ReadOnlySpan<double> values, double factor)
    {
        Span<double> scales = stackalloc double[termCount];
        Scale(axis, values, factor, scales);
        Vectors.AddRows(target, scales, terms.Rows);
    }

    private void Scale(int axis, ReadOnlySpan<double> values, double factor, Span<double> scales)
    {
        for (int i = 0; i < UnknownCount; i++)
        {
            (Term term, int sign) = unknowns[i].On(axis);
            if (sign != 0)
                scales[(int)term] = factor * sign * values[i];
        }
    }

    private Span<double> Centred(int axis) => centred.AsSpan(axis * basis.Count, basis.Count);

    private void AddSignal(Role role, int component, Term cos, Term sin) =>
        unknowns[UnknownCount++] =
            component == 0
                ? new Unknown(role, component, OnY: (cos, 1), OnZ: (sin, -1))
                : new Unknown(role, component, OnY: (sin, 1), OnZ: (cos, 1));

    private void AddBias(Role role, int axis, Term term) =>
        unknowns[UnknownCount++] = new Unknown(
            role,
            axis,
            OnY: (term, axis == 0 ? 1 : 0),
            OnZ: (term, axis == 1 ? 1 : 0)
        );

    /// <summary>Takes the product of each weighted term with each plain one, over the samples.</summary>
    private void MultiplyTerms(Basis weightedTerms)
    {
        for (int i = 0; i < termCount; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double product = Vectors.Dot(weightedTerms[(Term)i], basis[(Term)j]);
                products[(i * Basis.TermCount) + j] = product;
                products[(j * Basis.TermCount) + i] = product;
            }
        }
    }

    /// <summary>
    /// Adds one axis to the normal equations.
    /// Their right-hand side is kept in <see cref="solution"/> until they are solved.
    /// </summary>
    private void Accumulate(int axis)
    {
        for (int i = 0; i < UnknownCount; i++)
        {
            (Term term, int sign) = unknowns[i].On(axis);
            if (sign == 0)
                continue;
            solution[i] += sign * Vectors.Dot(weighted[axis]![term], Centred(axis));
            for (int j = 0; j <= i; j++)
            {
                (Term other, int otherSign) = unknowns[j].On(axis);
                double product = products[((int)term * Basis.TermCount) + (int)other];
                normal[(i * UnknownCount) + j] += sign * otherSign * product;
            }
        }
    }

    /// <summary>Writes the inverse normal matrix's row for a component's mean, and returns that row's index.</summary>
    private int InverseRow(int component, Span<double> row)
    {
        int index = Find(Role.Mean, component);
        row.Clear();
        row[index] = 1;
        Cholesky.Solve(normal, row);
        return index;
    }

    private double Value(Role role, int axis)
    {
        int index = Find(role, axis);
        return index >= 0 ? solution[index] : double.NaN;
    }

    private int Find(Role role, int axis)
    {
        for (int i = 0; i < UnknownCount; i++)
        {
            if (unknowns[i].Role == role && unknowns[i].Axis == axis)
                return i;
        }

        return -1;
    }

    /// <summary>
    /// A column of J̃: the term, with its sign, through which an unknown enters each sensor axis.
    /// A sign of zero means that it does not enter.
    /// </summary>
    private readonly record struct Unknown(Role Role, int Axis, (Term Term, int Sign) OnY, (Term Term, int Sign) OnZ)
    {
        public (Term Term, int Sign) On(int axis) => axis == 0 ? OnY : OnZ;
    }
}
