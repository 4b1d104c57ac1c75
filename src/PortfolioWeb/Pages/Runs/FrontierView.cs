using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Runs;

/// <summary>A run as one address shows it: with a tolerance, and with one of its portfolios selected.</summary>
internal sealed class FrontierView
{
    public FrontierView(SavedRun run, Study study, string? pointKey, double? tolerance)
    {
        (Run, Study, Tolerance) = (run, study, tolerance);
        var best = Frontiers.BestWithin(run.Points.Select(point => point.Portfolio), tolerance * tolerance);
        Best = run.Points.FirstOrDefault(point => ReferenceEquals(point.Portfolio, best));
        var asked = run.Points.FirstOrDefault(point => point.Key == pointKey);
        PointIsGone = pointKey is not null && asked is null && run.Points.Count > 0;
        Selected = asked ?? Best ?? run.Points.ElementAtOrDefault(tolerance is null ? run.Points.Count - 1 : 0);
        Money = new(study.Settings.Currency, run.Points.Select(point => Math.Max(Math.Abs(point.Portfolio.ExpectedNpv), Deviation(point))).DefaultIfEmpty().Max());
    }

    public SavedRun Run { get; }

    public Study Study { get; }

    public IReadOnlyList<SavedPoint> Points => Run.Points;

    /// <summary>In money, like <see cref="Deviation"/>.</summary>
    public double? Tolerance { get; }

    /// <summary>The most valuable portfolio within the tolerance.</summary>
    public SavedPoint? Best { get; }

    /// <summary>Null only while there are no points.</summary>
    public SavedPoint? Selected { get; }

    /// <summary>The address names a portfolio that is not on the frontier.</summary>
    public bool PointIsGone { get; }

    public Money Money { get; }

    public static double Deviation(SavedPoint point) => Math.Sqrt(point.Portfolio.Risk);

    /// <summary>The gap between the figures on screen, which are square roots.</summary>
    public static double? DeviationGap(SavedPoint point) => point.Portfolio.Gap is { } gap ? 1 - Math.Sqrt(1 - gap) : null;

    /// <summary>From 1, the least risky.</summary>
    public int NumberOf(SavedPoint point) => Points.TakeWhile(other => other.Key != point.Key).Count() + 1;

    public bool IsProven(SavedPoint point) => point.Portfolio.Gap <= Run.Choices.Gap;

    public bool IsTolerable(SavedPoint point) => Tolerance is null || point.Portfolio.Risk <= Best?.Portfolio.Risk;

    /// <summary>What is known about how good a portfolio is, in plain words.</summary>
    public string ProofOf(SavedPoint point) => point.Portfolio switch
    {
        { Gap: 0 } => "Proven optimal: no portfolio with this much expected NPV has less risk.",
        { Bound: > 0 and var bound } when DeviationGap(point) is { } gap =>
            $"{(IsProven(point) ? $"Proven within {Words.Gap(gap)} of optimal" : $"Not yet proven optimal (gap {Words.Gap(gap)})")}: no portfolio with this much expected NPV "
            + $"has a downside deviation below {Money.Amount(RoundedDown(Math.Sqrt(bound)))}.",
        _ => "Not proven optimal: it keeps every limit and rule, but a less risky portfolio may be worth as much.",
    };

    private double RoundedDown(double amount) => Math.Round(amount, Money.Decimals, MidpointRounding.ToNegativeInfinity);
}
