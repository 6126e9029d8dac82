using GapFlight.Science.Text;

namespace GapFlight.Analysis.Reconstruction;

/// <summary>The table of a reconstructed series.</summary>
internal static class SeriesTable
{
    public static void WriteHeader(TextWriter writer) =>
        writer.Write("t_s,a_y,a_z,sigma_y,sigma_z,bias_y,bias_z,bridged\n");

    public static void Write(TextWriter writer, in SeriesPoint point) =>
        Csv.WriteRow(
            writer,
            point.TimeS,
            point.Y.ValueMps2,
            point.Z.ValueMps2,
            point.Y.SigmaMps2,
            point.Z.SigmaMps2,
            point.Y.BiasMps2,
            point.Z.BiasMps2,
            point.Bridged
        );
}
