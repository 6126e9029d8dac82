using System.Globalization;
using System.Text;
using GapFlight.Recordings.Text;

namespace GapFlight.Tests.Recordings;

public class DecimalTextTests
{
    private static void AssertAsTheLibrary(string text)
    {
        // A number near the end of the text is read in another way.
        const string Room = ";1234567890;1234567890;1234567890;1234567890";
        foreach ((char mark, string after) in new[] { ('.', Room), (',', Room), ('.', ";1") })
        {
            Assert.Equal(
                text.Length,
                DecimalText.Parse(
                    Encoding.ASCII.GetBytes(text.Replace('.', mark) + after),
                    (byte)mark,
                    out double value
                )
            );
            Assert.True(
                BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture))
                    == BitConverter.DoubleToInt64Bits(value),
                text
            );
        }
    }

    [Fact]
    public void AMillionNumbersReadToTheLastBitAsTheLibraryReadsThem()
    {
        var random = new Random(1);
        string[] formats = ["R", "G17", "E18", "E22", "F6", "F21", "G15", "0"];
        for (int i = 0; i < 1_000_000; i++)
        {
            AssertAsTheLibrary(
                (random.Gaussian() * Math.Pow(10, random.Between(-1, 1) * (i % 10 == 0 ? 300 : 20))).ToString(
                    formats[i % 8],
                    CultureInfo.InvariantCulture
                )
            );
        }
    }

    [Fact]
    public void TiesAndTheirNeighboursRoundToEven()
    {
        var random = new Random(2);
        for (int i = 0; i < 100_000; i++)
        {
            long tie = ((2 * random.NextInt64(1L << 52, 1L << 53)) + 1) << random.Next(9);
            AssertAsTheLibrary($"{tie + (i % 3) - 1}");
            AssertAsTheLibrary($"{random.NextInt64(1L << 52, 1L << 53)}.5");
        }
    }

    [Theory]
    [InlineData("-0")]
    [InlineData(".5")]
    [InlineData("5.")]
    [InlineData("1e+5")]
    [InlineData("0e999")]
    [InlineData("18446744073709551616")]
    [InlineData("0.00000000000000000000000000000")]
    [InlineData("0.0000018446744073709551616")]
    [InlineData("1.9999999999999999")]
    public void EdgesReadAsTheLibraryReadsThem(string text) => AssertAsTheLibrary(text);

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData("-.e5")]
    [InlineData("1e")]
    [InlineData("1e-,")]
    [InlineData("1e999")]
    public void WhatIsNoFiniteNumberIsGivenUp(string text)
    {
        Assert.Equal(-1, DecimalText.Parse(Encoding.ASCII.GetBytes(text), (byte)'.', out _));
        Assert.Equal(-1, DecimalText.Parse(Encoding.ASCII.GetBytes(text.PadRight(50, ';')), (byte)'.', out _));
    }
}
