using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

internal static class LimitsReader
{
    public static List<Limit> Read(List<Table> tables, Study study)
    {
        var rows = tables.SelectMany(table => Read(table, study)).ToList();
        var limits = rows.ConvertAll(row => row.Limit);
        var unclear = LimitScope.AllOf(study with { Limits = limits }).Where(scope => scope.HasRival);
        foreach (var scope in unclear.DistinctBy(scope => scope.Source))
        {
            var (table, line, _) = rows[limits.IndexOf(scope.Source)];
            table.Problem(line.Row, table["carry over"], LimitCheck.OfRivals(scope)!);
        }

        return limits;
    }

    private static List<(Table Table, Line Line, Limit Limit)> Read(Table table, Study study)
    {
        var selector = new Lazy<ProjectSelector>(() => new(study.Projects));
        var limits = new List<(Table, Line, Limit)>();
        foreach (var line in table.Lines)
        {
            var min = table.Number(line, table["min"]);
            var max = table.Number(line, table["max"]);
            var sd = table.Number(line, table["sd"]);
            if (sd < 0)
                table.Problem(line.Row, table["sd"], "A standard deviation cannot be negative. Use 0 or more.");

            NoteDash(table, line, table["min"]);
            NoteDash(table, line, table["max"]);
            if (line.Text(table["resource"]) is not { } resource)
            {
                table.Problem(
                    line.Row,
                    table["resource"],
                    "The limit names no resource. Write the name of a project column, such as cost, or delete the row."
                );
                continue;
            }

            var limit = Resolve(new(Vocabulary.WithoutUnit(resource), Period(table, line), min, max), study);
            limit = WithTerms(limit with { Sd = sd > 0 ? sd : null }, table, line, selector);
            var named = ScenarioCheck.OfLimit(limit with { Min = 0, Max = 0, Sd = null }, study);
            var columns = study.Resources.Where(column => Names.Same(column.Resource, limit.Resource)).ToList();
            var unit = columns.Find(column => column.Unit is not null)?.Unit;
            var own = Vocabulary.UnitOf(resource) ?? table[max is null ? "min" : "max"]?.Unit;
            if (named is not null)
            {
                table.Problem(line.Row, table[columns.Count > 0 ? "period" : "resource"], named);
            }
            else if (min is not double.NaN && max is not double.NaN && ScenarioCheck.OfLimit(limit, study) is { } wrong)
            {
                table.Problem(line.Row, table["max"] ?? table["min"], wrong);
            }
            else if (FactorBetween(own, unit) is { } factor)
            {
                limit = limit.Scaled(factor);
                if (factor != 1)
                    table.Note($"The limit in row {line.Row} is in {own}, and was converted to the projects' {unit}.");
            }
            else if (unit is not null && own is not null && !Names.Same(own, unit))
            {
                table.Problem(
                    line.Row,
                    table["resource"],
                    $"The limit is in {own} and the projects' {limit.Resource} in {unit}; units are not converted. "
                        + "Put both in the same unit."
                );
            }
            limits.Add((table, line, limit));
        }

        return limits;
    }

    // Adds the row's projects, shares and carry-over.
    private static Limit WithTerms(Limit plain, Table table, Line line, Lazy<ProjectSelector> selector)
    {
        var limit = plain with
        {
            Projects = Limit.Selection(line.Text(table["projects"])),
            MinShare = Share(table, line, table["min share"]),
            MaxShare = Share(table, line, table["max share"]),
            CarryOver = table.YesOrNo(line, table["carry over"]) ? true : null,
        };
        Report("projects", LimitCheck.OfProjects(limit, selector));
        Report("carry over", LimitCheck.OfCarryOver(limit));
        if (limit.MinShare is not double.NaN && limit.MaxShare is not double.NaN)
        {
            var isMinAtFault = limit.MaxShare is null || limit.MinShare is < 0 or > 1;
            Report(isMinAtFault ? "min share" : "max share", LimitCheck.OfShares(limit));
        }

        if (limit.Projects is not null)
        {
            WarnOfPercent(table, line, "min");
            WarnOfPercent(table, line, "max");
            NoteUnlabelled(table, line, limit.Projects, selector.Value);
        }

        return limit;

        void Report(string key, string? problem)
        {
            if (problem is not null)
                table.Problem(line.Row, table[key], problem);
        }
    }

    private static double? Share(Table table, Line line, Column? column)
    {
        var number = table.Number(line, column);
        var isBarePercent = column?.Unit == "%" && !line[column].Text.Contains('%');
        return isBarePercent ? number / 100 : number;
    }

    private static void WarnOfPercent(Table table, Line line, string key)
    {
        if (line.Text(table[key]) is { } text && text.Contains('%'))
        {
            table.Warn(
                $"The {key} in row {line.Row}, {text}, was read as an amount. "
                    + $"If it is those projects' part of the total, put it in a column \"{key} share\"."
            );
        }
    }

    private static void NoteUnlabelled(Table table, Line line, string projects, ProjectSelector selector)
    {
        if (selector.EachOf(projects) is not { } each)
            return;
        List<string> outside = [.. selector.Ids(ProjectSelector.All).Except(each.SelectMany(selector.Ids))];
        if (outside.Count > 0)
        {
            table.Note(
                $"Row {line.Row} is for {projects}, and misses those with no such label: {Names.List(outside)}."
            );
        }
    }

    // Null unless both are multiples of the same currency.
    private static double? FactorBetween(string? from, string? to) =>
        (Sheets.MoneyUnit.Of(from), Sheets.MoneyUnit.Of(to)) is ({ } given, { } wanted)
        && given.Currency == wanted.Currency
            ? given.Scale / wanted.Scale
            : null;

    // In a budget a dash may mean "nothing" or "no limit", and the two are far apart.
    private static void NoteDash(Table table, Line line, Column? column)
    {
        var text = line[column].Text;
        if (table.Read(text) == 0 && !text.Any(char.IsDigit))
        {
            table.Note(
                $"The dash in row {line.Row}, column {column!.Header}, was read as 0. "
                    + "Leave the cell blank for no limit."
            );
        }
    }

    private static string? Period(Table table, Line line) =>
        line.Text(table["period"]) switch
        {
            null => null,
            var text when Names.Key(text) == Limit.EachPeriod => Limit.EachPeriod,
            var text when Names.Key(text) is "total" or "-" => null,
            var text => Vocabulary.PlainYear(text),
        };

    // Takes the projects' own spelling, and reads "capex 2027" with no period as that one column.
    private static Limit Resolve(Limit typed, Study study)
    {
        var whole = typed.Period is null or Limit.EachPeriod ? typed.Resource : $"{typed.Resource} {typed.Period}";
        var column = study.Resources.FirstOrDefault(c =>
            c.Period is not null && Names.Same($"{c.Resource} {c.Period}", whole)
        );
        if (column is not null && typed.Period != Limit.EachPeriod)
            return typed with { Resource = column.Resource, Period = column.Period };

        // FY27 and 2027 are the same year.
        var columns = study.Resources.Where(c => Names.Same(c.Resource, typed.Resource)).ToList();
        var year = Periods.Number(typed.Period ?? "");
        var sameYear = columns.FindAll(c => year is not null && Periods.Number(c.Period ?? "") == year);
        if (sameYear is [var only] && Periods.Number(only.Period!) > 1900)
            return typed with { Resource = only.Resource, Period = only.Period };
        return typed with { Resource = columns.FirstOrDefault()?.Resource ?? typed.Resource };
    }
}
