using GapFlight.Archive.Runs;
using GapFlight.Flight.Settings;
using GapFlight.Ground.Periods;
using GapFlight.Ground.Sources;
using GapFlight.Host.Profiles;
using GapFlight.Recordings.Positions;
using GapFlight.Science;
using GapFlight.Science.Calibration;

namespace GapFlight.Ground;

/// <summary>
/// The samples of a run folder or of a table, with the profile that applies to them. Each use streams the record from
/// its start, so its length does not matter. One use at a time; a pipe allows only one.
/// </summary>
public abstract class Recording : IDisposable
{
    private readonly List<string> assumptions = [];
    private readonly List<string> warnings = [];

    private protected Recording(string name, RecordingOptions options)
    {
        options.Check();
        Name = name;
        Options = options;
        Entries = options.Entries ?? options.ReadEntries();
    }

    /// <summary>What messages call it.</summary>
    public string Name { get; }

    /// <summary>Which of the sensor's axes it holds.</summary>
    public abstract SensorAxes Axes { get; }

    /// <summary>
    /// Added to the time of a sample, a period or a point, this gives the record's own. It is zero unless the clock
    /// counts from far away, as Unix time does.
    /// </summary>
    public abstract double OriginS { get; }

    /// <summary>What has been understood or chosen so far: columns, units, the period.</summary>
    public IReadOnlyList<string> Assumptions => assumptions;

    /// <summary>What has been left out so far, and what casts doubt on the results. Read it after each use.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    internal ProfileEntries Entries { get; }

    internal abstract FlightSettings Settings { get; }

    /// <summary>Whether anything is known of the instrument, so that the settings are more than defaults.</summary>
    internal abstract bool HasProfile { get; }

    internal abstract bool HasDates { get; }

    /// <summary>Zero in free fall, or if it is not known.</summary>
    internal abstract double GravityMps2 { get; }

    internal virtual Exclusions Exclusions { get; } = new([]);

    internal double SettleS => Options.SettleS;

    /// <summary>The line of the latest of <see cref="Readings"/>. Null in a run.</summary>
    internal virtual long? Line => null;

    /// <summary>Whether the samples' own status tells the dwells. Otherwise a <see cref="DwellRule"/> does.</summary>
    private protected abstract bool MarksDwells { get; }

    private protected RecordingOptions Options { get; }

    private protected RecordingOptions QuietOptions => Options with { Entries = Entries, Inform = null, Warn = null };

    /// <summary>Opens a run folder, or a table of samples in any form that <c>gapflight demod</c> reads.</summary>
    /// <exception cref="InputException">The record, the profile or an option cannot be used.</exception>
    public static Recording Open(string path, RecordingOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        options ??= new RecordingOptions();
        return RunReader.IsRun(path) ? new StoredRun(path, options) : new TableRecording(path, options);
    }

    /// <summary>
    /// From now on corrects the samples as flight would. A table is taken for raw. A run's own calibration is undone.
    /// </summary>
    /// <param name="correction">Null for the profile's [calibration].</param>
    /// <exception cref="InputException">No correction is given, here or in the profile.</exception>
    public abstract void ApplyCalibration(Correction? correction = null);

    /// <summary>The samples in SI units. Those taken in a turn, or too soon after one, are masked.</summary>
    /// <exception cref="InputException">A row cannot be read.</exception>
    public IEnumerable<Sample> Samples()
    {
        SamplePass pass = Begin();
        foreach (Sample sample in Masked(pass))
            yield return sample;
        WarnOf(pass.Doubts());
    }

    /// <summary>Every period in order, solved or not, by the demodulator that flies.</summary>
    /// <param name="periodS">Null for the profile's, if it states one, and otherwise the record's own.</param>
    /// <param name="startS">When the first period starts, on the record's own clock. Null for its start.</param>
    /// <exception cref="InputException">The record cannot be read, or cannot be cut into such periods.</exception>
    public IReadOnlyList<PeriodResult> Demodulate(double? periodS = null, decimal? startS = null)
    {
        List<PeriodResult> periods = [];
        WarnOf(Demodulation.Of(this, periodS, startS, (period, _) => periods.Add(period)).Doubts());
        return periods;
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    /// <summary>Starts at the first sample, and learns from the record's head how its dwells are told.</summary>
    internal abstract SamplePass Begin();

    /// <summary>The samples as they stand, with no search for positions or dwells.</summary>
    internal abstract IEnumerable<Sample> Readings();

    internal abstract string PlaceOf(Sample latest);

    internal abstract PeriodPlan PlanPeriods(double? periodS, decimal? startS);

    internal abstract double FromOrigin(decimal timeS);

    /// <summary>The date of a sample's, period's or point's time. NaN if there is none.</summary>
    internal abstract double UnixS(double timeS);

    /// <summary>The one place where marked dwells are settled. The others are settled by their rule.</summary>
    /// <param name="stepS">A dwell starts half of this before its first sample.</param>
    internal IEnumerable<Memory<Sample>> Settled(IEnumerable<Memory<Sample>> batches, double stepS)
    {
        SettlingMask? mask = MarksDwells && SettleS > 0 ? new SettlingMask(SettleS, stepS) : null;
        foreach (Memory<Sample> batch in batches)
        {
            for (int i = 0; mask is not null && i < batch.Length; i++)
                batch.Span[i] = mask.Apply(batch.Span[i]);
            yield return batch;
        }
    }

    /// <summary>For a use that applies the pass's rule itself.</summary>
    internal IEnumerable<Sample> Settled(SamplePass pass)
    {
        foreach (Memory<Sample> batch in Settled(pass.Batches, stepS: 0))
        {
            for (int i = 0; i < batch.Length; i++)
                yield return batch.Span[i];
        }
    }

    internal IEnumerable<Sample> Masked(SamplePass pass) =>
        pass.Dwells is { } rule ? TurnMask.Apply(Settled(pass), rule, pass.StepS, cycleS: 0) : Settled(pass);

    /// <summary>Stored and exported samples are already calibrated, and would be corrected twice.</summary>
    internal void WarnIfCalibrationIsIdle(string use)
    {
        if (IdleCalibrationAdvice() is { } advice)
        {
            Warn(
                $"[calibration] acts only while recording. {use} takes the samples as calibrated, "
                    + $"and does not apply it.{advice}"
            );
        }
    }

    internal void Inform(string text) => Note(assumptions, text, Options.Inform);

    internal void Warn(string text) => Note(warnings, text, Options.Warn);

    /// <summary>
    /// The same record for another thread, and for a use that the user did not ask for: it tells nobody what it assumes
    /// or doubts. Null for a pipe.
    /// </summary>
    internal abstract Recording? OpenTwin();

    internal void WarnOf(IEnumerable<string> texts)
    {
        foreach (string text in texts)
            Warn(text);
    }

    /// <summary>Null unless the profile has a calibration that the samples will not get.</summary>
    private protected abstract string? IdleCalibrationAdvice();

    private protected abstract void Close();

    /// <summary>A second use finds the same things again, which are listed once.</summary>
    private static void Note(List<string> notes, string text, Action<string>? listener)
    {
        if (!notes.Contains(text))
            notes.Add(text);
        listener?.Invoke(text);
    }
}
