using GapFlight.Recordings.Clock;

namespace GapFlight.Recordings.Text;

/// <summary>Turns the text of one cell into a number, according to what its column holds.</summary>
/// <param name="decimalCommas">For each column. One that is still null is set by the first cell with a mark.</param>
internal sealed class CellParser(bool?[] decimalCommas)
{
    private const int LongestCellShown = 40;

    private Func<string, double?>? readLabel;

    public TimeColumn? Time { get; set; }

    /// <summary>A column that may also say true or false.</summary>
    public int TruthColumn { get; set; } = -1;

    public int LabelColumn { get; private set; } = -1;

    public void SelectLabels(int column, Func<string, double?> read)
    {
        LabelColumn = column;
        readLabel = read;
    }

    public bool HasDecimalComma(int column) => decimalCommas.ElementAtOrDefault(column) ?? false;

    /// <summary>A missing value is NaN. The whole row is needed, since a time may have its date beside it.</summary>
    public bool TryParse(IReadOnlyList<string> row, int column, out double value)
    {
        string cell = row[column];
        if (column == LabelColumn)
        {
            double? angleRad = readLabel!(cell);
            value = angleRad ?? double.NaN;
            return angleRad is not null;
        }

        value = double.NaN;
        if (Cells.IsMissing(cell))
            return true;
        if (cell.AsSpan().ContainsAny(",."))
            decimalCommas[column] ??= cell.Contains(',');
        bool comma = HasDecimalComma(column);
        if (column == Time?.Column)
            return Time.TryRead(row, comma, out value);
        if (Cells.TryNumber(cell, comma, out value))
            return true;
        if (column != TruthColumn || Cells.Truth(cell) is not { } truth)
            return false;
        value = truth ? 1 : 0;
        return true;
    }

    /// <summary>Says that a cell cannot be read.</summary>
    public string Complaint(string cell, int column, string columnName)
    {
        string shown = string.Concat(
            cell.Take(LongestCellShown).Select(letter => char.IsControl(letter) ? '?' : letter)
        );
        string wanted = column == Time?.Column ? "time" : "number";
        return $"cannot read \"{shown}\" in column {columnName} as a {wanted}.";
    }

    /// <summary>Null unless the cell holds the mark that its column does not use.</summary>
    public string? HintOnDecimalMark(string cell, int column)
    {
        bool comma = HasDecimalComma(column);
        return cell.Contains(comma ? '.' : ',')
            ? $" The column's decimal mark is a {(comma ? "comma" : "point")}, and digits may not be grouped."
            : null;
    }
}
