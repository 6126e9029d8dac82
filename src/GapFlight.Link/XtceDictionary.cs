using System.Text;
using System.Xml.Linq;
using static GapFlight.Link.Xtce;

namespace GapFlight.Link;

/// <summary>The packets' layout as XTCE 1.2, in a flat subset that simple readers take too.</summary>
internal sealed class XtceDictionary
{
    private static readonly (string Name, int Bits)[] Primary =
    [
        ("ccsds_version", 3),
        ("ccsds_type", 1),
        ("ccsds_secondary_header", 1),
        ("ccsds_apid", 11),
        ("ccsds_sequence_flags", 2),
        ("ccsds_sequence_count", 14),
        ("ccsds_length", 16),
    ];

    private static readonly (string Name, int Bits)[] TelemetryHeader =
    [
        ("pus_version", 4),
        ("pus_time_status", 4),
        ("pus_service", 8),
        ("pus_subtype", 8),
        ("pus_message_count", 16),
        ("pus_destination", 16),
        ("time_seconds", 32),
        ("time_fraction", 16),
    ];

    private static readonly (string Name, int Bits)[] CommandHeader =
    [
        .. Primary,
        ("pus_version", 4),
        ("pus_acknowledge", 4),
        ("pus_service", 8),
        ("pus_subtype", 8),
        ("pus_source", 16),
    ];

    private readonly int apid;

    public XtceDictionary(int apid)
    {
        this.apid = apid;
        XElement[] content = [TelemetryMetaData(), CommandMetaData()];

        string text = string.Concat(content.Select(part => part.ToString(SaveOptions.DisableFormatting)));
        Hash = Fnv.Of(Encoding.UTF8.GetBytes(text));
        Root = Element(
            "SpaceSystem",
            Is("name", "GapFlight"),
            Element("Header", Is("version", Hash), Is("validationStatus", "Working")),
            content
        );
    }

    public uint Hash { get; }

    public XElement Root { get; }

    public override string ToString() => $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{Root}\n";

    /// <summary>Adds another way to write a command. The packets are the same, so the hash stays.</summary>
    public void AddCommand(PacketShape command)
    {
        Root.Descendants(Namespace + "ArgumentTypeSet").Single().Add(TypesOf("Argument", [], [command]));
        Root.Descendants(Namespace + "MetaCommandSet").Single().Add(MetaCommand(command));
    }

    private static IEnumerable<XElement> TypesOf(
        string role,
        IEnumerable<(string Name, int Bits)> headers,
        IEnumerable<PacketShape> packets
    )
    {
        foreach ((string name, int bits) in headers)
            yield return TypeOf(role, name, bits);
        foreach (PacketShape packet in packets)
        {
            foreach (FieldShape field in packet.Shapes)
            {
                int bits = 8 * SpacePacket.SizeOf(field.Type);
                XElement type = TypeOf(role, NameOf(packet, field), bits, field.Unit, field.Labels);

                // COSMOS looks for an argument's default on its type, and Yamcs on the argument.
                if (role == "Argument")
                    type.SetAttributeValue("initialValue", field.Constant);
                yield return type;
            }
        }
    }

    private static IEnumerable<XElement> ParametersOf(PacketShape packet) =>
        packet.Shapes.Select(field => Parameter(NameOf(packet, field), Is("shortDescription", field.Description)));

    private static XElement Argument(string name, string type, int? constant = null) =>
        Element(
            "Argument",
            Is("name", name),
            Is("argumentTypeRef", $"{type}_type"),
            constant is { } value ? Is("initialValue", value) : null
        );

    private static XElement ContainerOf(PacketShape packet) =>
        Container(
            packet.Name,
            packet.Shapes.Select(field => NameOf(packet, field)).Concat(packet.HasTail ? [] : ["packet_crc"]),
            Is("shortDescription", packet.Description),
            Extends("PusTelemetry", ("pus_service", packet.Type.Service), ("pus_subtype", packet.Type.Subtype))
        );

    private static XElement Container(string name, IEnumerable<string> entries, params object?[] more) =>
        Element(
            "SequenceContainer",
            Is("name", name),
            Element("EntryList", entries.Select(entry => Element("ParameterRefEntry", Is("parameterRef", entry)))),
            more
        );

    private static XElement Extends(string container, params (string Name, int Value)[] conditions) =>
        Element(
            "BaseContainer",
            Is("containerRef", container),
            Element("RestrictionCriteria", Element("ComparisonList", conditions.Select(Comparison)))
        );

    private static XElement Comparison((string Name, int Value) condition) =>
        Element("Comparison", Is("parameterRef", condition.Name), Is("value", condition.Value));

    private static XElement Entries(IEnumerable<string> arguments) =>
        Element("EntryList", arguments.Select(name => Element("ArgumentRefEntry", Is("argumentRef", name))));

    private XElement TelemetryMetaData()
    {
        (string Name, int Bits)[] common = [.. Primary, .. TelemetryHeader, ("packet_crc", 16)];
        return Element(
            "TelemetryMetaData",
            Element("ParameterTypeSet", TypesOf("Parameter", common, Packets.AllTelemetry)),
            Element(
                "ParameterSet",
                common.Select(item => Parameter(item.Name)),
                Packets.AllTelemetry.SelectMany(ParametersOf)
            ),
            Element(
                "ContainerSet",
                Container("CCSDSPacket", Primary.Select(item => item.Name), Is("abstract", true)),
                Container(
                    "PusTelemetry",
                    TelemetryHeader.Select(item => item.Name),
                    Is("abstract", true),
                    Extends("CCSDSPacket", ("ccsds_type", 0), ("ccsds_apid", apid))
                ),
                Packets.AllTelemetry.Select(ContainerOf)
            )
        );
    }

    private XElement CommandMetaData()
    {
        return Element(
            "CommandMetaData",
            Element("ArgumentTypeSet", TypesOf("Argument", CommandHeader, Packets.AllCommands)),
            Element(
                "MetaCommandSet",
                Element(
                    "MetaCommand",
                    Is("name", "PusCommand"),
                    Is("abstract", true),
                    Element("ArgumentList", CommandHeader.Select(item => Argument(item.Name, item.Name))),
                    Element(
                        "CommandContainer",
                        Is("name", "PusCommand_container"),
                        Entries(CommandHeader.Select(item => item.Name))
                    )
                ),
                Packets.AllCommands.Select(MetaCommand)
            )
        );
    }

    /// <summary>
    /// The ground system fills in the sequence count and appends the CRC, which the length already allows for.
    /// </summary>
    private XElement MetaCommand(PacketShape packet)
    {
        int length =
            SpacePacket.CommandHeaderBytes
            + packet.Shapes.Sum(item => SpacePacket.SizeOf(item.Type))
            + SpacePacket.CrcBytes
            - SpacePacket.UncountedBytes;
        int[] values =
        [
            0, // ccsds_version
            1, // ccsds_type: a command
            1, // ccsds_secondary_header: present
            apid,
            3, // ccsds_sequence_flags: unsegmented
            0, // ccsds_sequence_count
            length,
            SpacePacket.PusC,
            (int)(Acknowledge.Acceptance | Acknowledge.Completion),
            packet.Type.Service,
            packet.Type.Subtype,
            0, // pus_source
        ];
        IEnumerable<XElement> assignments = CommandHeader.Zip(values, (item, value) =>
            Element("ArgumentAssignment", Is("argumentName", item.Name), Is("argumentValue", value))
        );
        IEnumerable<XElement> arguments = packet.Shapes.Select(field =>
            Argument(field.Name, NameOf(packet, field), field.Constant)
        );
        return Element(
            "MetaCommand",
            Is("name", packet.Name),
            Is("shortDescription", packet.Description),
            Element(
                "BaseMetaCommand",
                Is("metaCommandRef", "PusCommand"),
                Element("ArgumentAssignmentList", assignments)
            ),
            packet.Shapes.Count == 0 ? null : Element("ArgumentList", arguments),
            Element(
                "CommandContainer",
                Is("name", $"{packet.Name}_container"),
                Entries(packet.Shapes.Select(item => item.Name)),
                Element("BaseContainer", Is("containerRef", "PusCommand_container"))
            )
        );
    }
}
