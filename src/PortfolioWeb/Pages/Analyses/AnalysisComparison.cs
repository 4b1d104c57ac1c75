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

        // Curves share a chart only where their axes mean the same.
        var overlays = findings
            .SelectMany((found, k) => (found?.Overlays ?? []).Select(section => (Section: section, Side: k)))
            .GroupBy(one => (one.Section.Title, one.Section.Plot!.Across, one.Section.Plot.Up))
            .ToList();
        var charts = overlays.Select(same =>
            same.First().Section with
            {
                Title =
                    overlays.Count(other => other.Key.Title == same.Key.Title) > 1
                        ? $"{same.Key.Title}: {names[same.First().Side]}"
                        : same.Key.Title,
                Plot = same.First().Section.Plot! with
                {
                    Series =
                    [
                        .. same.Select(one =>
                            one.Section.Plot!.Series[0] with
                            {
                                Name = names[one.Side],
                                Colour = ChartColours.Series[one.Side],
                            }
                        ),
                    ],
                },
            }
        );
        return
        [
            .. charts,
            new("Figures")
            {
                Table = new(
                    ["Figure", .. names],
                    [
                        ["Run", .. sides.Select(side => RunVerdict.Of(side.Run.State, side.Run.Outcome).Text)],
                        .. Rows(found => found.Figures.Select(figure => (figure.Name, figure.Value))),
                    ]
                ),
            },
            new("Inputs that differ")
            {
                Table = new(
                    ["Input", .. names],
                    InputDifferences
                        .Between([.. sides.Select(side => (side.Study, side.Run.Choices))])
                        .ConvertAll(string[] (one) => [one.Input, .. one.Values.Select(value => value ?? "–")])
                ),
            },
            new("Results that differ")
            {
                Table = new(
                    ["Item", .. names],
                    [.. Rows(found => found.Fates).Where(row => row.Skip(1).Distinct().Count() > 1)]
                ),
            },
        ];

        IEnumerable<string[]> Rows(Func<Findings, IEnumerable<(string Name, string Value)>> of)
        {
            var cells = findings.ConvertAll(found =>
                (found is null ? [] : of(found)).ToLookup(cell => cell.Name, cell => cell.Value)
            );
            return cells
                .SelectMany(side => side)
                .Select(cell => cell.Key)
                .Distinct()
                .Select(
                    string[] (name) =>
                        [name, .. cells.Select(side => string.Join("; ", side[name].DefaultIfEmpty("–")))]
                );
        }
    }
}
