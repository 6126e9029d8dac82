using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using GapFlight.Cli;
using GapFlight.Science;
using Assembly = System.Reflection.Assembly;

namespace GapFlight.Tests;

public class ArchitectureTests
{
    private static readonly string[] Hals = ["Hal", "Hal.Sim", "Hal.Linux"];
    private static readonly string[] BelowHost = ["Science", "Flight", "Archive", "Link", "Hil", .. Hals];

    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Science"] = [],
        ["Hal"] = [],
        ["Flight"] = ["Science", "Hal"],
        ["Archive"] = ["Science", "Flight"],
        ["Link"] = ["Science", "Hal", "Flight"],
        ["Hal.Sim"] = ["Hal", "Science"],
        ["Hal.Linux"] = ["Hal"],
        ["Hil"] = [.. Hals, "Flight", "Science", "Analysis"],
        ["Host"] = [.. BelowHost, "Recordings"],
        ["Analysis"] = ["Science"],
        ["Recordings"] = ["Science"],
        ["Web"] = ["Science", "Hal", "Analysis", "Flight", "Archive"],
        ["Ground"] = ["Science", "Hal", "Analysis", "Recordings", "Flight", "Archive", "Host"],
        ["Cli"] = [.. BelowHost, "Host", "Analysis", "Recordings", "Web", "Ground"],
        ["Tool"] = ["Cli"],
    };

    private static readonly Lazy<Architecture> Product = new(() =>
        new ArchLoader().LoadAssemblies([.. Libraries.Select(Load)]).Build()
    );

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

    /// <summary>Each use by a type of this room of a type of another, in a signature or in a body.</summary>
    private static IEnumerable<(IType User, IType Used, string Room)> UsesBy(string name)
    {
        ILookup<string?, string> roomsOfType = Libraries
            .SelectMany(room => Load(room).GetTypes(), (room, type) => (room, type.FullName))
            .Where(type => type.FullName!.StartsWith("GapFlight.", StringComparison.Ordinal))
            .ToLookup(type => type.FullName, type => type.room);
        return from user in Product.Value.Types
               where roomsOfType[user.FullName].Contains(name)
               from used in user.Dependencies.Select(dependency => dependency.Target).Distinct()
               from room in roomsOfType[used.FullName]
               where room != name
               select (user, used, room);
    }

    private static IEnumerable<string> Listed(IEnumerable<(IType User, IType Used, string Room)> uses) =>
        uses.Select(use => $"{use.User.FullName} uses {use.Used.FullName}");

    [Fact]
    public void TypesUseOnlyTheRoomsThatTheyMay()
    {
        Assert.Contains("GapFlight.Science.Demodulator", UsesBy("Flight").Select(use => use.Used.FullName));
        Assert.All(Libraries, name =>
            Assert.Empty(Listed(UsesBy(name).Where(use => !MayUse[name].Contains(use.Room))))
        );
    }

    /// <summary>The compiler lists the assemblies that it needed, also for the code that it generates itself.</summary>
    [Fact]
    public void NoRoomIsReachedThroughAnother() => Assert.All(Libraries, name =>
        Assert.Empty(
            from other in Libraries.Except(MayUse[name])
            where Load(name).GetReferencedAssemblies().Any(used => used.Name == AssemblyName(other))
            select other
        ));

    [Fact]
    public void TheRunningInstrumentReachesNoGroundMathematicsThroughHil()
    {
        static bool IsForFlight(IType type) =>
            type.Namespace.FullName == "GapFlight.Hil.Emulators" || type.Name == "HilSettings";
        Assert.Empty(Listed(UsesBy("Host").Where(use => use.Room == "Hil" && !IsForFlight(use.Used))));
        Assert.Empty(Listed(UsesBy("Hil").Where(use => use.Room == "Analysis" && IsForFlight(use.User))));
    }

    [Fact]
    public void TheRunningInstrumentReadsTablesOnlyForTheSimulator()
    {
        static bool IsOfText(IType type) => type.Name is "TextInput" or "Cells";
        var uses = UsesBy("Host").Where(use => use.Room == "Recordings");
        Assert.Empty(Listed(uses.Where(use => !IsOfText(use.Used) && use.User.Name != "SimSetup")));
    }

    [Fact]
    public void NoRoomBelowTheCommandLineNamesAFlag() =>
        Assert.Empty(
            from file in ProductFolders.SelectMany(Sources).Except(Sources("src/GapFlight.Cli"))
            from line in File.ReadLines(file).Index()
            where Regex.IsMatch(line.Item, @"(?<![\w-])--[a-z]")
            select $"{file}:{line.Index + 1}"
        );

    [Fact]
    public void EverySettingIsSpeltAsAFlagOfSomeVerb()
    {
        string[] flags = [.. App.Verbs().SelectMany(verb => verb.Command.Options).Select(option => option.Name)];
        Assert.All(typeof(Setting).GetFields(), setting =>
            Assert.Contains(Flags.Spell((string)setting.GetRawConstantValue()!), flags)
        );
    }

    [Fact]
    public void EachVerbHasAFolderOfItsOwn() =>
        Assert.Distinct(App.Verbs().Select(verb => verb.GetType().Namespace).Append(typeof(App).Namespace));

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
    public void OnlyTheLibrariesThatListTheirApiArePublic()
    {
        Assert.Equal(
            ["Analysis", "Cli", "Ground", "Hal", "Recordings", "Science"],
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
        Repo.AssertGenerated("docs/architecture.md", "modes", $"```mermaid\n{ModeDiagram.ToMermaid()}```\n");
}
