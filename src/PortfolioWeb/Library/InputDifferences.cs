using System.Runtime.InteropServices;
using System.Security.Cryptography;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Library;

/// <param name="Values">One for each scenario; null where it has no such input.</param>
internal sealed record InputDifference(string Input, IReadOnlyList<string?> Values);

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
        differences.AddRange(
            Compare(
                sides.Select(side =>
                    new[] { side.Study.TrialWeights }
                        .OfType<IReadOnlyList<double>>()
                        .Select(weights => ("Trial weights", Fingerprint([.. weights])))
                )
            )
        );
        var projects = sides.Zip(tables, (side, one) => Cells(side.Study, one["projects"])).ToList();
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

    private static (string, string) Named(Correlation entry) =>
        (
            $"Correlation of {string.Join(" and ", new[] { entry.A, entry.B }.Order(StringComparer.OrdinalIgnoreCase))}",
            Figures.Exact(entry.Value)
        );

    // By its members, since a group of the same name may have gained or lost some.
    private static (string, string) Named(Rule rule)
    {
        var first = rule.Kind == RuleKind.Requires ? 1 : 0;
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
        return study
            .Projects.Zip(table.Rows.Skip(1))
            .ToDictionary(
                pair => pair.First.Id,
                List<(string, string)> (pair) =>
                    [
                        .. header
                            .Zip(pair.Second)
                            .Skip(1)
                            .Where(cell => cell.Second is not null)
                            .Select(cell => ((string)cell.First!, Text(cell.Second))),
                        .. new[] { pair.First.Value }
                            .OfType<UploadedValue>()
                            .Select(value =>
                                ("trials", $"mean {Figures.Rounded(value.Npv)}, {Fingerprint(value.Trials.Span)}")
                            ),
                    ],
                Names.Comparer
            );
    }

    // A row is known by its words. A table of nothing but figures over time would drown the rest, so each of its columns is one input.
    private static IEnumerable<(string, string)> Rows(MemoryTable table)
    {
        var header = table.Rows.First();
        var rows = table.Rows.Skip(1).ToList();
        return header[0] is "date" or "time"
            ? header.Select(
                (name, c) =>
                    (
                        $"{table.Name}: {name}",
                        c == 0
                            ? $"{rows[0][0]} to {rows[^1][0]}"
                            : Fingerprint([.. rows.Select(row => row[c] as double? ?? double.NaN)])
                    )
            )
            : rows.SelectMany(
                row =>
                    row.Index()
                        .Where(cell => cell.Item is double)
                        .Select(cell => (Column: $", {header[cell.Index]}", Value: Text(cell.Item)))
                        .DefaultIfEmpty(("", "given")),
                (row, cell) =>
                    (
                        $"{table.Name}: {string.Join(", ", row.OfType<string>().Where(text => text.Length > 0))}{cell.Item1}",
                        cell.Item2
                    )
            );
    }

    private static string Text(object? cell) =>
        cell is double number && Figures.Exact(number) is var grouped && double.Parse(grouped) == number
            ? grouped
            : MemoryTable.TextOf(cell);

    private static string Fingerprint(ReadOnlySpan<double> values) =>
        $"fingerprint {Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values)))[..8]}";
}
