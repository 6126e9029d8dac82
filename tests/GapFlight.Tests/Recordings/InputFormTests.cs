using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Tests.Recordings;

/// <summary>Tables and profiles as people really save them.</summary>
public class InputFormTests : Workspace
{
    private static readonly string Clean = Records
        .Paper(3, t => Math.Round(Math.Sin(t * t), 4))
        .Select(s => s.Status == SampleStatus.Valid ? s : s with { AngleRad = 1.5, YMps2 = 7.25, ZMps2 = -7.25 })
        .ToCsv();

    private static readonly Dictionary<string, Func<string, string>> Rewrites = new()
    {
        ["CR LF"] = text => text.Replace("\n", "\r\n", StringComparison.Ordinal),
        ["CR"] = text => text.Replace('\n', '\r'),
        ["no last line end"] = text => text.TrimEnd(),
        ["tabs"] = text => text.Replace(',', '\t'),
        ["spaces"] = text =>
            "  " + text.Replace(",", "   ", StringComparison.Ordinal).Replace("\n", " \n  ", StringComparison.Ordinal),
        ["comma and space"] = text => text.Replace(",", ", ", StringComparison.Ordinal),
        ["semicolons"] = text => text.Replace(',', ';'),
        ["decimal commas"] = text => "sep=;\n" + text.Replace(',', ';').Replace('.', ','),
        ["tabs and decimal commas"] = text => text.Replace(',', '\t').Replace('.', ','),
        ["quotes"] = text => Regex.Replace(text, "[^,\n]+", "\"$0\""),
        ["quoted decimal commas"] = text => Regex.Replace(text, "[^,\n]+", "\"$0\"").Replace('.', ','),
        ["capitals"] = text => text.ToUpperInvariant(),
        ["a title"] = text => "Bench run 7, 20 °C,,,\n\nrate,1,Hz\n" + text,
        ["comments"] = text =>
            "# by the logger, v2\n# "
            + text.Replace("\n300.5", "\n# door, opened, at 300, s, ok\n300.5", StringComparison.Ordinal),
        ["empty rows"] = text =>
            "\n" + text.Replace("\n300.5", "\n\n,,,,\n   \n300.5", StringComparison.Ordinal) + "\n,,,,\n",
        ["trailing commas"] = text => text.Replace("\n", ",\n", StringComparison.Ordinal),
        ["extra and reordered columns"] = text =>
            Regex.Replace(text, "(?m)^(.*),(.*),(.*),(.*),(.*)$", "$4,\"a, b\",$5,$1,,$3,$2"),
        ["units in brackets"] = text =>
            "Time (s),Angle [rad],m_y (m/s²),M Z (m s^-2),Valid" + text[text.IndexOf('\n')..],
        ["a row of units"] = text => text.Replace("valid\n", "valid\ns,rad,m/s2,m/s2,-\n", StringComparison.Ordinal),
        ["a sparse row of units"] = text => text.Replace("valid\n", "valid\ns,,,,-\n", StringComparison.Ordinal),
        ["decimal commas in one column"] = text =>
            text.Replace(',', ';')
                .Replace(".5;", ",5;", StringComparison.Ordinal)
                .Replace(";1,5;", ";1.5;", StringComparison.Ordinal),
        ["true and false"] = text =>
            text.Replace(",1\n", ",TRUE\n", StringComparison.Ordinal)
                .Replace(",0\n", ",false\n", StringComparison.Ordinal),
        ["typographic minus"] = text => text.Replace('-', '\u2212'),
    };

    public static TheoryData<string> RewriteNames => [.. Rewrites.Keys];

    private string Expected => Run("demod", Write("clean.csv", Clean)).Output;

    private static string WithTimes(Func<decimal, string> spell) =>
        Regex.Replace(Clean, @"(?m)^\d[^,]*", match => spell(decimal.Parse(match.Value, null)));

    [Fact]
    public void TheCleanTableGivesItsSignalAndItsPeriod()
    {
        Table periods = new(Expected);
        Assert.Equal([600, 1200, 1800], periods["t_end_s"]);
        Assert.All(periods["a_y"], a => Assert.Equal(3, a, 0.15));
    }

    [Theory]
    [MemberData(nameof(RewriteNames))]
    public void AnotherSpellingGivesTheSameResult(string form) =>
        Assert.Equal(Expected, Run("demod", Write("form.csv", Rewrites[form](Clean))).Output);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void AnyEncodingPackedOrNotServesForTablesAndProfiles(string name, bool mark)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] Bytes(string text) => [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
        File.WriteAllBytes(At("form.csv"), Bytes("# 20 °C\n" + Clean));
        using (var packed = new GZipStream(File.Create(At("form.gz")), CompressionLevel.Fastest))
            packed.Write(Bytes(Clean));
        File.WriteAllBytes(At("form.toml"), Bytes("# 50 µrad\r\n[Sequence]\r\nPeriod_S = 700\r\nPATTERN = \"Square\""));
        Assert.Equal([Expected, Expected], [Run("demod", At("form.csv")).Output, Run("demod", At("form.gz")).Output]);
        Assert.Equal(700, Run("design", "--config", At("form.toml"), "--json")["period_s"]);
    }

    [Fact]
    public void ATableWithNoHeaderNeedsItsColumnsByNumber()
    {
        string input = Write("bare.csv", Clean[(Clean.IndexOf('\n') + 1)..]);
        AssertRefused(Try("demod", input), "no header", "--time");
        Assert.Equal(
            Expected,
            Run("demod", input, "--time", "1", "--angle", "2", "--y", "3", "--z", "4", "--valid", "5").Output
        );
    }

    [Theory]
    [InlineData("iso")]
    [InlineData("iso with a zone")]
    [InlineData("unix")]
    [InlineData("unix ns")]
    public void CalendarTimesLoseNoPrecision(string form)
    {
        // A double would round the nanoseconds away, and the periods would no longer start where --start says.
        const decimal Origin = 1_714_564_800.000000123m;
        string Iso(decimal t, int hours, string zone) =>
            $"{DateTime.UnixEpoch.AddSeconds((double)decimal.Floor(Origin + t)).AddHours(hours):yyyy-MM-ddTHH:mm:ss}"
            + $"{(Origin + t) % 1:.000000000}{zone}";
        string input = Write(
            "times.csv",
            WithTimes(t =>
                form switch
                {
                    "iso" => Iso(t, 0, "Z"),
                    "iso with a zone" => Iso(t, 2, "+02:00"),
                    "unix" => $"{Origin + t}",
                    _ => $"{(Origin + t) * 1_000_000_000:0}",
                }
            )
        );
        Table found = Run([
            "demod",
            input,
            "--start",
            "2024-05-01T12:00:00.000000123Z",
            "--time-unit",
            form == "unix ns" ? "ns" : "s",
        ]).Table;
        Assert.Equal(1_714_565_400, found["t_start_s"][1], 1e-6);
        Assert.All(new Table(Expected)["slope_y"].Zip(found["slope_y"]), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-15)
        );
    }

    [Theory]
    [InlineData("m_y_g,m_z_mg", 9.80665, 9.80665e-3)]
    [InlineData("m_y (µg),m_z", 9.80665e-6, 1)]
    public void UnitsAreTakenFromTheHeader(string names, double yMps2, double zMps2)
    {
        Table found = Run("demod", Write("units.csv", Clean.Replace("m_y,m_z", names, StringComparison.Ordinal))).Table;
        Statistics.AssertWithin(1e-9, new Table(Expected)["a_y"][0] * yMps2, found["a_y"][0]);
        Statistics.AssertWithin(1e-9, new Table(Expected)["a_z"][0] * zMps2, found["a_z"][0]);
    }

    [Fact]
    public void OneAxisWorksAndSaysWhatItCannotCorrect()
    {
        Outcome outcome = Run("demod", Write("one.csv", Clean), "--z", "none", "--unit", "µg");
        Statistics.AssertWithin(1e-9, new Table(Expected)["a_y"][1] * 9.80665e-6, outcome.Table["a_y"][1]);
        Assert.Equal(
            (double.NaN, true),
            (outcome.Table["a_z"][1], outcome.Error.Contains("With one axis", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("1800.5,0,10")]
    [InlineData("1800.5,0,103.1,-5,1\0\0\0")]
    [InlineData("1800.5,0,103.1,-5\n")]
    public void EmptyCellsAndACutOffLineAreCountedGaps(string lastLine)
    {
        string holed = Regex.Replace(
            Regex.Replace(Clean, @"(?m)^(10.5,0),[^,]*", "$1,"),
            @"(?m)^(300.5,0),[^,]*",
            "$1,NaN"
        );
        Outcome outcome = Run("demod", Write("holes.csv", holed + lastLine));
        Assert.Equal([398, 400, 400], outcome.Table["n_used"]);
        Assert.Matches(@"(?s)2 row\(s\) with an empty or NaN cell.*line 12\..*line 1802\) is cut off", outcome.Error);
    }

    [Fact]
    public void ANumberCutOffBeforeItsExponentIsNotTakenForAValue()
    {
        string table =
            "t_s,theta_rad,m_y\n"
            + string.Concat(
                Enumerable
                    .Range(0, 100)
                    .Select(i => $"{i},{i / 10 % 2 * Math.PI},{(i / 10 % 2 == 0 ? "1.25e-05" : "1.05e-05")}\n")
            );
        Outcome outcome = Run("demod", Write("cut.csv", table[..^5]), "--period", "20", "--keep-glitches");
        Assert.Equal(1e-6, outcome.Table["a_y"][^1], 1e-16);
        Assert.Contains("cut off", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("\n700.5,", "\n600.25,", "line 702", "runs backwards", "--skip-backwards")]
    [InlineData("\n700.5,", "\n699.5,", "line 702", "stands still")]
    [InlineData(",3.141592653589793,", ",180,", "line 86", "looks like degrees", "--angle-unit deg")]
    [InlineData("\n700.5,3.141592653589793,", "\n700.5,oops,", "line 702", "\"oops\"", "theta_rad")]
    [InlineData("\n700.5,3.141592653589793,", "\n700.5,", "line 702", "4 cells")]
    [InlineData("\n700.5,", "\n700,5,", "line 702", "6 cells")]
    [InlineData(",1\n700.5", ",2\n700.5", "line 701", "0 or 1")]
    [InlineData("m_z,valid", "M_Y,valid", "columns 3 and 4", "--y")]
    [InlineData("m_z,valid", "m_z_ft,valid", "m_z_ft", "--z 4", "--unit")]
    [InlineData("theta_rad", "phi", "--angle", "t_s, phi, m_y")]
    [InlineData("\n1799.5,", "\n1e14,", "line 1801", "periods after")]
    public void WhatIsAmbiguousIsRefusedWithItsLineAndItsCure(string was, string becomes, params string[] mentions)
    {
        AssertRefused(
            Try(
                "demod",
                Write("bad.csv", Clean.Replace(was, becomes, StringComparison.Ordinal)),
                "--period",
                "600",
                "--out",
                Write("out.csv", "kept")
            ),
            ["bad.csv", .. mentions]
        );
        Assert.Equal(["bad.csv", "out.csv"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
        Assert.Equal("kept", File.ReadAllText(At("out.csv")));
    }

    [Fact]
    public void TheFlipsAreCheckedAgainstThePeriod()
    {
        string input = Write("in.csv", Clean);
        Assert.Contains(
            "does not fit the flips, which repeat every 600 s. Give --period 600",
            Run("demod", input, "--period", "500").Error,
            StringComparison.Ordinal
        );
        Assert.DoesNotContain(
            "warning: " + input,
            Run("demod", input, "--period", "30min").Error,
            StringComparison.Ordinal
        );
        AssertRefused(
            Try(
                "demod",
                Write("still.csv", Records.Paper(1, _ => 0).Select(s => s with { AngleRad = 0 }).ToCsv()),
                "--period",
                "600"
            ),
            "no flips",
            "--angle"
        );
        AssertRefused(
            Try("demod", Write("dates.csv", WithTimes(t => $"01/02/2024 12:00:{t % 60:00}"))),
            "line 2",
            "ISO 8601"
        );
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void ATableOfManyBlocksKeepsItsRowsAndItsLineNumbers(string lineEnd)
    {
        string table = Records
            .Paper(100, t => Math.Sin(t * t))
            .ToCsv()
            .Replace("\n", lineEnd, StringComparison.Ordinal);
        Assert.Equal(
            Records.Paper(100, t => Math.Sin(t * t)).Demodulate().Select(p => p.Y.MeanMps2),
            Run("demod", Write("big.csv", table)).Table["a_y"]
        );
        AssertRefused(Try("demod", Write("big.csv", table + "1,0,0,0,1" + lineEnd)), "line 60002:");
        AssertRefused(Try("demod", Write("big.csv", table + new string('1', 900_000))), "line 60002:", "limit");
    }

    // A file is read ahead of the fit. Whichever of the two refuses a row, the first bad one is named.
    [Theory]
    [InlineData(8192)]
    [InlineData(20_000)]
    public void ARowThatTheFitRefusesIsNamedThoughALaterOneHasBeenRead(int badRow)
    {
        string Line(int row) => $"{(row < badRow ? row : 1e10 + row)},{row / 150 % 2 * Math.PI},{row % 7},{row % 5}\n";
        string rows = string.Concat(Enumerable.Range(0, badRow + 100).Select(Line));
        string path = Write("jump.csv", $"t_s,theta_rad,m_y,m_z\n{rows}oops,0,0,0\n");
        AssertRefused(Try("demod", path, "--period", "600"), $"line {badRow + 2}:", "periods after");
    }

    [Fact]
    public void LimitsAreStatedAndWhatIsNoTableIsRefused()
    {
        AssertRefused(
            Try("demod", Write("long.csv", "t_s,m_y\n" + new string('1', 1_000_000))),
            "line 2",
            "limit of 65536 bytes"
        );
        AssertRefused(Try("demod", Write("wide.csv", string.Join(',', Enumerable.Range(0, 1001)))), "limit of 1000");
        AssertRefused(Try("demod", Write("in.csv", Clean), "--period", "300d"), "more than 2000000 samples");
        AssertRefused(Try("demod", Write("empty.csv", "")), "no rows");
        AssertRefused(Try("demod", Write("book.xlsx", "PK\u0003\u0004 and so on")), "workbook");
    }

    [Fact]
    public void TheRealProgramReadsAPipeInAnyLocaleAndNoticesACutOffArchive()
    {
        string input = Write("in.csv", Clean);
        using var piped = new Child(
            "sh",
            ["-c", "gzip -c \"$1\" | \"$0\" demod -", Child.GapFlight, input],
            null,
            ("LC_ALL", "de_DE.UTF-8")
        );
        Outcome outcome = piped.Finish();
        Assert.Equal((Expected, false), (outcome.Output, outcome.Error.Contains('\u001B')));
        using var cut = new Child(
            "sh",
            ["-c", "gzip -c \"$1\" | head -c 9000 | \"$0\" demod -", Child.GapFlight, input]
        );
        AssertRefused(cut.Finish(), "damaged or cut off");
    }

    [Fact]
    public void APeriodsTableSavedByASpreadsheetAnalysesTheSame()
    {
        string saved =
            "\uFEFF"
            + Expected
                .ToUpperInvariant()
                .Replace(',', ';')
                .Replace('.', ',')
                .Replace("\n", "\r\n", StringComparison.Ordinal);
        Assert.Equal(
            Run("analyze", Write("a.csv", Expected), "--json").Output,
            Run("analyze", Write("a.csv", saved), "--json").Output
        );
    }

    [Fact]
    public void TextStaysTextInASpreadsheet()
    {
        using var row = new StringWriter();
        Csv.WriteRow(row, "=1+1", "a, \"b\"", -1.5, double.NaN, 0.1 + 0.2);
        Assert.Equal("'=1+1,\"a, \"\"b\"\"\",-1.5,,0.30000000000000004\n", row.ToString());
    }
}
