using System.Buffers;
using System.Globalization;
using System.Text;

namespace GapFlight.Hal.Linux.Elliptec;

/// <summary>A reply: after the address, two capitals and then data of a fixed length in hexadecimal (p. 6).</summary>
internal sealed record ElliptecReply(string Kind, string Data)
{
    public const string Information = "IN";
    public const string Status = "GS";
    public const string Position = "PO";
    public const string JogStep = "GJ";

    public const int Well = 0;

    /// <summary>A mechanical time-out. Real units report one now and then, and move again as before.</summary>
    public const int GaveUp = 2;

    private const int TooHot = 8;
    private const int Busy = 9;
    private const int TooMuchCurrent = 13;
    private const int HeaderLength = 3;

    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789ABCDEFabcdef");

    /// <summary>A status, or a count in two's complement (p. 7).</summary>
    public int Number => Field(0, Data.Length);

    /// <summary>Whether it reports something that another move would make worse.</summary>
    public bool IsHarmful => Kind == Status && Number is TooHot or TooMuchCurrent;

    /// <summary>What a status other than well means (p. 11).</summary>
    public string Error =>
        Number switch
        {
            1 => "a command that came only in part. Check its cable",
            3 => "a command that it does not know. Check its cable",
            4 or 12 => "a move out of its range",
            5 or 6 => "that it was isolated from the bus. Close any other program that uses it",
            7 => "that it could not start. Check that it turns freely, and switch it off and on",
            TooHot => "that it is too hot. Lighten its load, or lengthen sequence.period_s",
            10 => "an error of its sensor. Keep magnets away from it",
            11 => "an error of a motor",
            TooMuchCurrent => "too high a current. Check its supply and its load",
            _ => $"error {Number}",
        };

    /// <summary>Null unless the line is a well-formed reply from this address.</summary>
    public static ElliptecReply? Parse(byte[] line, char address)
    {
        string text = Encoding.Latin1.GetString(line);
        if (text.Length < HeaderLength || text[0] != address)
            return null;
        var reply = new ElliptecReply(text[1..HeaderLength], text[HeaderLength..]);
        int length = reply.Kind switch
        {
            Information => 30, // p. 10
            Status => 2, // p. 11
            Position or JogStep => 8, // pp. 39 and 34
            _ => -1,
        };
        return reply.Data.Length == length && !reply.Data.AsSpan().ContainsAnyExcept(HexDigits) ? reply : null;
    }

    public int Field(int start, int length) =>
        int.Parse(Data.AsSpan(start, length), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    /// <summary>Throws if this is a status that reports an error.</summary>
    public void RequireWell()
    {
        if (Kind == Status && Number is not (Well or Busy or GaveUp))
            throw new DeviceException($"the stage reports {Error}");
    }
}
