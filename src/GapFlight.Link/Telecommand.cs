using System.Globalization;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

/// <summary>A command as the link carries it: one of the flight program's, or a request to send again.</summary>
internal sealed record Telecommand(string Text, PacketType Type, byte[] Body)
{
    /// <summary>Null for what the link carries out itself.</summary>
    public Command? Command { get; private init; }

    public bool IsSafe => Command?.Id == CommandId.Safe;

    /// <summary>How each is written, and what it does.</summary>
    public static IEnumerable<(string Usage, string Description)> All =>
        [
            .. CommandCatalog.All.Select(command => (command.Usage, command.Description)),
            .. Packets.Resends.Select(kind => (UsageOf(kind), kind.Description)),
        ];

    public static Telecommand Of(Command command)
    {
        PacketKind<Command> kind = Packets.Commands.First(entry => entry.Id == command.Id).Kind;
        byte[] body = SpacePacket.Body(kind.Fields, command);
        return new Telecommand(command.Text, kind.Type, body) { Command = command };
    }

    /// <summary>Reads words such as "move 1.57". Returns null, and what is wrong, if they are no command.</summary>
    public static Telecommand? Parse(IReadOnlyList<string> words, out string? mistake)
    {
        string name = words.Count == 0 ? "" : words[0].Replace('-', '_').ToLowerInvariant();
        if (Packets.Resends.FirstOrDefault(kind => kind.Name == name) is not { } resend)
        {
            mistake = CommandCatalog.Parse(words, out Command command, Packets.Resends.Select(kind => kind.Name));
            return mistake is null ? Of(command) : null;
        }

        mistake = $"write: {UsageOf(resend)}, with two whole numbers, the smaller one first";
        if (words is not [_, var firstWord, var lastWord])
            return null;
        if (!TryNumber(firstWord, out uint first) || !TryNumber(lastWord, out uint last) || first > last)
            return null;
        mistake = null;
        byte[] body = SpacePacket.Body(resend.Fields, new Wanted(first, last));
        return new Telecommand($"{name} {first} {last}", resend.Type, body);
    }

    public byte[] Packet(int apid, int count, int source, Acknowledge wanted) =>
        SpacePacket.Command(apid, count, wanted, Type, Body, source);

    private static string UsageOf(PacketKind<Wanted> kind) => $"{kind.Name} FIRST LAST";

    private static bool TryNumber(string word, out uint number) =>
        uint.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out number);
}
