using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>Daily returns from Kenneth French's library, as a study whose shares add up to 1.</summary>
internal static class French
{
    /// <summary>A row for each day, in percent.</summary>
    public static double[][] Read(string file) =>
        [
            .. File.ReadLines(file)
                .Select(line => line.Replace("\"", "").Split(','))
                .Where(cells => cells[0].Length == 8 && cells[0].All(char.IsDigit))
                .Select(cells => Array.ConvertAll(cells[1..], double.Parse)),
        ];

    public static Study StudyOf(double[][] days)
    {
        var assets = Enumerable.Range(0, days[0].Length).Select(Asset).ToList();
        return new()
        {
            Projects = assets,
            Rules = [new(RuleKind.TotalShare, assets.ConvertAll(asset => asset.Id), Total: 1)],
        };

        Project Asset(int i) =>
            new()
            {
                Id = $"A{i}",
                Value = UploadedValue.Of(Array.ConvertAll(days, day => day[i])),
                Share = new(0, 1),
            };
    }
}
