using System.Xml.Linq;
using GapFlight.Flight.Modes;

namespace GapFlight.Tests;

public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Science"] = [],
        ["Hal"] = [],
        ["Flight"] = ["Science", "Hal"],
        ["Archive"] = ["Science", "Flight"],
        ["Link"] = ["Flight"],
        ["Web"] = ["Flight", "Archive"],
        ["Hal.Sim"] = ["Hal", "Science"],
        ["Hal.Linux"] = ["Hal"],
        ["Hil"] = ["Hal", "Hal.Sim", "Hal.Linux", "Flight"],
        ["Cli"] = ["Science", "Hal", "Flight", "Archive", "Link", "Web", "Hal.Sim", "Hal.Linux", "Hil"],
    };

    private static readonly string[] ProductFolders = ["src", "hal", "hil"];

    private static IEnumerable<string> Projects =>
        ProductFolders
            .Select(Repo.File)
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj", SearchOption.AllDirectories));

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
    public void OnlyScienceAndHalArePublic() =>
        Assert.Equal(
            ["Hal", "Science"],
            Projects
                .Select(ShortName)
                .Where(name =>
                    System.Reflection.Assembly.Load(name == "Cli" ? "gapflight" : $"GapFlight.{name}").GetExportedTypes().Length > 0
                )
                .Order()
        );

    [Fact]
    public void TheModeDiagramIsTheMachines() =>
        Repo.AssertGenerated("docs/architecture.md", "modes", $"```mermaid\n{new ModeMachine().ToMermaid()}```\n");
}
