using System.Runtime.CompilerServices;
using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Numerics.Programs;

namespace PortfolioWeb.Engine.Selection.Model;

/// <summary>A portfolio that keeps every requirement, with its objective and its second axis.</summary>
internal sealed record Candidate(double[] X, double Value, double Risk);

/// <summary>
/// A study as the search sees it: variables from 0 to 1, some of them whole; an objective to make great, which is a
/// vector over them; a second axis to keep low; linear rows; and convex constraints. Shared between threads.
/// </summary>
internal sealed class SearchModel
{
    private readonly int[] shareOfSwitch;

    public SearchModel(
        double[] objective,
        SecondAxis risk,
        bool[] isWhole,
        IEnumerable<Row> rows,
        Scales? scales = null,
        IEnumerable<ConvexConstraint>? convexConstraints = null,
        IEnumerable<ShareVariables>? shares = null
    )
    {
        Objective = objective;
        Risk = risk;
        IsWhole = isWhole;
        IsDiscrete = Array.TrueForAll(isWhole, whole => whole);
        WholeColumns = [.. Enumerable.Range(0, Columns).Where(i => isWhole[i])];
        Scales = scales ?? new(new(objective, IsDiscrete), risk.Scale);
        ConvexConstraints = [.. convexConstraints ?? []];
        // A merged variable's value may be the small difference of large ones, whose rounding the row must still
        // forgive.
        var sizes = Array.ConvertAll(objective, value =>
            Math.Max(Math.Abs(value), IsDiscrete ? Scales.Value.Total / Columns : 0)
        );
        var target = new Row([.. Enumerable.Range(0, Columns)], Array.ConvertAll(objective, value => -value), 0, sizes);
        Rows = new(Columns, [target, .. rows.Where(row => row.CanBind())]);
        Knapsacks = [.. Rows.Rows.Skip(RowSet.Target + 1).Where(IsKnapsack)];
        OrderedSets = new(Requirements, isWhole);
        Shares = [.. (shares ?? []).Where(share => share.IsSemicontinuous)];
        shareOfSwitch = new int[Columns];
        Array.Fill(shareOfSwitch, -1);
        foreach (var (k, share) in Shares.Index())
            shareOfSwitch[share.Switch] = k;
    }

    public int Columns => Objective.Length;

    public double[] Objective { get; }

    public SecondAxis Risk { get; }

    public Scales Scales { get; }

    public bool[] IsWhole { get; }

    public int[] WholeColumns { get; }

    /// <summary>Every variable is whole.</summary>
    public bool IsDiscrete { get; }

    public RowSet Rows { get; }

    /// <summary>Every row but the target's.</summary>
    public IEnumerable<Row> Requirements => Rows.Rows.Skip(RowSet.Target + 1);

    /// <summary>The rows that several whole variables compete for.</summary>
    public Row[] Knapsacks { get; }

    public OrderedSets OrderedSets { get; }

    public ConvexConstraint[] ConvexConstraints { get; }

    /// <summary>The shares that have both a switch and an extra.</summary>
    public ShareVariables[] Shares { get; }

    /// <summary>The model of a study's variables and requirements.</summary>
    /// <param name="further">A constraint beyond those of the requirements.</param>
    public static SearchModel Of(
        DecisionVariables variables,
        IReadOnlyList<Requirement> requirements,
        double[] objective,
        SecondAxis risk,
        ConvexConstraint? further = null
    )
    {
        var isWhole = variables.Integrality();
        var rows = requirements.SelectMany(requirement => requirement.Rows).Concat(variables.Definitions());
        var convex = requirements.Select(requirement => requirement.Chance).Append(further).OfType<ConvexConstraint>();
        var shares = variables.Starts.ConvertAll(start => start.Share);
        var values = ValueScaleOf(objective, shares, isWhole);
        return new(objective, risk, isWhole, rows, new(values, risk.Scale), convex, shares);
    }

    public static ValueScale ValueScaleOf(double[] objective, IEnumerable<ShareVariables> shares, bool[] isWhole)
    {
        // A switch and its extra are one choice, however little the switch carries.
        double[] amounts = [.. objective];
        foreach (var share in shares.Where(share => share.IsSemicontinuous))
        {
            amounts[share.Extra] += amounts[share.Switch];
            amounts[share.Switch] = 0;
        }

        return new(amounts, Array.TrueForAll(isWhole, whole => whole));
    }

    /// <summary>The share that a column is the switch of, if it also has an extra.</summary>
    public ShareVariables? ShareOf(int column) => shareOfSwitch[column] < 0 ? null : Shares[shareOfSwitch[column]];

    /// <summary>About how much deciding a variable decides, with all that hangs on a switch.</summary>
    public double SizeOf(int column)
    {
        var size = Risk.Spreads[column] + Math.Abs(Objective[column]);
        return ShareOf(column) is { } share ? size * (share.Least + share.Width) / share.Least : size;
    }

    public SearchModel WithRisk(SecondAxis risk) =>
        new(Objective, risk, IsWhole, Requirements, Scales, ConvexConstraints, Shares);

    public SearchModel WithRows(IEnumerable<Row> rows) =>
        new(Objective, Risk, IsWhole, rows, Scales, ConvexConstraints, Shares);

    /// <summary>The smaller model of a substitution, with rows that are already written in its variables.</summary>
    /// <param name="keepsRisk">False saves adding up trials, for a search that cares only about the objective.</param>
    public SearchModel After(Substitution substitution, bool[] isWhole, IEnumerable<Row> rows, bool keepsRisk = true)
    {
        var shares = Shares
            .Where(share => StandsAlone(share.Switch) && StandsAlone(share.Extra))
            .Select(share => share with { Switch = NewColumn(share.Switch), Extra = NewColumn(share.Extra) });
        var risk = keepsRisk ? Risk.After(substitution) : LinearTotal.None(substitution.Count);
        var convex = ConvexConstraints.Select(constraint => constraint.After(substitution));
        return new(substitution.Combine(Objective), risk, isWhole, rows, Scales, convex, shares);

        int NewColumn(int column) => substitution.NewColumns[column];

        // Presolve merges no part of a share.
        bool StandsAlone(int column) =>
            NewColumn(column) != Substitution.Dropped && NewColumn(column) != substitution.Rest;
    }

    /// <summary>Rounds what must be whole, and takes a linear program's noise off the ends of the fractions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Snap(ReadOnlySpan<double> point)
    {
        var x = new double[Columns];
        for (var i = 0; i < x.Length; i++)
        {
            var nearest = point[i] > 0.5 ? 1 : 0;
            var inside = Math.Clamp(point[i], 0, 1);
            x[i] = IsWhole[i] || Math.Abs(inside - nearest) < DualSimplex.Feasibility ? nearest : inside;
        }

        foreach (var share in Shares)
            x[share.Extra] *= x[share.Switch];
        return x;
    }

    // A row that only counts projects has no cover that says more than it does.
    private bool IsKnapsack(Row row) =>
        row.Columns.Count(i => IsWhole[i]) > 2
        && !(double.IsInteger(row.Limit) && Array.TrueForAll(row.Values, value => Math.Abs(value) == 1));

    public bool Admits(double[] x)
    {
        foreach (var row in Rows.Rows.AsSpan(RowSet.Target + 1))
        {
            if (!row.Admits(x))
                return false;
        }

        return Array.TrueForAll(ConvexConstraints, constraint => constraint.Admits(x));
    }

    public double ValueOf(double[] x) => ExactSum.Dot(Objective, x);

    /// <summary>Of a portfolio that the model admits.</summary>
    public Candidate Evaluate(double[] x) => new(x, ValueOf(x), Risk.Of(x));

    /// <summary>Snaps a point to a portfolio. Null if that breaks a requirement.</summary>
    public Candidate? TryEvaluate(ReadOnlySpan<double> point)
    {
        var x = Snap(point);
        return Admits(x) ? Evaluate(x) : null;
    }
}
