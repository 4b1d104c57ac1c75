namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Every habit of real request lists that is recognised, in the order in which they are looked for. Each puts the table
/// into the product's own layout, with a note, or asks. To recognise another, write one more file and list it here.
/// </summary>
internal static class Habits
{
    // These settle what the columns are called and which one names a row, which the other tables are matched against.
    private static readonly Action<RequestList>[] OfHeaders = [OtherWords.Apply, BenefitWords.Apply, MissingId.Apply];

    private static readonly Action<RequestList>[] OfLayout =
    [
        list => HiddenRows.Apply(list.Table),
        MoneySuffixes.Apply,
        SectionHeadings.Apply,
        LongRows.Apply,
    ];

    // Totals are found by their sums, so before any row is left out for what it says.
    private static readonly Action<RequestList>[] OfRows =
    [
        BareYears.Apply,
        BenefitsByYear.Apply,
        Outlines.Apply,
        list => SummaryRows.Remove(list.Table, list.Id, list.HasTrials),
        FooterRows.Apply,
        Subtotals.Apply,
        MustDoColumns.Apply,
        RemarkedLinks.Apply,
        ClosedRows.Apply,
        RepeatedNames.Apply,
    ];

    private static readonly Action<RequestList>[] OfColumns =
    [
        OneLife.Apply,
        BenefitWords.Apply,
        CostPercentiles.Apply,
        LaterYears.Apply,
        TotalColumns.Apply,
        UnusedColumns.Apply,
        Unpriced.Apply,
        MergedAmounts.Apply,
        NegativeCosts.Apply,
        PercentHeaders.Apply,
        OtherChances.Apply,
        FlowSpans.Apply,
        OutlayBesideFlows.Apply,
        MixedUnits.Apply,
        OutlayTwice.Apply,
        BenefitAsValue.Apply,
        RiskedValue.Apply,
        RequestNumbers.Apply,
        PeriodSpelling.Apply,
        Rivals.Apply,
        RatioTotals.Apply,
    ];

    public static void ReadHeaders(RequestList list) => Apply(OfHeaders, list);

    /// <summary>Afterwards a row is at most one project, so the rows can be counted.</summary>
    public static void ReadLayout(RequestList list) => Apply(OfLayout, list);

    public static void ReadContent(RequestList list)
    {
        if (list.Table.Audience == Audience.Editor)
            SummaryRows.Remove(list.Table, list.Id, list.HasTrials);
        Apply(OfRows, list);
        list.AreRowsSettled = true;
        Apply(OfColumns, list);
    }

    // The grid shows a study that has been read already. Reading habits into it again could change it.
    private static void Apply(Action<RequestList>[] recognisers, RequestList list)
    {
        if (list.Table.Audience == Audience.Editor)
            return;

        // A list can lose its last row on the way, and is then reported as empty.
        foreach (var recognise in recognisers.Where(_ => list.Table.Lines.Count > 0 || recognisers == OfHeaders))
            recognise(list);
    }
}
