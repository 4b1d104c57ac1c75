using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// A column for all the years after those that have their own. It becomes use with no period, which counts in a limit
/// on the total and in none on a single year.
/// </summary>
internal static partial class LaterYears
{
    private static readonly WordList Words = new(
        "future;later;beyond;thereafter;after;post;out years;outyears;out year;outer years;remaining;subsequent;"
            + "following years;onwards;onward;to complete;folgejahre;spater;spatere;ff;ab;ulterieur;ulterieures;"
            + "suivantes;au dela;futuro;futuros;posteriores;siguientes;successivi;latere"
    );

    public static void Apply(RequestList list)
    {
        var amounts = list.Amounts.FindAll(amount => amount.Period is not null && list.IsSpending(amount));
        foreach (var resource in amounts.GroupBy(amount => amount.Resource, Names.Comparer).ToList())
        {
            var years = resource
                .Where(amount => YearSpan.Of(amount.Period!) is null or { MayBeOneYear: true })
                .ToList();
            if (years.Count == 0 || Words.OccursIn(resource.Key))
                continue;
            var later = list
                .Amounts.Where(amount => !amount.Column.IsChosen && !years.Contains(amount))
                .Where(amount => IsLater(amount.Column.Name, years) && BelongsTo(list, amount, years))
                .Select(amount => amount.Column)
                .ToList();
            if (later.Count > 0)
                Fold(list, resource.Key, years.ConvertAll(year => year.Column), later);
        }
    }

    private static void Fold(RequestList list, string resource, List<Column> years, List<Column> later)
    {
        var table = list.Table;
        var plain = table[Names.Key(resource)];
        if (plain is not null && table.Lines.TrueForAll(line => list.AddsUp(line, plain, [.. years, .. later])))
        {
            table.Drop(plain);
            table.Omit($"Column \"{plain.Header}\" is the sum of its periods, so it is not counted again.");
            plain = null;
        }

        var kept = plain ?? list.Rename(later[0], resource);
        foreach (var column in later.Skip(plain is null ? 1 : 0))
        {
            table.Rewrite(kept, line =>
                table.Number(line, column) is { } amount
                    ? TableEdits.CellOf(amount + (table.Number(line, kept) ?? 0))
                    : line[kept]
            );
            table.Drop(column);
        }

        table.WithoutPeriod.Add(kept.Index);
        var headers = later.Headers();
        table.Note($"{headers} counts in the total of {resource}, and in no single period.");
    }

    private static bool BelongsTo(RequestList list, Amount amount, List<Amount> years)
    {
        var resource = years[0].Resource;
        var limits = list.Limits.FindAll(limit => Names.Same(limit.Resource, resource));
        if (list.IsLimited(amount.Column.Key) || list.IsSingledOut(amount))
            return false;

        // A span such as "cost 2030-35" is in the total already, but a ceiling for each year must not hold it.
        if (Names.Same(amount.Resource, resource))
            return limits.Exists(limit => limit.Period == Limit.EachPeriod);

        var name = $" {WordList.Plain(amount.Column.Key)} ";
        var own = $" {WordList.Plain(resource)} ";
        if (!name.Contains(own) && amount.Column.Index != years.Max(year => year.Column.Index) + 1)
            return false;
        var rest = Filler().Replace(name.Replace(own, " "), " ").Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var saysNothingElse =
            rest.All(Words.Has)
            || Words.Has(string.Join(' ', rest))
            || (rest is [var word] && Words.Has($"{word} years"));
        if (saysNothingElse)
            return true;
        var hasTotalLimit = limits.Exists(limit => !limit.HasPeriod);
        var isMoney = name.Contains(own) || RequestList.IsCost(amount.Column.Header);
        return hasTotalLimit && isMoney && !list.IsLimited(amount) && IsConfirmed(list, amount.Column, years);
    }

    private static bool IsConfirmed(RequestList list, Column column, List<Amount> years)
    {
        if (list.Example(column) is not { } line)
            return false;
        var resource = years[0].Resource;
        var uses = $"{list.NameOf(line)} uses";
        var sum = list.Sum(line, years.Select(year => year.Column));
        var withLater = sum + list.Value(line, column)!.Value;
        var question = new ReadingQuestion(
            $"later {column.Header}",
            $"Is \"{column.Header}\" the {resource} of the later years, which its total should include?",
            new Answer("counts", "Yes, it counts", $"{uses} {Figures.Rounded(withLater)} in all."),
            new Answer("apart", "No, it is something else", $"{uses} {Figures.Rounded(sum)} in all.")
        );
        return list.Table.Ask(question with { Row = line.Row, Column = column.Header }) == "counts";
    }

    private static bool IsLater(string name, IEnumerable<Amount> years)
    {
        var last = years.Max(year => Periods.Number(year.Period!));
        var span = YearSpan.Of(Span().Match(Names.Key(name)));
        return Words.OccursIn(name) || OpenEnded().IsMatch(name) || span?.First > last;
    }

    [GeneratedRegex(@"\b((fy|cy|y)?[0-9]+|fy|years?|yrs?|and|to|the|plan|cip|jahre|annees|anos|anni|jaren)\b")]
    private static partial Regex Filler();

    [GeneratedRegex(@"[0-9] ?\+|> ?(fy ?)?[0-9]", RegexOptions.IgnoreCase)]
    private static partial Regex OpenEnded();

    [GeneratedRegex(YearSpan.Pattern)]
    private static partial Regex Span();
}
