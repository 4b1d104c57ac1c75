using System.Text.Json;
using System.Text.Json.Nodes;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library.Versions;

/// <summary>
/// How a version's files were read, and which limits and rules they held themselves. Any other was typed on the pages,
/// and is kept when the next files lack it. The keys are stored, so never change how one is made.
/// </summary>
/// <param name="Listed">The keys of what the list of projects said.</param>
/// <param name="Tabled">The keys of what the other tables said.</param>
internal sealed record VersionSource(ImportMapping Mapping, HashSet<string> Listed, HashSet<string> Tabled)
{
    public static VersionSource Of(Inspection inspection, ImportMapping mapping)
    {
        var study = inspection.Study!;
        var ticked = (mapping.Mandatory ?? []).ToHashSet(Names.Comparer);
        var mustDos = study.Projects.Where(project => project.Mandatory && !ticked.Contains(project.Id));
        HashSet<string> listed =
        [
            .. mustDos.Select(MandatoryKey),
            .. study.Projects.Where(project => project.IsStarted == true).Select(StartedKey),
            .. study.Projects.Where(project => project.ExclusiveGroup is not null).Select(GroupKey),
            .. study.Projects.SelectMany(project => project.Requires, NeedKey),
        ];

        var limited = BudgetLine.LimitedByFiles(inspection).ToHashSet(Names.Comparer);
        var limits = study.Limits.Where(limit => limited.Contains(limit.Resource));
        HashSet<string> tabled = [.. limits.Select(KeyOf), .. (study.Risks ?? []).Select(KeyOf)];
        (inspection.Has(TableKind.Rules) ? tabled : listed).UnionWith(study.Rules.Select(KeyOf));
        return new(mapping, listed, tabled);
    }

    public static VersionSource Parse(string json)
    {
        var stored = JsonNode.Parse(json)!;
        return new(
            ImportMapping.Parse(stored["mapping"]!.ToJsonString()),
            stored["listed"].Deserialize<HashSet<string>>()!,
            stored["tabled"].Deserialize<HashSet<string>>()!
        );
    }

    public static string KeyOf(Limit limit) =>
        Names.Key($"limit {limit.Resource}|{limit.Period}|{limit.Projects}|{limit.Max is null}");

    public static string KeyOf(Rule rule) =>
        Names.Key($"rule {RuleWord(rule)}|{rule.Selection ?? string.Join(';', rule.Projects)}");

    public static string KeyOf(SharedRisk risk) => Names.Key($"risk {risk.Name}");

    public static string MandatoryKey(Project project) => $"mandatory {project.Id}";

    public static string StartedKey(Project project) => $"started {project.Id}";

    public static string GroupKey(Project project) => $"exclusive {project.Id}|{project.ExclusiveGroup}";

    public static string NeedKey(Project project, string needed) => $"requires {project.Id}|{needed}";

    public string ToJson() =>
        new JsonObject
        {
            ["mapping"] = JsonNode.Parse(Mapping.ToJson()),
            ["listed"] = JsonSerializer.SerializeToNode(Listed),
            ["tabled"] = JsonSerializer.SerializeToNode(Tabled),
        }.ToJsonString();

    private static string RuleWord(Rule rule) => Files.Studies.RuleSyntax.Of(rule.Kind).Word;
}
