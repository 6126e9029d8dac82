using System.Text.RegularExpressions;

namespace GapFlight.Tests.Recordings;

/// <summary>A user who does what each warning and error says.</summary>
public abstract partial class Advised : Workspace
{
    private const int MostRounds = 4;

    /// <summary>Runs the command, and again with the options that its messages name, until they name no more.</summary>
    private protected static Outcome Follow(params string[] command)
    {
        List<string> args = [.. command];
        for (int round = 0; round < MostRounds; round++)
        {
            Outcome outcome = Try([.. args]);
            Match[] orders =
            [
                .. Complaint().Matches(outcome.Error).SelectMany(complaint => Order().Matches(complaint.Value)),
            ];
            if (orders.Length == 0)
            {
                Assert.True(outcome.Code == 0, $"{string.Join(' ', args)}: {outcome.Error}");
                return outcome;
            }

            foreach (Match order in orders.DistinctBy(order => order.Groups["name"].Value))
                Obey(args, order);
        }

        throw new InvalidOperationException($"The advice never ends: {string.Join(' ', args)}: {Try([.. args]).Error}");
    }

    private static void Obey(List<string> args, Match order)
    {
        bool leavesOut = order.Groups["out"].Success;
        foreach (Match option in Option().Matches(order.Value))
        {
            int at = args.IndexOf(option.Groups["name"].Value);
            Assert.True(at >= 0 || !leavesOut, $"\"{order.Value}\", but it was not given");
            if (at >= 0)
                args.RemoveRange(at, args.ElementAtOrDefault(at + 1) is null or ['-', '-', ..] ? 1 : 2);
            if (!leavesOut)
                args.AddRange(option.Value.Split(' '));
        }
    }

    [GeneratedRegex("(?m)^(warning|error): .*")]
    private static partial Regex Complaint();

    // An option's value ends at a blank, or at the mark that ends its clause.
    [GeneratedRegex(@"([Gg]ive|(?<out>Leave out)|as in|them out with)( (?<name>--[a-z-]+)( (?!--|too)\S*[^\s.,])?)+")]
    private static partial Regex Order();

    [GeneratedRegex(@"(?<name>--[a-z-]+)( (?!--)\S+)?")]
    private static partial Regex Option();
}
