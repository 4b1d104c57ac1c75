using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Export;

/// <summary>A study's ratings, shared risks and possible budgets, as the tables that read back into them.</summary>
internal static class UncertaintyTables
{
    /// <summary>All three tables. One that the study lacks has only its header.</summary>
    public static MemoryTable[] Of(Study study) =>
        [
            Table(TableKind.Ratings, (study.Ratings ?? []).Select(Row)),
            Table(TableKind.Risks, (study.Risks ?? []).SelectMany(risk => risk.Losses, Row)),
            Table(TableKind.Budgets, (study.Budgets ?? []).Select(Row)),
        ];

    /// <summary>Only those that the study has.</summary>
    public static IEnumerable<MemoryTable> InUse(Study study) => Of(study).Where(table => table.Rows.Skip(1).Any());

    private static MemoryTable Table(TableKind kind, IEnumerable<object?[]> rows) =>
        new(Vocabulary.NameOf(kind), rows.Prepend([.. Vocabulary.ColumnsOf(kind)]));

    private static object?[] Row(Rating rating) =>
        [rating.Name, rating.CostLow, rating.CostHigh, rating.BenefitLow, rating.BenefitHigh];

    private static object?[] Row(BudgetLevel level) => [level.Resource, level.Factor, level.Probability];

    private static object?[] Row(SharedRisk risk, RiskLoss row) =>
        [risk.Name, risk.Chance, row.Selection ?? string.Join("; ", row.Projects), row.Loss];
}
