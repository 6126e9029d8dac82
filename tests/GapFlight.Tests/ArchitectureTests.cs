using System.Reflection;
using System.Runtime.CompilerServices;
using System.Xml.Linq;
using GapFlight.Flight.Modes;

namespace GapFlight.Tests;

public class ArchitectureTests
{
    private static readonly string[] BelowHost =
    [
        "Science",
        "Analysis",
        "Hal",
        "Flight",
        "Archive",
        "Recordings",
        "Link",
        "Web",
        "Hal.Sim",
        "Hal.Linux",
        "Hil",
    ];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Science"] = [],
        ["Hal"] = [],
        ["Analysis"] = ["Science"],
        ["Flight"] = ["Science", "Analysis", "Hal"],
        ["Archive"] = ["Science", "Analysis", "Flight"],
        ["Recordings"] = ["Science"],
        ["Link"] = ["Flight"],
        ["Web"] = ["Science", "Analysis", "Flight", "Archive"],
        ["Hal.Sim"] = ["Hal", "Science"],
        ["Hal.Linux"] = ["Hal"],
        ["Hil"] = ["Hal", "Hal.Sim", "Hal.Linux", "Flight", "Science", "Analysis"],
        ["Host"] = BelowHost,
        ["Cli"] = [.. BelowHost, "Host"],
        ["Tool"] = ["Cli"],
    };

    private static readonly string[] TestAssemblies =
    [
        "GapFlight.Tests",
        "GapFlight.Benchmarks",
        "DynamicProxyGenAssembly2",
    ];

    private static readonly string[] ProductFolders = ["src", "hal", "hil"];

    private static IEnumerable<string> Projects =>
        ProductFolders
            .Select(Repo.File)
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj", SearchOption.AllDirectories));

    private static IEnumerable<string> Libraries => Projects.Select(ShortName).Where(name => name != "Tool");

    private static string AssemblyName(string name) => name == "Cli" ? "gapflight" : $"GapFlight.{name}";

    private static Assembly Load(string name) => Assembly.Load(AssemblyName(name));

    private static string[] Sources(string folder) =>
        Directory.GetFiles(Repo.File(folder), "*.cs", SearchOption.AllDirectories);

    private static string ShortName(string project) => Path.GetFileNameWithoutExtension(project)["GapFlight.".Length..];

    [Fact]
    public void ProjectsReferOnlyToWhatTheyMay() =>
        Assert.All(Projects, project =>
            Assert.Subset(
                MayUse[ShortName(project)].ToHashSet(),
                XDocument
                    .Load(project)
                    .Descendants("ProjectReference")
                    .Select(item => ShortName(item.Attribute("Include")!.Value))
                    .ToHashSet()
            )
        );

    [Fact]
    public void InternalsAreOpenOnlyToThoseThatMayUseThem() => Assert.All(Libraries, name =>
        {
            IEnumerable<string> friends = Load(name)
                .GetCustomAttributes<InternalsVisibleToAttribute>()
                .Select(friend => friend.AssemblyName);
            IEnumerable<string> users = MayUse.Keys.Where(user => MayUse[user].Contains(name)).Select(AssemblyName);
            Assert.Empty(friends.Except(users).Except(TestAssemblies));
        });

    [Fact]
    public void OnlyScienceHalAndTheEntryPointArePublic()
    {
        Assert.Equal(
            ["Cli", "Hal", "Science"],
            Libraries.Where(name => Load(name).GetExportedTypes().Length > 0).Order()
        );
        Assert.Equal("App", Assert.Single(Load("Cli").GetExportedTypes()).Name);
    }

    [Fact]
    public void NoLineOfTheProductIsLongerThan120Columns() =>
        Assert.Empty(
            from file in ProductFolders.SelectMany(Sources)
            from line in File.ReadLines(file).Index()
            where line.Item.Length > 120
            select $"{file}:{line.Index + 1}"
        );

    [Fact]
    public void TheModeDiagramIsTheMachines() =>
        Repo.AssertGenerated("docs/architecture.md", "modes", $"```mermaid\n{new ModeMachine().ToMermaid()}```\n");
}
