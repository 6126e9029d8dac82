namespace GapFlight.Tests.Recordings;

public class RepeatedReadingsTests : Workspace
{
    [Theory]
    [InlineData("demod", 0.1, true)]
    [InlineData("demod", 3, false)]
    [InlineData("reconstruct", 0.1, true)]
    [InlineData("reconstruct", 3, false)]
    public void ASensorQuieterThanItsLastDigitIsWarnedOf(string verb, double noiseDigits, bool warns)
    {
        var random = new Random(1);
        string Row(int timeS)
        {
            int sign = timeS / 50 % 2 == 0 ? 1 : -1;
            double digits = Math.Round((20.3 * sign) + (noiseDigits * (random.NextDouble() - 0.5)));
            return $"{timeS},{90 - (90 * sign)},{digits / 100}\n";
        }

        string table = "t_s,angle_deg,m_y\n" + string.Concat(Enumerable.Range(0, 1000).Select(Row));
        string said = Run(verb, Write("coarse.csv", table)).Error;
        Assert.Equal(warns, said.Contains("of the y readings repeat", StringComparison.Ordinal));
    }
}
