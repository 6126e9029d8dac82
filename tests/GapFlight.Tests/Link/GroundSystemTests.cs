using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Link;

namespace GapFlight.Tests.Link;

/// <summary>What Yamcs and COSMOS need of their files. Neither program runs in these tests.</summary>
public sealed class GroundSystemTests : Workspace
{
    private const string Yamcs = "yamcs/mdb/gapflight.xml";
    private const string Cosmos = "cosmos/targets/GAPFLIGHT/cmd_tlm/gapflight.xtce";

    public GroundSystemTests() =>
        Run(
            [
                .. Keys("dictionary", "--yamcs", At("yamcs"), "--cosmos", At("cosmos")),
                .. Keys("stage.cable_min_rad=-1", "stage.cable_max_rad=4", "health.max_temperature_c=40"),
                .. Keys("link.telemetry_port=10025", "link.command_port=10015"),
            ]
        );

    [Theory]
    [InlineData(Yamcs)]
    [InlineData(Cosmos)]
    public void EachDictionaryKeepsEveryNameAndTheHashThatHousekeepingSends(string file)
    {
        string plain = Run("dictionary").Output;
        static IEnumerable<string> Names(string xml) => Regex.Matches(xml, @"<\w+ name=""\w+""").Select(m => m.Value);
        Assert.Empty(Names(plain).Except(Names(Read(file))));
        Assert.Equal(new XtceReader(plain).Version, new XtceReader(Read(file)).Version);
    }

    [Theory]
    [InlineData(Yamcs)]
    [InlineData(Cosmos)]
    public void RangesAndLimitsFollowTheProfile(string file)
    {
        Assert.Equal((-0.85, 3.85), Range(file, "move_angle_rad_type", "ValidRange"));
        Assert.Equal((1e-7, 1e-2), Range(file, "set_tolerance_rad_value_type", "ValidRange"));
        Assert.Equal((-20, 40), Range(file, "housekeeping_temperature_c_type", "CriticalRange"));
        Assert.Equal((-17, 37), Range(file, "housekeeping_temperature_c_type", "WarningRange"));

        var dictionary = new XtceReader(Read(file));
        Assert.Equal(
            dictionary.Encode("set", 1, ("parameter", "settle_s"), ("value", "4")),
            dictionary.Encode("set_settle_s", 1, ("value", "4"))
        );
    }

    [Fact]
    public void YamcsFindsTheCommandThatAReportAnswers()
    {
        // The refusal of command 7 to APID 100, as the spacepackets library builds it.
        byte[] refusal = Convert.FromHexString("0864c003001420010200000000000003e880001864c0070005edbe");
        Dictionary<string, object> values = new XtceReader(Read(Yamcs)).Decode(refusal).Values;
        XElement verifier = Named(Yamcs, "Accepted");
        Assert.Contains("stage: 1,", verifier.Value, StringComparison.Ordinal);
        Assert.Equal(
            [100L, 7L, 2L, "out_of_range"],
            verifier.Descendants().Attributes("parameterRef").Skip(2).Select(input => values[input.Value])
        );
    }

    [Theory]
    [InlineData(1, 0, 0, "Mode is now boot")]
    [InlineData(6, 115, 0, "Cleared: temperature_out_of_range")]
    [InlineData(11, 8, 0, "Command completed: safe")]
    [InlineData(115, 80, 4, "The temperature is out of range (80 °C); response: safe")]
    public void YamcsCanFillInTheSentenceOfAnEvent(int id, double value, int response, string sentence)
    {
        var raised = new FlightEvent((EventId)id, 0, value, (Response)response);
        PacketKind<FlightEvent> kind = Packets.Events[raised.Severity];
        byte[] packet = SpacePacket.Telemetry(100, 0, kind.Type, 0, 0, SpacePacket.Body(kind.Fields, raised));
        Dictionary<string, object> values = new XtceReader(Read(Yamcs)).Decode(packet).Values;

        string idName = Regex.Match(Read("yamcs/etc/yamcs.gapflight.yaml"), @"IdParameter: /GapFlight/(\w+)")
            .Groups[1].Value;
        JsonArray templates = JsonNode.Parse(Read("yamcs/etc/gapflight-events.json"))!.AsArray();
        JsonNode found = templates.Single(entry => values[idName].Equals((string?)entry!["eventId"]))!;
        string template = (string)found["template"]!;
        Assert.Equal(sentence, Regex.Replace(template, @"\{(\w+)[^}]*\}", gap => $"{values[gap.Groups[1].Value]}"));
        Assert.Equal(Enum.GetValues<EventId>().Length, templates.Count);
    }

    [Fact]
    public void BothTakeTheirPortsFromTheProfile()
    {
        string instance = Read("yamcs/etc/yamcs.gapflight.yaml");
        Assert.Matches(@"(?s)UdpTmDataLink.*port: 10025.*UdpTcDataLink.*port: 10015", instance);
        Assert.Matches(@"(?s)command_port 10015.*telemetry_port 10025", Read("cosmos/plugin.txt"));
    }

    /// <summary>COSMOS's plugin_model.rb strips the description, and Yamcs's examples/pus lists both.</summary>
    [Fact]
    public void EachHasWhatItsProgramNeedsToInstallAndToReplay()
    {
        Assert.Matches(@"gem\.description = '.+'", Read("cosmos/openc3-cosmos-gapflight.gemspec"));
        Assert.All(Regex.Matches(Read("cosmos/plugin.txt"), @"(gapflight|sequence)\w+\.rb"), file =>
            Assert.Contains("class ", Read($"cosmos/lib/{file}"), StringComparison.Ordinal)
        );
        Assert.Matches(
            @"(?s)org\.yamcs\.archive\.ReplayServer.*org\.yamcs\.parameterarchive\.ParameterArchive",
            Read("yamcs/etc/yamcs.gapflight.yaml")
        );
    }

    [Fact]
    public void CosmosFindsTheCountOfParametersAndNothingThatItsParserTripsOver()
    {
        Assert.Equal("1", Named(Cosmos, "get_count_type").Attribute("initialValue")?.Value);
        Assert.DoesNotMatch("Verifier|LocationInContainer|EnumerationAlarm", Read(Cosmos));
    }

    [Fact]
    public void AFileThatWasEditedIsNeverReplaced()
    {
        Write("yamcs/etc/processor.yaml", "mine");
        File.Delete(At(Yamcs));
        AssertRefused(Try("dictionary", "--yamcs", At("yamcs")), "processor.yaml", "Nothing was written");
        Assert.Equal(("mine", false), (Read("yamcs/etc/processor.yaml"), File.Exists(At(Yamcs))));
    }

    private string Read(string file) => File.ReadAllText(At(file));

    private XElement Named(string file, string name) =>
        XDocument.Parse(Read(file)).Descendants().Single(item => (string?)item.Attribute("name") == name);

    private (double, double) Range(string file, string type, string kind)
    {
        XElement range = Named(file, type).Descendants().Single(item => item.Name.LocalName == kind);
        return ((double)range.Attribute("minInclusive")!, (double)range.Attribute("maxInclusive")!);
    }
}
