using System.Text.RegularExpressions;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>A sheet of trials as a simulation tool saves it, under any name and with titles or descriptions.</summary>
internal static partial class SimulationExport
{
    /// <summary>Cash flows by year are headed by ids too, so something must speak of trials.</summary>
    /// <param name="head">The sheet's first rows.</param>
    public static bool Fits(List<Line> head, Func<string, bool> isId)
    {
        if (!head.Exists(line => line.Cells.Any(cell => SpeaksOfTrials().IsMatch(cell.Text))))
            return false;
        foreach (var (place, header) in head.Index())
        {
            List<Column> named = [.. header.Cells.Select((cell, k) => new Column(k, cell.Text))];
            named.RemoveAll(column => Table.IsNumber(header[column]) || !isId(column.Header));
            var below = head[(place + 1)..];
            var figures = below.Count(line => named.TrueForAll(column => Table.IsFigure(line[column])));
            if (named.Count > 1 && figures > 2 && 2 * figures > below.Count)
                return true;
        }

        return false;
    }

    [GeneratedRegex(
        @"^(trials?|trial values|iterations?( ?/ ?cell)?|iteración|itération|Durchlauf)( ?(#|no\.?|number))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SpeaksOfTrials();
}
