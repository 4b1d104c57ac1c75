namespace PortfolioWeb.Engine.Backtests;

/// <summary>What kept a window from being treated plainly.</summary>
[Flags]
internal enum Fallback
{
    None = 0,
    ShortHistory = 1,
    Gaps = 2,
    Constant = 4,
    NothingVaries = 8,
    Singular = 16,
    Indefinite = 32,
    Losses = 64,
    Unsettled = 128,
    NoAssets = 256,
    UnpricedHolding = 512,
}

internal static class Fallbacks
{
    // The names are stored, and scripts read them.
    private static readonly (Fallback Kind, string Name, string Meaning)[] All =
    [
        (
            Fallback.ShortHistory,
            "short-history",
            "An asset had not yet run for a whole window, had stopped, or lacked over a fifth of its rows. "
                + "No strategy held it."
        ),
        (
            Fallback.Gaps,
            "pairwise-covariance",
            "Some rows were missing. Each pair of assets was compared on the rows that both have."
        ),
        (
            Fallback.Constant,
            "constant-left-out",
            "An asset's return never changed, so it seemed free of risk. Only equal weights held it."
        ),
        (Fallback.NothingVaries, "equal-weights", "No asset's return changed. Every strategy held equal weights."),
        (
            Fallback.Singular,
            "singular-ridge",
            "The covariance was singular: assets copied each other, or outnumbered the rows. "
                + "The optimisers added a millionth to each variance."
        ),
        (
            Fallback.Indefinite,
            "indefinite-clipped",
            "The sample or filtered correlations contradicted each other. "
                + "The optimisers raised their negative eigenvalues to just above 0."
        ),
        (
            Fallback.Losses,
            "losses-stay-invested",
            "Every asset lost on average. The strategies stayed fully invested, and HRP's return was a loss."
        ),
        (
            Fallback.Unsettled,
            "unsettled-best-found",
            "An optimiser could not prove its weights optimal, and used the best that it had."
        ),
        (Fallback.NoAssets, "cash", "No asset had enough history. Every strategy held cash, which earned nothing."),
        (
            Fallback.UnpricedHolding,
            "missing-return-zero",
            "An asset had no return on a row while it could be held. That row counted as 0."
        ),
    ];

    public static IEnumerable<string> NamesOf(Fallback used) =>
        All.Where(one => used.HasFlag(one.Kind)).Select(one => one.Name);

    public static Fallback KindOf(string name) => Array.Find(All, one => one.Name == name).Kind;

    public static string MeaningOf(string name) => Array.Find(All, one => one.Name == name).Meaning;
}
