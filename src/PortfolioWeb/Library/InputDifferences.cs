using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;

namespace PortfolioWeb.Library;

/// <param name="Values">One for each scenario; null where it has no such input.</param>
internal sealed record InputDifference(string Input, IReadOnlyList<string?> Values)
{
    /// <summary>It is a cell of the projects table, or a whole project.</summary>
    public bool IsOfProject { get; init; }
}

/// <summary>Every setting, limit, rule, correlation and cell of a project in which some scenarios differ.</summary>
internal static class InputDifferences
{
    public static List<InputDifference> Between(IReadOnlyList<(Study Study, Scenario Choices)> sides)
    {
        var differences = Compare(
            sides.Select(side =>
                ScenarioFacts.Of(side.Study, side.Choices).Append(("Portfolios to find", $"{side.Choices.Points}"))
            )
        );
        var correlations = sides
            .Select(side => (side.Choices.Correlations ?? side.Study.Correlations).Entries)
            .ToList();
        if (correlations.Distinct().Count() > 1)
            differences.AddRange(Compare(correlations.Select(entries => entries.Select(Named))));
        if (sides.All(side => ReferenceEquals(side.Study, sides[0].Study)))
            return differences;

        if (sides[0].Study.Analysis is not null)
            return [.. differences, .. Compare(sides.Select(side => StudyTables.Of(side.Study).SelectMany(Rows)))];

        var tables = sides.Select(side => StudyTables.Of(side.Study).ToDictionary(table => table.Name)).ToList();
        differences.AddRange(Compare(tables.Select(one => Settings(one["settings"]))));
        differences.AddRange(Compare(sides.Select(side => side.Study.Rules.Select(Named))));
        differences.AddRange(Compare(sides.Select(side => Uncertainties(side.Study))));
        differences.AddRange(Compare(sides.Select(side => TrialWeights(side.Study))));
        var projects = sides.Zip(tables, (side, one) => Cells(side.Study, one["projects"])).ToList();
        differences.AddRange(BetweenProjects(projects).Select(one => one with { IsOfProject = true }));
        return differences;
    }

    /// <param name="projects">For each scenario, the cells of each project by its id.</param>
    private static List<InputDifference> BetweenProjects(List<Dictionary<string, List<(string, string)>>> projects)
    {
        var differences = new List<InputDifference>();
        foreach (var id in projects.SelectMany(one => one.Keys).Distinct(Names.Comparer))
        {
            var rows = projects.ConvertAll(one => one.GetValueOrDefault(id));
            if (rows.Contains(null))
            {
                differences.Add(
                    new($"Project {id}", rows.ConvertAll(row => row is null ? "not in the study" : "in the study"))
                );
            }

            // A project that is missing has been reported once, and is not again for each of its cells.
            var cells = Compare(rows.Select(row => row ?? rows.First(other => other is not null)!));
            differences.AddRange(
                cells.Select(cell => new InputDifference(
                    $"{id}: {cell.Input}",
                    [.. cell.Values.Select((value, k) => rows[k] is null ? null : value)]
                ))
            );
        }

        return differences;
    }

    private static List<InputDifference> Compare(IEnumerable<IEnumerable<(string Name, string Value)>> sides)
    {
        var inputs = sides
            .Select(side => side.ToLookup(input => input.Name, input => input.Value, Names.Comparer))
            .ToList();
        return
        [
            .. inputs
                .SelectMany(side => side)
                .Select(input => input.Key)
                .Distinct(Names.Comparer)
                .Select(name => new InputDifference(
                    name,
                    inputs.ConvertAll(side => side.Contains(name) ? string.Join(", ", side[name]) : null)
                ))
                .Where(difference => difference.Values.Distinct().Count() > 1),
        ];
    }

    // A risk is compared project by project, since a label that it names may have gained or lost some.
    private static IEnumerable<(string, string)> Uncertainties(Study study)
    {
        foreach (var input in RowInputs(UncertaintyTables.Of(study)[0]))
            yield return input;
        foreach (var risk in study.Risks ?? [])
        {
            yield return ($"Risk {risk.Name}: chance", Text(risk.Chance));
            foreach (var (id, loss) in risk.LossByProject())
                yield return ($"Risk {risk.Name}: loss of {id}", Text(loss));
        }
    }

    private static IEnumerable<(string, string)> TrialWeights(Study study) =>
        study.TrialWeights is { } weights ? [("Trial weights", Fingerprint([.. weights]))] : [];

    private static (string, string) Named(Correlation entry)
    {
        var pair = new[] { entry.A, entry.B }.Order(StringComparer.OrdinalIgnoreCase);
        return ($"Correlation of {string.Join(" and ", pair)}", Figures.Exact(entry.Value));
    }

    // A rule is named by its members, since a group of the same name may have gained or lost some.
    private static (string, string) Named(Rule rule)
    {
        var first = RuleSyntax.Of(rule.Kind).FirstIsSingle ? 1 : 0;
        string[] members =
        [
            .. rule.Projects.Take(first),
            .. rule.Projects.Skip(first).Order(StringComparer.OrdinalIgnoreCase),
        ];
        return (
            $"Rule: {(rule with { Projects = members }).Describe()}",
            rule.Selection is null && members.Length <= 8 ? "applies" : $"applies to {string.Join(", ", members)}"
        );
    }

    private static IEnumerable<(string, string)> Settings(MemoryTable table) =>
        table
            .Rows.Skip(1)
            .Where(row => row[0] is not ("trials" or "seed" or "default correlation"))
            .Select(row => ($"Setting: {row[0]}", Text(row[1])));

    private static Dictionary<string, List<(string, string)>> Cells(Study study, MemoryTable table)
    {
        var header = table.Rows.First();
        var projects = new Dictionary<string, List<(string, string)>>(Names.Comparer);
        foreach (var (project, row) in study.Projects.Zip(table.Rows.Skip(1)))
        {
            var cells = header
                .Zip(row)
                .Skip(1)
                .Where(cell => cell.Second is not null)
                .Select(cell => ((string)cell.First!, Text(cell.Second)))
                .ToList();
            if (project.Value is UploadedValue uploaded)
                cells.Add(("trials", $"mean {Figures.Rounded(uploaded.Npv)}, {Fingerprint(uploaded.Trials.Span)}"));
            projects.Add(project.Id, cells);
        }

        return projects;
    }

    private static IEnumerable<(string, string)> Rows(MemoryTable table) =>
        table.Rows.First()[0] is "date" or "time" ? SeriesInputs(table) : RowInputs(table);

    /// <summary>
    /// A table of figures over time would drown the rest, so each of its columns counts as one input.
    /// </summary>
    private static IEnumerable<(string, string)> SeriesInputs(MemoryTable table)
    {
        var header = table.Rows.First();
        var rows = table.Rows.Skip(1).ToList();
        yield return ($"{table.Name}: {header[0]}", $"{rows[0][0]} to {rows[^1][0]}");
        foreach (var (column, name) in header.Index().Skip(1))
        {
            var values = rows.Select(row => row[column] as double? ?? double.NaN).ToArray();
            yield return ($"{table.Name}: {name}", Fingerprint(values));
        }
    }

    /// <summary>A row is named by its cells of text, and each of its figures is one input.</summary>
    private static IEnumerable<(string, string)> RowInputs(MemoryTable table)
    {
        var header = table.Rows.First();
        foreach (var row in table.Rows.Skip(1))
        {
            var words = row.OfType<string>().Where(text => text.Length > 0);
            var name = $"{table.Name}: {string.Join(", ", words)}";
            var figures = row.Index().Where(cell => cell.Item is double).ToList();
            if (figures.Count == 0)
                yield return (name, "given");
            foreach (var (column, figure) in figures)
                yield return ($"{name}, {header[column]}", Text(figure));
        }
    }

    /// <summary>A figure is shown as on a page, unless that would hide a difference in its last digits.</summary>
    private static string Text(object? cell)
    {
        if (cell is not double number)
            return MemoryTable.TextOf(cell);

        var shown = Figures.Exact(number);
        return double.Parse(shown) == number ? shown : MemoryTable.TextOf(cell);
    }

    private static string Fingerprint(ReadOnlySpan<double> values) =>
        $"fingerprint {Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values)))[..8]}";
}
