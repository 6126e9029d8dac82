using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GapFlight.Recordings.Text;

/// <summary>
/// Reads a decimal number exactly as <see cref="double.Parse(string)"/> does, several times faster.
/// Parsing is much of what demod does. The digits are multiplied by a power of ten's top bits, after Eisel and Lemire,
/// and the rare case in which that cannot decide the rounding goes to the library.
/// </summary>
internal static class DecimalText
{
    // Any number of this many digits fits in 64 bits.
    private const int MaxDigits = 19;

    // The table of powers reaches this far each way, well past any measurement.
    private const int MaxExponent = 64;

    // Digits are loaded as whole words and vectors, which reach no further than this past a number's start.
    private const int ReachBytes = 40;

    // A double holds these exactly: any number of thirteen digits, and any power of ten up to the 22nd.
    // It would hold fifteen, but a column of full-length numbers would then switch between the two ways.
    private const ulong ExactDigitsLimit = 10_000_000_000_000;
    private const int ExactExponent = 22;

    // An exponent stops growing here, far outside a double's range, so that it cannot overflow.
    private const int HugeExponent = 1_000_000;

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = "," };
    private static readonly (ulong TopBits, int BinaryExponent)[] Powers = PowersOfTen();

    private static ReadOnlySpan<double> Signs => [1, -1];

    private static ReadOnlySpan<ulong> WholePowers =>
        [
            1,
            10,
            100,
            1_000,
            10_000,
            100_000,
            1_000_000,
            10_000_000,
            100_000_000,
            1_000_000_000,
            10_000_000_000,
            100_000_000_000,
            1_000_000_000_000,
            10_000_000_000_000,
            100_000_000_000_000,
            1_000_000_000_000_000,
            10_000_000_000_000_000,
        ];

    private static ReadOnlySpan<double> ExactPowers =>
        [
            1e0,
            1e1,
            1e2,
            1e3,
            1e4,
            1e5,
            1e6,
            1e7,
            1e8,
            1e9,
            1e10,
            1e11,
            1e12,
            1e13,
            1e14,
            1e15,
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
            1e22,
        ];

    /// <summary>
    /// Returns how many bytes the number at the start of <paramref name="text"/> takes.
    /// That is -1 if there is none, or if it is not finite.
    /// </summary>
    public static int Parse(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        int length = ParseUsual(text, 0, decimalMark, out value);
        return length >= 0 ? length : ParseLong(text, decimalMark, out value);
    }

    /// <summary>
    /// Returns where the number at <paramref name="from"/> ends, if it has a usual form and enough text follows it.
    /// Otherwise it returns -1, and <see cref="Parse"/> has to decide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int ParseUsual(ReadOnlySpan<byte> text, int from, byte decimalMark, out double value)
    {
        value = 0;
        if ((ulong)(uint)from + ReachBytes > (ulong)text.Length || !BitConverter.IsLittleEndian)
            return -1;
        ref byte start = ref Unsafe.Add(ref MemoryMarshal.GetReference(text), (uint)from);
        nuint sign = start == '-' ? 1u : 0u;
        ref byte first = ref Unsafe.Add(ref start, sign);

        // The length of each run of digits comes from one comparison, since a loop would guess its end wrongly.
        uint others = NonDigits(ref first);
        nuint at = (uint)BitOperations.TrailingZeroCount(others);
        if (at is 0 or > MaxDigits)
            return -1;
        ulong digits = at == 1 ? (ulong)(first - '0') : Append(0, ref first, (int)at);
        int exponent = 0;
        if (Unsafe.Add(ref first, at) == decimalMark)
        {
            nuint fraction = at + 1;
            at = (uint)BitOperations.TrailingZeroCount(others & (others - 1));
            if (at > MaxDigits + 1)
                return -1;
            exponent = (int)(fraction - at);
            digits = Append(digits, ref Unsafe.Add(ref first, fraction), -exponent);
        }

        ref byte mark = ref Unsafe.Add(ref first, at);
        if (IsExponentMark(mark))
        {
            // Nearly every program writes a sign and two digits. In ASCII the comma lies between plus and minus.
            int exponentSign = ',' - Unsafe.Add(ref mark, 1);
            if (exponentSign * exponentSign != 1 || ((others >> (int)at) & 0b11100) != 0b10000)
                return -1;
            exponent += exponentSign * ((10 * Unsafe.Add(ref mark, 2)) + Unsafe.Add(ref mark, 3) - (11 * '0'));
            at += 4;
        }

        if (!TryScale(digits, exponent, out double size))
            return -1;
        value = size * Signs[(int)sign];
        return from + (int)(sign + at);
    }

    /// <summary>A bit for each of 32 bytes that is no digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint NonDigits(ref byte first)
    {
        Vector256<byte> values = Vector256.LoadUnsafe(ref first) - Vector256.Create((byte)'0');
        return Vector256.GreaterThan(values, Vector256.Create((byte)9)).ExtractMostSignificantBits();
    }

    /// <summary>Appends up to 19 digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Append(ulong digits, ref byte first, int count)
    {
        if (count <= 8)
            return AppendFew(digits, ref first, count);
        if (!Sse41.IsSupported || count > 16)
            return AppendMany(digits, ref first, count);

        // The same joining in a vector. Negative indices fill the places before the digits with zeros.
        Vector128<byte> places = Vector128<byte>.Indices + Vector128.Create((byte)(count - 16));
        Vector128<byte> ones = Ssse3.Shuffle(Vector128.LoadUnsafe(ref first) - Vector128.Create((byte)'0'), places);
        Vector128<short> pairs = Ssse3.MultiplyAddAdjacent(ones, Vector128.Create((short)(10 + (1 << 8))).AsSByte());
        Vector128<int> fours = Sse2.MultiplyAddAdjacent(pairs, Vector128.Create(100 + (1 << 16)).AsInt16());
        Vector128<short> packed = Sse41.PackUnsignedSaturate(fours, fours).AsInt16();
        ulong eights = Sse2.MultiplyAddAdjacent(packed, Vector128.Create(10_000 + (1 << 16)).AsInt16()).AsUInt64()[0];
        return (digits * WholePowers[count]) + ((uint)eights * WholePowers[8]) + (eights >> 32);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ulong AppendMany(ulong digits, ref byte first, int count)
    {
        int last = Math.Max(0, count - 16);
        digits = AppendFew(digits, ref first, 8);
        digits = AppendFew(digits, ref Unsafe.Add(ref first, 8), count - 8 - last);
        return AppendFew(digits, ref Unsafe.Add(ref first, count - last), last);
    }

    /// <summary>Joins neighbours within one 64-bit word: digits to pairs, pairs to fours, fours to eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong AppendFew(ulong digits, ref byte first, int count)
    {
        // The bytes after the digits are shifted out in two steps, since a shift by 64 would do nothing.
        int shift = 32 - (4 * count);
        ulong value = ((Unsafe.ReadUnaligned<ulong>(ref first) << shift) << shift) & 0x0F0F0F0F0F0F0F0F;
        value = ((value * ((10 << 8) + 1)) >> 8) & 0x00FF00FF00FF00FF;
        value = ((value * ((100 << 16) + 1)) >> 16) & 0x0000FFFF0000FFFF;
        value = (value * ((10_000UL << 32) + 1)) >> 32;
        return (digits * WholePowers[count]) + value;
    }

    /// <summary>
    /// Digit by digit, for an unusual number, one near the end of the text, or one that is hard to round.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int ParseLong(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        value = 0;
        bool negative = text is [(byte)'-', ..];
        int first = negative ? 1 : 0;
        int at = first;
        int exponent = 0;
        ulong digits = 0;

        // One unsigned comparison tests both ends of a range, and spares the compiler its own check of the index.
        for (; (uint)at < (uint)text.Length && IsDigit(text[at]); at++)
            digits = (10 * digits) + (uint)(text[at] - '0');
        int count = at - first;
        if ((uint)at < (uint)text.Length && text[at] == decimalMark)
        {
            at++;
            int fraction = at;
            for (; (uint)at < (uint)text.Length && IsDigit(text[at]); at++)
                digits = (10 * digits) + (uint)(text[at] - '0');
            exponent = fraction - at;
            count += at - fraction;
        }

        if (count == 0)
            return -1;
        if ((uint)at < (uint)text.Length && IsExponentMark(text[at]))
        {
            at = ReadExponent(text, at + 1, ref exponent);
            if (at < 0)
                return -1;
        }

        bool overflowed = count > MaxDigits && !FitsWithoutLeadingZeros(text[first..], count, decimalMark);
        if (overflowed || !TryScale(digits, exponent, out double size))
            return ParseSlowly(text[..at], decimalMark, out value);
        value = negative ? -size : size;
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDigit(byte letter) => (uint)(letter - '0') <= 9;

    // Setting this bit makes an ASCII letter lower case.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsExponentMark(byte letter) => (letter | 0x20) == 'e';

    private static bool FitsWithoutLeadingZeros(ReadOnlySpan<byte> text, int count, byte decimalMark) =>
        count - text.IndexOfAnyExcept((byte)'0', decimalMark) + 1 <= MaxDigits;

    private static int ParseSlowly(ReadOnlySpan<byte> text, byte decimalMark, out double value)
    {
        NumberFormatInfo format = decimalMark == ',' ? Comma : NumberFormatInfo.InvariantInfo;
        bool read = double.TryParse(text, NumberStyles.Float, format, out value);
        return read && double.IsFinite(value) ? text.Length : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadExponent(ReadOnlySpan<byte> text, int at, ref int exponent)
    {
        byte sign = (uint)at < (uint)text.Length ? text[at] : default;
        at += sign is (byte)'-' or (byte)'+' ? 1 : 0;
        int first = at;
        int size = 0;
        for (; (uint)at < (uint)text.Length && IsDigit(text[at]); at++)
            size = Math.Min((10 * size) + text[at] - '0', HugeExponent);
        exponent += sign == '-' ? -size : size;
        return at > first ? at : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(ulong digits, int exponent, out double size)
    {
        // With both factors exact, one operation rounds correctly.
        if (digits < ExactDigitsLimit && exponent is >= -ExactExponent and <= ExactExponent)
        {
            size = exponent < 0 ? (long)digits / ExactPowers[-exponent] : (long)digits * ExactPowers[exponent];
            return true;
        }

        (ulong TopBits, int BinaryExponent)[] powers = Powers;
        int index = exponent + MaxExponent;
        if (digits == 0 || (uint)index >= (uint)powers.Length)
        {
            size = 0;
            return digits == 0;
        }

        // The power was cut short, and so is the product, which leaves the truth less than two above this.
        (ulong topBits, int binaryExponent) = powers[index];
        int zeros = BitOperations.LeadingZeroCount(digits);
        long product = (long)Math.BigMul(digits << zeros, topBits, out _);
        double rounded = product;
        size = rounded * PowerOfTwo(binaryExponent + 64 - zeros);
        return rounded == product + 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PowerOfTwo(long exponent) => BitConverter.Int64BitsToDouble((exponent + 1023) << 52);

    private static (ulong TopBits, int BinaryExponent)[] PowersOfTen()
    {
        var powers = new (ulong, int)[(2 * MaxExponent) + 1];
        for (int i = 0; i < powers.Length; i++)
            powers[i] = PowerOfTen(i - MaxExponent);
        return powers;
    }

    /// <summary>
    /// Ten to this power is just above the top bits times two to the binary exponent. They are 63, so that the high
    /// word of a product with them is a positive long.
    /// </summary>
    private static (ulong TopBits, int BinaryExponent) PowerOfTen(int power)
    {
        const int Headroom = 512;
        BigInteger scaled =
            power >= 0
                ? BigInteger.Pow(10, power) << Headroom
                : (BigInteger.One << Headroom) / BigInteger.Pow(10, -power);
        int surplus = (int)scaled.GetBitLength() - 63;
        return ((ulong)(scaled >> surplus), surplus - Headroom);
    }
}
