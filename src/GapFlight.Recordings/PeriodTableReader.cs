using GapFlight.Recordings.Clock;
using GapFlight.Recordings.Layout;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Recordings;

/// <summary>Reads a table of periods, also after a spreadsheet has saved it.</summary>
internal static class PeriodTableReader
{
    /// <param name="unixOffsetS">Added to a period's time, this gives Unix time. NaN if the table has no dates.</param>
    public static List<PeriodResult> Read(string path, Action<string> warn, out double unixOffsetS)
    {
        unixOffsetS = double.NaN;
        using var reader = new TableReader(path) { KeepsCells = true };
        List<string> header = [.. (reader.Header ?? []).Select(ColumnName.Normalise)];
        int[] columns = [.. PeriodTable.Columns.Select(name => header.IndexOf(name))];
        bool hasTimes = header.Contains("t_start_s") && header.Contains("t_end_s");
        bool hasY = header.Contains("a_y") && header.Contains("sigma_y");
        bool hasZ = header.Contains("a_z") && header.Contains("sigma_z");
        if (!hasTimes || !(hasY || hasZ))
        {
            throw new InputException(
                $"{reader.Name}: a table of periods needs t_start_s, t_end_s, a_y and sigma_y. "
                    + "Make one with gapflight demod."
            );
        }

        reader.Select(columns.AsSpan(0, PeriodTable.NumberColumns));
        double[] numbers = [.. Enumerable.Repeat(double.NaN, PeriodTable.NumberColumns)];
        List<PeriodResult> periods = [];
        int flagsColumn = header.IndexOf("flags");
        int notesColumn = header.IndexOf("notes");
        int usedColumn = header.IndexOf("used");
        int utcColumn = header.IndexOf("utc");
        SortedDictionary<string, int> foreign = new(StringComparer.Ordinal);
        bool numbered = header.Contains("period");
        string Text(int column) => column < 0 ? "" : WithoutBlanks(reader.RowCells[column]);
        while (reader.TryReadRow(numbers))
        {
            PeriodResult period = PeriodTable.FromRow(numbers, Text(flagsColumn), Text(notesColumn));
            foreach (string word in PeriodTable.ForeignFlags(Text(flagsColumn)))
                foreign[word] = foreign.GetValueOrDefault(word) + 1;
            string used = usedColumn < 0 ? "" : reader.RowCells[usedColumn];
            if (period.Flags == PeriodFlags.None && (used is "0" or "0.0" || Cells.Truth(used) == false))
                period = period with { Flags = PeriodFlags.Excluded };
            if (double.IsNaN(unixOffsetS) && ClockUnit.IsUnix(period.StartS))
                unixOffsetS = 0;
            else if (double.IsNaN(unixOffsetS) && Cells.TryInstant(Text(utcColumn), out decimal unixS))
                unixOffsetS = (double)unixS - period.CentreS;
            if (!numbered)
                period = period with { Index = periods.Count };
            bool outOfOrder = periods is [.., var last] && (period.Index <= last.Index || period.StartS <= last.StartS);
            if (!(period.EndS > period.StartS) || outOfOrder)
            {
                throw new InputException(
                    $"{reader.Place}: periods must end after they start, and come in rising order."
                );
            }

            if (period.Y.SigmaMps2 < 0 || period.Z.SigmaMps2 < 0)
                throw new InputException($"{reader.Place}: sigma cannot be negative.");
            periods.Add(period);
        }

        foreach ((string word, int count) in foreign)
            warn($"{count} period(s) flagged {word}: GapFlight has no such flag, and leaves them out.");
        if (reader.LastLineWasCut)
            warn($"{reader.Place}: the last line is cut off, and was left out.");
        return periods;
    }

    /// <summary>Other programs write an empty cell as NaN, NA or 0.</summary>
    private static string WithoutBlanks(string words) =>
        string.Join(
            '|',
            words.Split('|', StringSplitOptions.TrimEntries).Where(word => !Cells.IsMissing(word) && word != "0")
        );
}
