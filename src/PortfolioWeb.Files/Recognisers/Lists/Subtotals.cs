using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Rows whose figures are the sums of the rows just under or just above them, with no levels to say so. Small whole
/// numbers add up by chance, so the sums count only with a telling name, or where chance is a poor explanation.
/// </summary>
internal static class Subtotals
{
    private const int MostParts = 200;

    // Sums that chance gives in fewer lists than this stop the import, and those under the second figure are warned of.
    private const double Improbable = 2e-4;
    private const double Unlikely = 0.02;

    // Sums that a spreadsheet made are exact but for the last digits.
    private const double Rounding = 1e-9;

    private static readonly WordList WholeWords = new(
        "program;programme;programm;programa;portfolio;summary;rollup;roll up;overall;all projects"
    );

    public static void Apply(RequestList list)
    {
        var money = list.Money;
        var lines = list.Table.Lines;
        var figures = lines.ConvertAll(line => money.Select(column => list.Value(line, column) ?? 0).ToArray());
        var found = new List<RollUp>();
        foreach (var (place, line) in lines.Index().Where(pair => CouldBeOne(list, pair.Item)))
        {
            var isNamed = HasWord(list, line, WholeWords.OccursIn) || HasWord(list, line, SummaryRows.IsSubtotalName);
            var parts = Parts(figures, place, 1, 2) ?? Parts(figures, place, -1, 2);
            if (isNamed)
                parts ??= Parts(figures, place, 1, 1) ?? Parts(figures, place, -1, 1);
            if (parts is { } range)
                found.Add(new(line, lines[range]));
        }

        var named = found.FindAll(one => HasWord(list, one.Whole, SummaryRows.HasTotalWord));
        var others = found.Except(named).ToList();
        var chance = others.Count == 0 ? 1 : ChanceOf(others, list, money);
        if (CoverTheList(others, lines.Count - named.Count) && money.Count > 1)
            chance = 0;
        var worded = others.FindAll(one => HasWord(list, one.Whole, WholeWords.OccursIn));
        list.Table.LeaveOut(named.ConvertAll(one => one.Whole), "they are totals");
        if (chance < Unlikely || worded.Count > 0)
        {
            RollUp.Ask(
                list,
                "subtotals",
                chance < Unlikely ? others : worded,
                onlyWarns: chance >= Improbable && worded.Count == 0
            );
        }
        AskAboutMisfits(list);
    }

    // A bundle that is offered as an alternative to its parts is a project.
    private static bool CouldBeOne(RequestList list, Line line) =>
        line.Text(list.Table["exclusive group"]) is null && !list.HasTrials(line[list.Id].Text);

    // Either one row is the sum of all the many others, or every row belongs to one of several sums.
    private static bool CoverTheList(List<RollUp> found, int rows)
    {
        var covered = found.SelectMany(one => one.Parts.Append(one.Whole)).ToList();
        var isTiled = found.Count > 1 && covered.Count == rows && covered.DistinctBy(line => line.Row).Count() == rows;
        return isTiled || found.Exists(one => one.Parts.Count > 3 && one.Parts.Count == rows - 1);
    }

    private static Range? Parts(List<double[]> figures, int whole, int direction, int leastParts)
    {
        var left = figures[whole].ToArray();
        if (Array.TrueForAll(left, figure => figure == 0))
            return null;
        for (var count = 1; count <= MostParts; count++)
        {
            var next = whole + (direction * count);
            if (next < 0 || next >= figures.Count)
                return null;
            var isAllUsed = count >= leastParts;
            for (var k = 0; k < left.Length; k++)
            {
                left[k] -= figures[next][k];
                isAllUsed &= Math.Abs(left[k]) <= Rounding * Math.Abs(figures[whole][k]);
            }

            if (isAllUsed)
                return direction > 0 ? (whole + 1)..(next + 1) : next..whole;
        }

        return null;
    }

    private static bool HasWord(RequestList list, Line line, Func<string, bool> isIn) =>
        isIn(line[list.Id].Text) || isIn(list.NameOf(line));

    // A row can match the sum above it or the one below. In each column it does so about once in as many times as the
    // column has possible values, and such matches in a list follow Poisson's distribution.
    private static double ChanceOf(List<RollUp> found, RequestList list, List<Column> money)
    {
        // Columns that are in proportion to each other agree for one reason only.
        var first = found[0];
        var independent = money
            .Where(column => list.Value(first.Whole, column) is not (null or 0))
            .DistinctBy(column =>
                (float)((list.Value(first.Parts[0], column) ?? 0) / list.Value(first.Whole, column)!)
            );
        var expected = independent.Aggregate(2.0 * list.Table.Lines.Count, (rate, column) =>
            rate / PossibleValues(list, column)
        );
        if (independent.Count() < 2)
            return 1;
        return Enumerable.Range(1, found.Count).Aggregate(1.0, (chance, k) => chance * expected / k);
    }

    // A typical figure over the step that all of them are multiples of. A few giants must not count for the rest.
    private static double PossibleValues(RequestList list, Column column)
    {
        var cents = list
            .Table.Lines.Select(line => (long)Math.Round(100 * Math.Min(Math.Abs(list.Value(line, column) ?? 0), 1e15)))
            .Where(figure => figure > 0)
            .Order()
            .ToList();
        if (cents.Count == 0)
            return 1;
        var typical = cents[cents.Count / 2];
        var steps = cents
            .Select(figure => (long)System.Numerics.BigInteger.GreatestCommonDivisor(figure, typical))
            .Order()
            .ToList();
        return Math.Max(1, 2.0 * typical / steps[steps.Count / 4]);
    }

    // A subtotal that no longer adds up is still no project. "Total knee replacement" is one.
    private static void AskAboutMisfits(RequestList list)
    {
        var misfits = list.Table.Lines.FindAll(line =>
            CouldBeOne(list, line) && HasWord(list, line, SummaryRows.IsSubtotalName)
        );
        if (misfits.Count == 0)
            return;
        var name = list.NameOf(misfits[0]);
        var question = new ReadingQuestion(
            "rows called totals",
            $"These rows are called totals, but are not the sums of the rows beside them: {list.Table.Name(misfits)}. "
                + "Are they projects?",
            new Answer("leave out", "No, leave them out", $"{name} is not part of the study."),
            new Answer("projects", "Yes, they are", $"{name} can be funded.")
        );
        if (list.Table.Ask(question with { Row = misfits[0].Row, Column = list.Id.Header }) == "leave out")
            list.Table.LeaveOut(misfits, "they are totals");
    }
}
