using PortfolioWeb.Engine.Selection.Relaxation;
using PortfolioWeb.Engine.Selection.Search;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>Chooses where to split a node, by what such splits have done for the bound so far.</summary>
internal sealed class Brancher(MixedModel model, double whole)
{
    private readonly BranchingHistory history = new(model.Columns);

    public void Learn(Node node, double gain)
    {
        if (node.Origin is (>= 0 and var column, > 1e-6 and var distance) && double.IsFinite(gain))
            history.Record(column, node.Choices[column] == Choice.In, Math.Max(0, gain) / distance);
    }

    /// <summary>-1 when every choice is whole.</summary>
    public int Fractional(Choice[] choices, double[] point, double score)
    {
        var chosen = -1;
        var most = -1.0;
        var guess = 0.02 * Math.Max(Math.Abs(score), 1e-100) / model.Unit;
        foreach (var i in model.All)
        {
            if (!model.IsWhole[i] || choices[i] != Choice.Open || !(point[i] > whole && point[i] < 1 - whole))
                continue;
            var prior = guess * Math.Min(model.Unit + model.Swings[i], 10 * model.Unit);
            var down = point[i] * history.Expected(i, false, prior);
            var up = (1 - point[i]) * history.Expected(i, true, prior);
            if (Math.Max(down, 1e-3 * up) * Math.Max(up, 1e-3 * down) is var product && product > most)
            {
                chosen = i;
                most = product;
            }
        }

        return chosen;
    }

    /// <summary>On the column if it is open, or else on the largest that is. The nearer side comes last. Empty when none is open.</summary>
    public Node[] Split(Node node, int column, double[] point, double[]? leaning = null)
    {
        if (column < 0 || node.Choices[column] != Choice.Open)
        {
            column = model
                .All.Where(i => model.IsWhole[i] && node.Choices[i] == Choice.Open)
                .DefaultIfEmpty(-1)
                .MaxBy(i => i < 0 ? 0 : model.Swings[i] + Math.Abs(model.Trials.Means[i]));
        }
        if (column < 0)
            return [];
        var share = Math.Clamp(point[column], 0, 1);
        var nearer = (leaning?[column] ?? share) > 0.5 ? Choice.In : Choice.Out;
        return [Child(1 - nearer), Child(nearer)];

        Node Child(Choice choice)
        {
            Choice[] choices = [.. node.Choices];
            choices[column] = choice;
            return node with { Choices = choices, Origin = (column, Math.Abs((int)choice - share)) };
        }
    }
}
