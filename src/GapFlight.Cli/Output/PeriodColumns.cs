using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Cli.Output;

/// <summary>A table of periods, with what export and demod append to the columns that flight writes.</summary>
/// <param name="unixS">Gives a time its date. Null to append no date, temperature or use.</param>
/// <param name="gravityMps2">Set to append the tilt.</param>
internal sealed class PeriodColumns(Func<double, double>? unixS, double? gravityMps2)
{
    private static readonly string[] Dated = ["utc", "temperature_c", "used"];
    private static readonly string[] Tilt = ["tilt_y_urad", "tilt_z_urad", "sigma_y_urad", "sigma_z_urad"];

    public string[] Appended { get; } = [.. unixS is null ? [] : Dated, .. gravityMps2 is null ? [] : Tilt];

    public void WriteHeader(TextWriter writer) => Csv.WriteRow(writer, [.. PeriodTable.Columns, .. Appended]);

    public object[] CellsOf(PeriodResult period, double temperatureC)
    {
        List<object> cells = [];
        if (unixS is not null)
            cells.AddRange(Utc.Cell(unixS(period.CentreS)), temperatureC, period.Flags == PeriodFlags.None ? 1 : 0);
        if (1e-6 * gravityMps2 is { } unitMps2)
        {
            double[] valuesMps2 = [period.Y.MeanMps2, period.Z.MeanMps2, period.Y.SigmaMps2, period.Z.SigmaMps2];
            cells.AddRange(valuesMps2.Select(valueMps2 => (object)(valueMps2 / unitMps2)));
        }

        return [.. cells];
    }
}
