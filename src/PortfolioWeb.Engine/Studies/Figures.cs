using System.Globalization;

namespace PortfolioWeb.Engine.Studies;

/// <summary>Numbers as messages write them.</summary>
internal static class Figures
{
    /// <summary>With thousands marks and every digit that the user could have typed.</summary>
    public static string Exact(double value) =>
        (value + 0.0).ToString("#,0.############", CultureInfo.InvariantCulture);

    /// <summary>A share that the user typed, with all of its digits.</summary>
    public static string Percent(double share) => $"{Exact(Tidy(100 * share))}%";

    public static string Late(int delay) => delay == 0 ? "on time" : $"{delay} period{(delay == 1 ? "" : "s")} late";

    /// <summary>Never rounds a part to none or all.</summary>
    public static string Share(double share) =>
        share switch
        {
            > 0 and < 0.001 => "<0.1%",
            > 0.999 and < 1 => ">99.9%",
            _ => share.ToString("0.#%", CultureInfo.InvariantCulture),
        };

    /// <summary>Without the stray last digits that arithmetic on decimals leaves.</summary>
    public static double Tidy(double value) =>
        double.Parse(value.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>With thousands marks, to about six significant digits.</summary>
    public static string Rounded(double value)
    {
        var decimals = value == 0 ? 0 : Math.Clamp(5 - (int)Math.Floor(Math.Log10(Math.Abs(value))), 0, 12);
        return Exact(Math.Round(value, decimals));
    }
}
