using PortfolioWeb.Engine.Selection.Relaxation;

namespace PortfolioWeb.Engine.Selection.Mixed;

/// <summary>An aim as a linear program: the model's columns, then one for each term, which its planes hold up.</summary>
internal sealed class Outline
{
    private readonly Aim aim;
    private readonly MixedModel model;
    private readonly List<Term> terms;
    private readonly int riskTerms;
    private readonly Constraint? cap;
    private readonly double unit;

    public Outline(Aim aim, Effort effort)
    {
        this.aim = aim;
        model = aim.Model;
        Effort = effort;
        terms = aim.UsesRisk ? [model.Level(), .. model.Limits] : model.Limits;
        riskTerms = terms.Count - model.Limits.Count;
        unit = aim.ForRisk ? terms[0].Unit : Math.Max(model.Trials.Means.Max(Math.Abs), 1e-300);
        Program = new(
            [
                .. model.Trials.Means.Select(mean => aim.ForRisk ? 0 : -mean / unit),
                .. terms.Select((_, k) => aim.ForRisk && k < riskTerms ? 1.0 : 0),
            ],
            [.. new double[model.Columns], .. terms.Select(term => term.Low / term.Unit)],
            [.. model.Upper, .. terms.Select(term => term.High / term.Unit)],
            effort
        );
        Program.Rows.AddRange(model.Rows.Select(row => new Constraint(row)));
        if (double.IsFinite(aim.Target))
            Program.Rows.Add(new(new(model.All, Array.ConvertAll(model.Trials.Means, mean => -mean), -aim.Target)));
        if (aim.Level is { } level)
        {
            Program.Rows.Add(
                cap = new(
                    new(
                        [.. Enumerable.Range(model.Columns, riskTerms)],
                        [.. Enumerable.Repeat(1.0, riskTerms)],
                        model.Measure.ToMoney(level) / terms[0].Unit
                    )
                )
            );
        }
    }

    public DualSimplex Program { get; }

    public Effort Effort { get; }

    /// <summary>After <see cref="Cut"/>: the true score at that point, and how far it is outside the cap and the limits, in their units.</summary>
    public (double Score, double Excess) Last { get; private set; }

    /// <summary>The first term has no planes: a <see cref="Tail"/> holds it up.</summary>
    public bool HasTail => aim.UsesRisk && model.Measure is Risk.Measures.ValueAtRisk;

    public void Confine(Choice[] choices)
    {
        foreach (var i in model.All)
        {
            Program.Lower[i] = choices[i] == Choice.In ? 1 : 0;
            Program.Upper[i] = choices[i] == Choice.Out ? 0 : model.Upper[i];
        }
    }

    /// <summary>Pulls the cap and the limits in, so that a solution near them is inside. No bound may be taken until this is 0 again.</summary>
    public void SetMargin(double margin)
    {
        cap?.Limit = cap.Row.Limit - margin;
        for (var k = riskTerms; k < terms.Count; k++)
            Program.Upper[model.Columns + k] = Math.Max(-margin, Program.Lower[model.Columns + k]);
    }

    /// <summary>Turns a cost of the program into a score.</summary>
    public double ScoreOf(double cost) =>
        aim.ForRisk ? model.Measure.FromMoney(cost * unit)
        : model.IsDiscrete ? -model.Npv.Floor(-cost * unit)
        : cost * unit;

    /// <summary>Takes each term's plane at a point, and keeps those that the program's solution lies below. False if there are none.</summary>
    /// <param name="tolerance">Negative keeps them all.</param>
    public bool Cut(double[] x, double tolerance)
    {
        var cut = false;
        var risk = 0.0;
        var excess = 0.0;
        for (var k = HasTail ? 1 : 0; k < terms.Count; k++)
        {
            var term = terms[k];
            var column = model.Columns + k;
            var plane = term.PlaneAt(x);
            var value = plane.At(x);
            var height = plane.At(Program.Point) / term.Unit;
            (risk, excess) = k < riskTerms ? (risk + value, excess) : (risk, Math.Max(excess, value / term.Unit));
            Effort.Scalar((int)Math.Min(term.Work / 8, int.MaxValue));

            // A limit that holds needs no plane, wherever its column stands.
            if (
                tolerance >= 0
                && height - (k < riskTerms ? Program.Point[column] : Program.Upper[column])
                    <= 3e-11 + (k < riskTerms ? tolerance * Math.Abs(height) : 0)
            )
            {
                continue;
            }
            var give = 1e-14 * (Math.Abs(plane.Constant) + plane.Slopes.Sum(Math.Abs));
            Program.AddCut(new([.. plane.Columns, column], [.. plane.Slopes, -term.Unit], give - plane.Constant));
            cut = true;
        }

        excess = cap is null || HasTail ? excess : Math.Max(excess, (risk / terms[0].Unit) - cap.Row.Limit);
        Last = (
            aim.ForRisk
                ? model.Measure.FromMoney(risk)
                : -Numerics.Kernels.Dot(model.Trials.Means, x.AsSpan(0, model.Columns)),
            excess
        );
        return cut;
    }
}
