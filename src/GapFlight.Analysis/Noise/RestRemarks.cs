namespace GapFlight.Analysis.Noise;

/// <summary>Says what was left out of a record at rest, and where.</summary>
internal sealed class RestRemarks(StaticRecord record, Rest[] kinds, double[][] values)
{
    private const int MostNamed = 5;

    public IEnumerable<string> OfScreening()
    {
        int[] outliers = IndicesOf(Rest.Outlier);
        if (outliers.Length > 0)
            yield return $"{outliers.Length} outlier(s) were dropped: {Listed(outliers, Outlier)}.";

        int[] starts = [.. IndicesOf(Rest.Disturbed).Where(i => i == 0 || kinds[i - 1] != Rest.Disturbed)];
        if (starts.Length > 0)
            yield return $"The sensor is not at rest {Listed(starts, Disturbance)}. Those samples are left out.";

        int[] jumps = IndicesOf(Rest.AfterJump);
        if (jumps.Length > 0)
            yield return $"The sensor is not at rest: its level jumps {Listed(jumps, record.PlaceOf)}.";
    }

    public IEnumerable<string> OfParts(EvenParts parts)
    {
        if (parts.Pauses > 0)
            yield return $"The record has {parts.Pauses} pause(s). The first ends {record.PlaceOf(parts.FirstPause)}.";
        if (parts.Count > 1)
            yield return $"The record's {parts.Count} unbroken parts are all used, and their spectra averaged.";
        if (parts.TooShort > 0)
            yield return $"{parts.TooShort} sample(s) lie in parts too short for a spectrum, and are left out.";
        if (parts.Missing > 0 && parts.Bridged)
            yield return $"{parts.Missing} missing sample(s) were bridged by straight lines.";
        if (!parts.Bridged)
        {
            yield return $"{(double)parts.Missing / (parts.Missing + parts.Kept):P0} of the samples are missing, "
                + $"in short gaps. The rest are taken as evenly spaced, {parts.StepS:G4} s apart, "
                + "so the noise is that of a record with such losses.";
        }
    }

    private static string Listed(int[] indices, Func<int, string> describe)
    {
        string more = indices.Length > MostNamed ? $", and {indices.Length - MostNamed} more" : "";
        return string.Join(", ", indices.Take(MostNamed).Select(describe)) + more;
    }

    private int[] IndicesOf(Rest kind) => [.. Enumerable.Range(0, kinds.Length).Where(i => kinds[i] == kind)];

    /// <summary>Names the value of the axis that strays furthest.</summary>
    private string Outlier(int index)
    {
        int quiet = Math.Max(0, Array.IndexOf(kinds, Rest.Quiet));
        double[] wildest = values.MaxBy(axis => Math.Abs(axis[index] - axis[quiet]))!;
        return $"{wildest[index]:G6} m/s² {record.PlaceOf(index)}";
    }

    private string Disturbance(int start)
    {
        int end = start;
        while (end < kinds.Length && kinds[end] == Rest.Disturbed)
            end++;
        double lengthS = record.TimesS[Math.Min(end, kinds.Length - 1)] - record.TimesS[start];
        return start == 0 ? $"for the first {lengthS:0.###} s" : $"for {lengthS:0.###} s {record.PlaceOf(start)}";
    }
}
