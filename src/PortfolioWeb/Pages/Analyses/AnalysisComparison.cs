using PortfolioWeb.Kinds;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Compare;
using PortfolioWeb.Pages.Runs;
using PortfolioWeb.Pages.Shell;

namespace PortfolioWeb.Pages.Analyses;

/// <summary>Runs of one kind of study, side by side.</summary>
internal static class AnalysisComparison
{
    public static List<Section> Of(IReadOnlyList<Side> sides)
    {
        var findings = sides.Select(side => AnalysisReport.Of(side.Run, side.Study.Analysis!)?.Findings).ToList();
        string[] names = [.. sides.Select(side => side.Name)];
        string[] verdicts = ["Run", .. sides.Select(side => RunVerdict.Of(side.Run.State, side.Run.Outcome).Text)];
        var figures = Rows(findings, found => found.Figures.Select(figure => (figure.Name, figure.Value)));
        var inputs = InputDifferences
            .Between([.. sides.Select(side => (side.Study, side.Run.Choices))])
            .ConvertAll(string[] (one) => [one.Input, .. one.Values.Select(value => value ?? "–")]);
        var results = Rows(findings, found => found.Fates).Where(row => row.Skip(1).Distinct().Count() > 1);
        return
        [
            .. Charts(findings, names),
            new("Figures") { Table = new(["Figure", .. names], [verdicts, .. figures]) },
            new("Inputs that differ") { Table = new(["Input", .. names], inputs) },
            new("Results that differ") { Table = new(["Item", .. names], [.. results]) },
        ];
    }

    private static IEnumerable<Section> Charts(List<Findings?> findings, string[] names)
    {
        // Curves share a chart only where their axes mean the same.
        var charts = findings
            .SelectMany((found, k) => (found?.Overlays ?? []).Select(section => (Section: section, Side: k)))
            .GroupBy(one => (one.Section.Title, one.Section.Plot!.Across, one.Section.Plot.Up))
            .ToList();
        foreach (var curves in charts)
        {
            var (section, firstSide) = curves.First();
            var isTitleShared = charts.Count(other => other.Key.Title == section.Title) > 1;
            var title = isTitleShared ? $"{section.Title}: {names[firstSide]}" : section.Title;
            var series = curves.Select(one =>
                one.Section.Plot!.Series[0] with
                {
                    Name = names[one.Side],
                    Colour = ChartColours.Series[one.Side],
                }
            );
            var plot = section.Plot! with { Series = [.. series] };
            yield return section with
            {
                Title = title,
                Plot = plot,
            };
        }
    }

    /// <summary>A row for each name that any side has, with a cell for each side.</summary>
    private static IEnumerable<string[]> Rows(
        List<Findings?> findings,
        Func<Findings, IEnumerable<(string Name, string Value)>> cellsOf
    )
    {
        var sides = findings.ConvertAll(found =>
            (found is null ? [] : cellsOf(found)).ToLookup(cell => cell.Name, cell => cell.Value)
        );
        foreach (var name in sides.SelectMany(side => side).Select(cell => cell.Key).Distinct())
            yield return [name, .. sides.Select(side => string.Join("; ", side[name].DefaultIfEmpty("–")))];
    }
}
