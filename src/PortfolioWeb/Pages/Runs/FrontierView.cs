using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Pages.Runs;

/// <summary>A run as one address shows it: with a tolerance, and with one of its portfolios selected.</summary>
internal sealed class FrontierView
{
    public const string NoTolerance = "none";

    public FrontierView(SavedRun run, Study study, string? pointKey, double? tolerance)
    {
        Run = run;
        Study = study;
        Tolerance = tolerance;
        var best = Frontiers.BestWithin(run.Points.Select(point => point.Portfolio), tolerance);
        Best = run.Points.FirstOrDefault(point => ReferenceEquals(point.Portfolio, best));
        var asked = run.Points.FirstOrDefault(point => point.Key == pointKey);
        PointIsGone = pointKey is not null && asked is null && run.Points.Count > 0;
        var preferred = Frontiers.Preferred(run.Frontier(), tolerance);
        Selected = asked ?? run.Points.FirstOrDefault(point => ReferenceEquals(point.Portfolio, preferred));
        Axes = new(study, run.Choices, run.Frontier());
    }

    public SavedRun Run { get; }

    /// <summary>The query of the address.</summary>
    public string Asked { get; init; } = "";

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

    public Axes Axes { get; }

    /// <summary>For NPV and risk.</summary>
    public Money Money => Axes.Npv.Money;

    public Engine.Risk.Measure Measure => Run.Choices.RiskMeasure();

    /// <summary>The measure's title.</summary>
    public string Risk => Measure.Title;

    /// <summary>
    /// The risk, or the level of the other total, that questions about the selected portfolio stay within: the
    /// tolerance if that is what picked it, none if it is simply the most valuable, and otherwise its own.
    /// </summary>
    public double? HeldRisk
    {
        get
        {
            if (Selected == Best)
                return Tolerance;
            return Tolerance is null && Selected == Points[^1] ? null : Selected!.Portfolio.Level();
        }
    }

    /// <summary><see cref="HeldRisk"/>, as the end of a sentence.</summary>
    public string Holding
    {
        get
        {
            if (HeldRisk is not { } risk)
                return Axes.Within(null);
            var worse = Axes.WantsMore ? "less" : "more";
            return Selected == Best
                ? $"within your tolerance of {Money.Amount(risk)}"
                : $"with no {worse} {Axes.Kept} than this portfolio's {Axes.Amount(risk)}";
        }
    }

    /// <summary>Side searches of a study that solves this fast start without being asked.</summary>
    public bool IsQuick => Library.Advice.IsQuick(Run, Study);

    public static double Deviation(SavedPoint point) => point.Portfolio.Deviation();

    /// <summary>
    /// The address of a tab. It keeps this address's query, apart from the given changes, so that a what-if or a plan
    /// is still there after a look at another tab.
    /// </summary>
    public string Address(string? tab, params IEnumerable<(string Name, StringValues Values)> changes)
    {
        var query = QueryHelpers.ParseQuery(Asked);
        foreach (var (name, values) in changes)
            query[name] = values;
        return QueryHelpers.AddQueryString($"runs/{Run.Id}{(tab is null ? "" : $"/{tab}")}", query);
    }

    public string Query()
    {
        var point = $"point={Selected?.Key}";
        if (Tolerance == Run.Choices.RiskTolerance)
            return point;
        return $"{point}&tolerance={Uri.EscapeDataString(Tolerance?.ToString("R") ?? NoTolerance)}";
    }

    /// <summary>The tolerance that an address asks for.</summary>
    public static double? ToleranceOf(string? text, SavedRun run)
    {
        if (text == NoTolerance || run.Choices.OtherAxis() is not null)
            return null;
        var typed = new Scenarios.NumberBox { Text = text }.Value;
        return typed is { } amount && run.Choices.RiskMeasure().Tolerates(amount) ? amount : run.Choices.RiskTolerance;
    }

    /// <summary>From 1, the least risky.</summary>
    public int NumberOf(SavedPoint point) => Points.TakeWhile(other => other.Key != point.Key).Count() + 1;

    public bool IsProven(SavedPoint point) => point.Portfolio.Gap <= Run.Choices.Gap;

    public bool IsTolerable(SavedPoint point) => Tolerance is null || point.Portfolio.Risk <= Best?.Portfolio.Risk;
}
