using GapFlight.Science;

namespace GapFlight.Ground.Sources;

/// <summary>One reading of a record, from its start to its end.</summary>
/// <param name="Batches">Not yet settled. Each lasts until the next is asked for.</param>
/// <param name="Dwells">Null if the record marks its dwells, or has none.</param>
/// <param name="Doubts">What was left out or looks wrong, once all is read.</param>
internal sealed record SamplePass(
    IEnumerable<Memory<Sample>> Batches,
    double StepS,
    DwellRule? Dwells,
    Func<IEnumerable<string>> Doubts
);
