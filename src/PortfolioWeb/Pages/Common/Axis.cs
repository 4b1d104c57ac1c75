using PortfolioWeb.Engine.Risk;

namespace PortfolioWeb.Pages.Common;

/// <summary>One figure of a portfolio, with its name and the way that it is written.</summary>
/// <param name="Hint">What it means, as a sentence.</param>
internal sealed record Axis(string Title, Money Money, Func<Portfolio, double> Of, string Hint)
{
    /// <summary>The title within a sentence.</summary>
    public string Name => char.ToLowerInvariant(Title[0]) + Title[1..];

    /// <summary>The name after "a" or "an".</summary>
    public string A => $"{(Title[0] is 'A' or 'E' ? "an" : "a")} {Name}";

    public string Heading => Money.Heading(Title);

    public string Amount(Portfolio portfolio) => Money.Amount(Of(portfolio));

    public string Number(Portfolio portfolio) => Money.Number(Of(portfolio));

    /// <summary>Between the figures as they are written.</summary>
    public double Change(Portfolio before, Portfolio after) => Money.Change(Of(before), Of(after));
}
