namespace GapFlight.Recordings.Layout;

/// <summary>The first stage: the chosen columns of each row that has a time.</summary>
internal sealed class TableRows : RowSource
{
    private readonly TableReader reader;
    private readonly RowTally gaps;
    private readonly ChosenColumns columns;

    // In the order of a row's members. A quantity that the table lacks keeps the value with which it starts.
    private readonly double[] values = [double.NaN, 0, 0, 0, 1, double.NaN, 0, 0];
    private long index;

    /// <summary>Without a time column, a row's time is its number from zero.</summary>
    public TableRows(TableReader reader, ChosenColumns columns, RowTally gaps)
    {
        this.reader = reader;
        this.gaps = gaps;
        this.columns = columns;
        reader.Select(
            [
                columns.Time,
                columns.Angle,
                columns.Y,
                columns.Z,
                columns.Valid,
                columns.Temperature,
                columns.Fraction,
                columns.Witness,
            ],
            columns.Valid,
            columns.Witness
        );
    }

    public override int ReadPlain(Span<Row> rows)
    {
        ReadOnlySpan<double> cells = reader.PeekPlainRows(out int stride);
        rows = rows[..Math.Min(rows.Length, cells.Length / stride)];
        long firstLine = reader.Line + 1;
        for (int i = 0; i < rows.Length; i++)
        {
            ReadOnlySpan<double> own = cells.Slice(i * stride, stride);
            rows[i] = new Row(
                columns.Time < 0 ? index++ : own[0],
                columns.Angle < 0 ? values[1] : own[1],
                columns.Y < 0 ? values[2] : own[2],
                columns.Z < 0 ? values[3] : own[3],
                columns.Valid < 0 ? values[4] : own[4],
                columns.Temperature < 0 ? values[5] : own[5],
                columns.Fraction < 0 ? values[6] : own[6],
                columns.Witness < 0 ? values[7] : own[7],
                firstLine + i
            );
        }

        reader.SkipPlainRows(rows.Length);
        return rows.Length;
    }

    public override bool TryRead(out Row row)
    {
        while (reader.TryReadRow(values))
        {
            double time = columns.Time < 0 ? index++ : values[0];

            // A damaged row has been counted already. Called invalid, it is not counted again as a gap.
            double valid = reader.RowIsDamaged ? 0 : values[4];
            row = new Row(time, values[1], values[2], values[3], valid, values[5], values[6], values[7], reader.Line);
            if (!double.IsNaN(row.Time + row.Fraction))
                return true;
            if (row.Valid != 0)
                gaps.Add(row.Line);
        }

        row = default;
        return false;
    }
}
