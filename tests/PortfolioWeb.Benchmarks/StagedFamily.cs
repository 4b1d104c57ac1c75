using MathNet.Numerics.Distributions;
using PortfolioWeb.Engine.Staged;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// The generator of Gustafsson and Salo's section 5.2.1: money and a perishable capacity on a binary tree, with no
/// borrowing.
/// </summary>
internal static class StagedFamily
{
    public static StagedStudy Build(int projects, int stages, int periods, int seed)
    {
        // State k has the children 2k and 2k + 1.
        var random = new Random(seed);
        var count = (1 << periods) - 1;
        var first = 1 << (periods - 1);
        var chances = new double[count + 1];
        for (var k = count; k >= 1; k--)
            chances[k] = k >= first ? random.NextDouble() : chances[2 * k] + chances[(2 * k) + 1];
        var revenue = 1.15 * stages * (stages + 1) / 2 / (periods - stages);
        return new()
        {
            States =
            [
                .. Enumerable
                    .Range(1, count)
                    .Select(k => new State(
                        $"s{k}",
                        k == 1 ? null : $"s{k / 2}",
                        k == 1 ? 1 : chances[k] / chances[k / 2]
                    )),
            ],
            Resources = [new("money", null, 1.05, 1, false), new("capacity", null, 0, 0, false)],
            Endowments =
            [
                new("money", "s1", 2 * projects),
                .. Enumerable.Range(1, count).Select(k => new Amount("capacity", $"s{k}", projects)),
            ],
            Actions =
            [
                .. Enumerable
                    .Range(0, projects)
                    .SelectMany(project =>
                        Enumerable.Range(1, (1 << stages) - 1).SelectMany(k => Decision(project, k))
                    ),
            ],
        };

        StagedAction[] Decision(int project, int k)
        {
            var stage = int.Log2(k) + 1;
            var stop = new StagedAction(
                $"P{project} stop s{k}",
                $"P{project}",
                $"s{k}?",
                $"s{k}",
                k == 1 ? null : $"P{project} go s{k / 2}"
            );
            var paying = Enumerable
                .Range(1, stage == stages ? periods - stages : 0)
                .SelectMany(later => Enumerable.Range(k << later, 1 << later));
            return
            [
                stop with
                {
                    Id = $"P{project} go s{k}",
                    Flows =
                    [
                        Flow("money", k, -stage),
                        Flow("capacity", k, -stage),
                        .. paying.Select(state => Flow("money", state, revenue)),
                    ],
                },
                stop,
            ];
        }

        Amount Flow(string resource, int state, double likely) =>
            new(resource, $"s{state}", likely * LogNormal.Sample(random, 0, 1));
    }
}
