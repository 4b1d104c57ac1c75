using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// The paper's construction from a ProGen/max scheduling file: its precedences unchanged, and its resource demands
/// spread over ten periods. The company's trials are not public, so the values are synthetic: the market family's,
/// with about half of them turned against the price, as the paper does to widen the correlations.
/// </summary>
internal static class Psplib
{
    public static int Projects(string file) => int.Parse(File.ReadLines(file).First().Split()[0]);

    public static Study Build(Instance instance)
    {
        var lines = File.ReadLines(instance.File!)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Where(cells => cells.Length > 0)
            .ToList();
        var n = int.Parse(lines[0][0]);
        var resources = int.Parse(lines[0][1]);

        // Activities 0 and n + 1 only mark the start and the end.
        var predecessors = lines[2..(n + 2)]
            .SelectMany(line => line[3..(3 + int.Parse(line[2]))], (line, successor) => (successor, Id: $"P{line[0]}"))
            .ToLookup(pair => pair.successor, pair => pair.Id);
        var random = RandomStream.For(instance.Seed, $"psplib {n}");
        var price = Families.Price(instance);
        var projects = lines[(n + 4)..((2 * n) + 4)].Select(ProjectOf);
        var names = Enumerable.Range(0, resources).Select(r => $"resource {(char)('A' + r)}");
        return Families.WithLimits([.. projects], [.. names]);

        Project ProjectOf(string[] line, int i)
        {
            var period = i * Families.Periods / n;
            var use = new double[resources * Families.Periods];
            for (var r = 0; r < resources; r++)
                use[(r * Families.Periods) + period] = int.Parse(line[3 + r]);
            var size = Math.Exp(MathNet.Numerics.Distributions.Normal.InvCDF(3, 1, random.Uniform()));
            return new()
            {
                Id = $"P{line[0]}",
                Value = Families.Value(instance with { Family = "hedged" }, i, size, price, random),
                Use = use,
                Requires = [.. predecessors[line[0]]],
            };
        }
    }
}
