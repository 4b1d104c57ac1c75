using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

/// <summary>Figures in the words that the pages use.</summary>
internal static class Words
{
    public static string Count(int count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>Never rounds a real chance down to none, or up to certain.</summary>
    public static string Chance(double chance) => chance switch
    {
        > 0 and < 0.001 => "<0.1%",
        > 0.999 and < 1 - 1e-9 => ">99.9%",
        _ => chance.ToString("0.#%"),
    };

    /// <summary>Rounded up, so that it never claims more than was proven.</summary>
    public static string Gap(double gap) => (Math.Max(1, Math.Ceiling((gap * 10_000) - 1e-9)) / 10_000).ToString("0.##%");

    public static string When(DateTime utc) => $"{utc:d MMM yyyy, HH:mm} UTC";

    public static string Capitalised(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Describe(Method method) => method switch
    {
        Method.Auto => "Automatic",
        Method.Benders => "Benders",
        Method.RegularisedBenders => "Regularised Benders",
        Method.Milp => "MILP approximation",
        _ => "Direct MIQP",
    };

    public static string Describe(ProjectValue value, Money money) => value switch
    {
        CertainValue => "Certain",
        NormalValue normal => $"Normal, sd {money.Number(normal.Sd)}",
        LognormalValue lognormal => $"Lognormal, sd {money.Number(lognormal.Sd)}",
        TriangularValue range => $"{money.Number(range.Min)} to {money.Number(range.Max)}, likely {money.Number(range.Mode)}",
        PertValue range => $"{money.Number(range.Min)} to {money.Number(range.Max)}, likely {money.Number(range.Mode)} (PERT)",
        PercentileValue range => $"8 in 10 from {money.Number(range.Low)} to {money.Number(range.High)}, middle {money.Number(range.Middle)}",
        CashFlowValue flows => $"{(flows.Varies() ? "Uncertain" : "Certain")} cash flows, discounted at {flows.Rate:0.##%}",
        OilAndGasValue field => $"The oil price{(field.Factor.Min < field.Factor.Max ? $", and {field.Factor.Min:0%} to {field.Factor.Max:0%} of production" : "")}",
        ChanceValue risky => $"{Chance(risky.Chance)} chance of {(risky.OnSuccess.Varies() ? "about " : "")}{money.Number(risky.OnSuccess.Mean())}, else {money.Number(risky.FailureNpv)}",
        UploadedValue uploaded => $"Trials from {money.Number(uploaded.Lowest())} to {money.Number(uploaded.Highest())}",
        _ => throw new ArgumentException("Unknown kind of value.", nameof(value)),
    };
}
