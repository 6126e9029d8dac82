using System.Text.RegularExpressions;
using GapFlight.Cli;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Faults;
using GapFlight.Link;
using GapFlight.Science;
using GapFlight.Web.Verdicts;

namespace GapFlight.Tests;

/// <summary>The reference parts of the manual come from the declarations that the program uses.</summary>
public class DocsTests
{
    private static string Table(string heading, IEnumerable<string> rows) =>
        $"| {heading} |\n|{string.Concat(heading.Split('|').Select(_ => "---|"))}\n"
        + string.Concat(rows.Select(row => $"| {row} |\n"));

    [Fact]
    public void TheLinkReferenceIsCurrent()
    {
        Repo.AssertGenerated(
            "docs/link.md",
            "commands",
            Table(
                "Command | Service | Body | Does",
                Packets.AllCommands.Select(command =>
                    $"{Usage(command.Name)} | {command.Type} | "
                    + $"{string.Join(", ", command.Shapes.Select(field => $"{field.Name} ({field.Type})"))} | "
                    + $"{command.Description}"
                )
            )
        );
        Repo.AssertGenerated(
            "docs/link.md",
            "parameters",
            Table(
                "No. | Name | Profile key",
                Parameters.All.Select(parameter =>
                    $"{(int)parameter.Id} | `{Names.Of(parameter.Id)}` | `{parameter.Key}`"
                )
            )
        );
        Repo.AssertGenerated(
            "docs/link.md",
            "packets",
            string.Join(
                '\n',
                Packets
                    .AllTelemetry.GroupBy(packet => string.Join(',', packet.Shapes.Select(field => field.Name)))
                    .Select(alike =>
                        string.Concat(
                            alike.Select(packet => $"- **{packet.Type}** `{packet.Name}`: {packet.Description}.\n")
                        )
                        + (
                            alike.Key.Length == 0
                                ? ""
                                : "\n"
                                    + Table(
                                        "Field | Type | Unit | Meaning",
                                        alike
                                            .First()
                                            .Shapes.Select(field =>
                                                $"`{field.Name}` | {field.Type} | {field.Unit} | {field.Description}"
                                            )
                                    )
                        )
                    )
            )
        );
        Repo.AssertGenerated(
            "docs/link.md",
            "codes",
            Table(
                "No. | Reason | Meaning",
                Enum.GetValues<Reason>()
                    .Skip(1)
                    .Select(reason => $"{(int)reason} | `{Names.Of(reason)}` | {reason.Text()}")
            )
                + "\n"
                + Table(
                    "No. | Event | Severity",
                    Enum.GetValues<EventId>()
                        .Where(id => id < EventId.StageStalled)
                        .Select(id => $"{(int)id} | `{Names.Of(id)}` | {Names.Of(new FlightEvent(id, 0).Severity)}")
                )
        );
    }

    [Fact]
    public void TheFaultTableIsCurrentAndHasARowForEveryMonitor()
    {
        Assert.Equal(
            Enum.GetValues<EventId>().Where(id => id >= EventId.StageStalled),
            FaultTable.Rules.Select(rule => rule.Id)
        );
        Repo.AssertGenerated(
            "docs/reliability.md",
            "fault table",
            Table(
                "Event | Condition | Persistence | Responses | Safe mode ends | If it lasts",
                FaultTable.Rules.Select(rule =>
                    $"{(int)rule.Id} `{Names.Of(rule.Id)}` | {rule.Condition} | "
                    + $"{(rule.PersistenceS == 0 ? "none" : $"{rule.PersistenceS} s")} | "
                    + $"{string.Join(", ", rule.Ladder.Select(Names.Of)).Replace('_', ' ')} | "
                    + $"{(!rule.CanEndInSafe ? "" : rule.RecoversAlone ? "alone" : "by command")} | {rule.Advice}"
                )
            )
        );
    }

    [Fact]
    public void TheFlagsAreCurrent() =>
        Repo.AssertGenerated(
            "docs/science.md",
            "flags",
            Table(
                "Flag | Bit value | Means that",
                Enum.GetValues<PeriodFlags>()
                    .Skip(1)
                    .Select(flag => $"`{Names.Of(flag)}` | {(int)flag} | {FlagWording.Meaning(flag)}")
            )
        );

    [Fact]
    public void EveryRequirementNamesATestThatExists()
    {
        string[] rows =
        [
            .. File.ReadLines(Repo.File("docs/requirements.md")).Where(line => Regex.IsMatch(line, @"^\| [A-Z]\d")),
        ];
        Assert.NotEmpty(rows);
        Assert.All(rows.Select(row => Regex.Match(row, @"`(\w+)\.(\w+)`")), named =>
            Assert.True(
                typeof(DocsTests)
                    .Assembly.GetTypes()
                    .SingleOrDefault(type => type.Name == named.Groups[1].Value)
                    ?.GetMethod(named.Groups[2].Value)
                    ?.IsDefined(typeof(FactAttribute), true),
                named.Value
            )
        );
    }

    [Fact]
    public void EachVerbIsFoundByItsOwnName() =>
        Assert.All(GapFlight.Cli.App.Verbs(), verb =>
            Assert.IsType(verb.GetType(), Assert.Single(GapFlight.Cli.App.Verbs(verb.Command.Name)))
        );

    [Theory]
    [InlineData("demod", "--period")]
    [InlineData("reconstruct", "--every")]
    [InlineData("characterize", "--plot")]
    [InlineData("calibrate", "--gravity")]
    public void TheHelpListsTheOptionsForTablesApart(string verb, string own)
    {
        using var text = new StringWriter();
        Assert.Equal(0, GapFlight.Cli.App.Run([verb, "--help"], new Terminal(text, text)));
        string[][] sections =
        [
            .. text.ToString()
                .Split("\nTable options:\n")
                .Select(part => Regex.Matches(part, "(?m)(?<=^  )--[a-z-]+").Select(name => name.Value).ToArray()),
        ];
        Assert.Contains(own, sections[0]);
        Assert.Contains("--skip-damaged", sections[1]);
        Assert.Equal(
            GapFlight.Cli.App.Verbs(verb)[0].Command.Options.Select(option => option.Name).Order(),
            sections[0].Concat(sections[1]).Order()
        );
    }

    [Fact]
    public void NoExampleInTheHelpNeedsTheCheckout() =>
        Assert.All(GapFlight.Cli.App.Verbs().SelectMany(verb => verb.Examples), example =>
            Assert.DoesNotContain("firmware-config", example, StringComparison.Ordinal)
        );

    [Fact]
    public void EveryLinkInTheManualLeadsSomewhere() =>
        Assert.All(Directory.GetFiles(Repo.File("docs"), "*.md").Append(Repo.File("README.md")), page =>
        {
            foreach (Match link in Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]+)#?([^)]*)\)"))
            {
                string target = Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value);
                Assert.True(File.Exists(target), link.Value);
                if (link.Groups[2].Length > 0)
                {
                    Assert.Contains(
                        link.Groups[2].Value,
                        File.ReadLines(target)
                            .Where(line => line.StartsWith('#'))
                            .Select(line => Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), "[^a-z]+", "-"))
                    );
                }
            }
        });

    private static string Usage(string name) =>
        Telecommand.All.Select(known => known.Usage).SingleOrDefault(usage => usage.Split(' ')[0] == name) is { } found
            ? $"`{found}`"
            : $"`{name}` (only as a packet)";
}
