using GapFlight.Flight.Sequencing;
using GapFlight.Flight.Settings;
using GapFlight.Science;

namespace GapFlight.Flight.Commands;

/// <summary>Puts into numbers what a refused value should have been.</summary>
internal static class Limits
{
    // The ends are rounded inward to this many decimals, so that one that is typed back is accepted.
    private const int RadianDecimals = 4;
    private const int DegreeDecimals = 2;

    /// <summary>One or more sentences, without the last full stop. Null unless it was refused for its value.</summary>
    /// <param name="staged">The settings against which it was judged.</param>
    public static string? Broken(in Command command, Reason reason, FlightSettings staged)
    {
        if (command.Entry is { } entry)
            return Broken(entry.Command, reason, staged);
        if (reason == Reason.OutOfRange && command.Id == CommandId.Move)
            return OfMove(staged.Stage);
        if (command.Id != CommandId.Set || Parameters.Find(command.Parameter) is not { } parameter)
            return null;
        return reason switch
        {
            Reason.OutOfRange => $"The range of {Names.Of(parameter.Id)} is {parameter.Min} to {parameter.Max}",
            Reason.CannotFly => FlightPlan.Check(parameter.With(staged, command.Value))?.Text.TrimEnd('.'),
            _ => null,
        };
    }

    private static string OfMove(StageSettings stage)
    {
        double fromRad = stage.LowestTargetRad();
        double toRad = stage.HighestTargetRad();
        string degrees = Inward(double.RadiansToDegrees(fromRad), double.RadiansToDegrees(toRad), DegreeDecimals);
        return $"The stage may go from {Inward(fromRad, toRad, RadianDecimals)} rad, or {degrees} degrees";
    }

    private static string Inward(double from, double to, int decimals) =>
        $"{Math.Round(from, decimals, MidpointRounding.ToPositiveInfinity)} to "
        + $"{Math.Round(to, decimals, MidpointRounding.ToNegativeInfinity)}";
}
