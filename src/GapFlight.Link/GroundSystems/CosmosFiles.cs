using System.Xml.Linq;
using GapFlight.Flight.Settings;

namespace GapFlight.Link.GroundSystems;

/// <summary>A plugin for OpenC3 COSMOS, by the path of each file.</summary>
internal static class CosmosFiles
{
    public static Dictionary<string, string> Of(LinkSettings link, FlightSettings flight)
    {
        var dictionary = new XtceDictionary(link.Apid);
        XtceLimits.AddRanges(dictionary, flight.Stage);
        XtceLimits.AddTemperatureAlarm(dictionary, flight.Health);

        IEnumerable<XElement> headers = dictionary
            .Root.Member("MetaCommandSet", "PusCommand")
            .Descendants(Xtce.Namespace + "Argument");
        IEnumerable<string> hidden = headers.Select(header => $"IGNORE_PARAMETER {header.Attribute("name")!.Value}\n");
        return new()
        {
            ["plugin.txt"] = Templates.Read(
                "plugin.txt",
                ("VARIABLE instrument_host 127.0.0.1", $"VARIABLE instrument_host {link.ReachedAt().Address}"),
                ("VARIABLE command_port 10025", $"VARIABLE command_port {link.CommandPort}"),
                ("VARIABLE bind_address 127.0.0.1", $"VARIABLE bind_address {link.TelemetryAddress}"),
                ("VARIABLE telemetry_port 10015", $"VARIABLE telemetry_port {link.TelemetryPort}")
            ),
            ["openc3-cosmos-gapflight.gemspec"] = Templates.Read("openc3-cosmos-gapflight.gemspec"),
            ["lib/gapflight_udp_interface.rb"] = Templates.Read("gapflight_udp_interface.rb"),
            ["lib/sequence_count_protocol.rb"] = Templates.Read("sequence_count_protocol.rb"),
            ["targets/GAPFLIGHT/target.txt"] = Templates.Read("target.txt") + string.Concat(hidden),
            ["targets/GAPFLIGHT/cmd_tlm/gapflight.xtce"] = dictionary.ToString(),
        };
    }
}
