using System.Xml.Linq;

namespace GapFlight.Tests.Link;

/// <summary>
/// A ground system in miniature. It knows nothing of GapFlight but the XTCE text, and how to append a CRC.
/// </summary>
internal sealed class XtceReader(string xml)
{
    private static readonly XNamespace X = "http://www.omg.org/spec/XTCE/20180204";

    private readonly XElement root = XDocument.Parse(xml).Root!;
    private readonly Dictionary<(string Kind, string Name), XElement> found = [];

    public string Version => Text(root.Element(X + "Header")!, "version");

    public IEnumerable<string> PacketKinds => Concrete("SequenceContainer");

    public IEnumerable<string> CommandNames => Concrete("MetaCommand");

    public static double StampS(Dictionary<string, object> values) =>
        (long)values["time_seconds"] + ((long)values["time_fraction"] / 65_536.0);

    public (string Kind, Dictionary<string, object> Values) Decode(byte[] packet)
    {
        Dictionary<string, object> values = [];
        int at = 0;
        int reached = 0;
        for (XElement container = Named("SequenceContainer", "CCSDSPacket"); ;)
        {
            foreach (XElement entry in container.Descendants(X + "ParameterRefEntry"))
            {
                string name = Text(entry, "parameterRef");
                at = (int?)entry.Descendants(X + "FixedValue").SingleOrDefault() ?? at;
                XElement type = TypeNamed("ParameterTypeSet", Text(Named("Parameter", name), "parameterTypeRef"));
                long raw = 0;
                for (int end = at + Bits(type); at < end; at++)
                    raw = (raw << 1) | (uint)((packet[at / 8] >> (7 - (at % 8))) & 1);
                reached = Math.Max(reached, at);
                object number = Bits(type) == 64 ? BitConverter.Int64BitsToDouble(raw) : (object)raw;
                values[name] = type.Name.LocalName == "EnumeratedParameterType" ? LabelOf(type, number) : number;
            }

            XElement? child = root.Descendants(X + "SequenceContainer")
                .SingleOrDefault(other =>
                    other.Element(X + "BaseContainer") is { } parent
                    && Text(parent, "containerRef") == Text(container, "name")
                    && parent
                        .Descendants(X + "Comparison")
                        .All(test => $"{values[Text(test, "parameterRef")]}" == Text(test, "value"))
                );
            if (child is null)
            {
                // The reports of service 11 go on in a layout that a flat dictionary cannot hold.
                if (values["pus_service"] is not 11L)
                    Assert.Equal(8 * packet.Length, reached);
                return (Text(container, "name"), values);
            }

            container = child;
        }
    }

    public byte[] Encode(string command, int count, params (string Name, string Value)[] arguments)
    {
        XElement concrete = Named("MetaCommand", command);
        XElement parent = Named("MetaCommand", Text(concrete.Element(X + "BaseMetaCommand")!, "metaCommandRef"));
        Dictionary<string, string> given = concrete
            .Descendants(X + "ArgumentAssignment")
            .Select(item => (Text(item, "argumentName"), Text(item, "argumentValue")))
            .Concat(arguments)
            .ToDictionary();
        given["ccsds_sequence_count"] = $"{count}";
        string bits = string.Concat(
            new[] { parent, concrete }.SelectMany(meta =>
                meta.Descendants(X + "ArgumentRefEntry")
                    .Select(entry =>
                    {
                        XElement argument = meta.Descendants(X + "Argument")
                            .Single(item => Text(item, "name") == Text(entry, "argumentRef"));
                        XElement type = TypeNamed("ArgumentTypeSet", Text(argument, "argumentTypeRef"));
                        string value = given.GetValueOrDefault(Text(argument, "name"))
                            ?? Text(argument, "initialValue");
                        long raw =
                            type.Name.LocalName == "FloatArgumentType"
                                ? BitConverter.DoubleToInt64Bits(double.Parse(value, null))
                                : long.Parse(
                                    type.Descendants(X + "Enumeration")
                                        .SingleOrDefault(item => Text(item, "label") == value)
                                        ?.Attribute("value")!
                                        .Value
                                        ?? value,
                                    null
                                );
                        return Convert.ToString(raw, 2).PadLeft(Bits(type), '0');
                    })
            )
        );

        // The CRC is the remainder of the bits, with the first sixteen inverted and sixteen zeros appended.
        int crc = bits.Concat("0000000000000000")
            .Select((bit, i) => (bit - '0') ^ (i < 16 ? 1 : 0))
            .Aggregate(0, (rest, bit) => ((rest << 1) | bit) ^ ((rest & 0x8000) != 0 ? 0x11021 : 0));
        return [.. bits.Chunk(8).Select(chunk => Convert.ToByte(new string(chunk), 2)), (byte)(crc >> 8), (byte)crc];
    }

    private static string Text(XElement element, string attribute) => element.Attribute(attribute)!.Value;

    /// <summary>A whole number always has a label. A real one has none unless it stands for a choice.</summary>
    private static string LabelOf(XElement type, object number)
    {
        XElement? choice = type.Descendants(X + "Enumeration")
            .SingleOrDefault(item => Text(item, "value") == $"{number}");
        return number is double && choice is null ? "" : Text(choice!, "label");
    }

    private static int Bits(XElement type) =>
        int.Parse(
            Text(
                type.Elements()
                    .Single(child => child.Name.LocalName.EndsWith("DataEncoding", StringComparison.Ordinal)),
                "sizeInBits"
            ),
            null
        );

    private IEnumerable<string> Concrete(string kind) =>
        root.Descendants(X + kind).Where(item => item.Attribute("abstract") is null).Select(item => Text(item, "name"));

    private XElement Named(string kind, string name) => Find(kind, name, root.Descendants(X + kind));

    private XElement TypeNamed(string set, string name) => Find(set, name, root.Descendants(X + set).Elements());

    private XElement Find(string kind, string name, IEnumerable<XElement> among)
    {
        if (!found.TryGetValue((kind, name), out XElement? element))
        {
            element = among.Single(item => Text(item, "name") == name);
            found[(kind, name)] = element;
        }

        return element;
    }
}
