using System.Text.RegularExpressions;
using ArchUnitNET.xUnitV3;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage;
using static ArchUnitNET.Fluent.ArchRuleDefinition;
using Assembly = System.Reflection.Assembly;

namespace PortfolioWeb.Tests.Architecture;

public sealed class DependencyTests
{
    private static readonly Assembly Engine = typeof(Study).Assembly;
    private static readonly Assembly Files = typeof(StudyReader).Assembly;
    private static readonly Assembly Storage = typeof(StudyStore).Assembly;

    private static readonly Layers EngineFolders = new(
        "PortfolioWeb.Engine",
        [
            ["Numerics"],
            ["Studies"],
            ["Simulation"],
            ["Distributions"],
            ["Risk"],
            ["Scenarios"],
            ["Auditing"],
            ["Solvers"],
            ["Selection"],
            ["Insight"],
            ["Staged", "Backtests", "Sensors"],
        ]
    );

    private static readonly Layers SelectionFolders = new(
        "PortfolioWeb.Engine.Selection",
        [
            ["Model"],
            ["Relaxations"],
            ["BranchAndCut"],
            ["Heuristics"],
            ["Frontier"],
            ["Baselines"],
        ]
    );

    private static readonly Lazy<Code> EngineCode = new(() => new(Engine));

    [Fact]
    public void The_engines_folders_depend_one_way() => AssertNone(EngineFolders.Breaches(EngineCode.Value));

    [Fact]
    public void Every_folder_of_the_engine_has_a_place_in_the_order() => AssertNone(EngineFolders.Unplaced(Engine));

    [Fact]
    public void The_folders_of_Selection_depend_one_way()
    {
        AssertNone(SelectionFolders.Unplaced(Engine));
        AssertNone(SelectionFolders.Breaches(EngineCode.Value));
    }

    [Fact]
    public void The_engine_uses_no_other_project_no_web_framework_and_no_database() =>
        Assert.Empty(References(Engine, @"PortfolioWeb|Microsoft\.AspNetCore|Microsoft\.EntityFrameworkCore"));

    [Fact]
    public void Files_and_Storage_use_no_project_but_the_engine()
    {
        Assert.Equal(["PortfolioWeb.Engine"], References(Files, "PortfolioWeb"));
        Assert.Equal(["PortfolioWeb.Engine"], References(Storage, "PortfolioWeb"));
    }

    [Fact]
    public void Every_kind_of_study_can_be_solved() =>
        Classes()
            .That()
            .AreAssignableTo(typeof(Analysis))
            .And()
            .AreNotAbstract()
            .Should()
            .BeAssignableTo(typeof(SolvableAnalysis))
            .Check(EngineCode.Value.Architecture);

    [Fact]
    public void The_rule_on_projects_sees_a_reference()
    {
        var web = typeof(Server).Assembly;
        Assert.Contains("PortfolioWeb.Storage", References(web, "PortfolioWeb"));
        Assert.NotEmpty(References(web, @"Microsoft\.AspNetCore"));
        Assert.NotEmpty(References(Storage, @"Microsoft\.EntityFrameworkCore"));
    }

    private static void AssertNone(IEnumerable<string> faults)
    {
        var all = string.Join('\n', faults);
        Assert.True(all.Length == 0, all);
    }

    /// <summary>The assemblies that compiled code really uses, whether a project names them or inherits them.</summary>
    private static List<string> References(Assembly assembly, string prefix) =>
        [
            .. assembly
                .GetReferencedAssemblies()
                .Select(reference => reference.Name)
                .Where(name => Regex.IsMatch(name, $"^({prefix})")),
        ];
}
