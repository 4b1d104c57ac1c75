using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Studies;

/// <summary>Reads the shared risks. Rows with one name are one event.</summary>
internal sealed class RisksReader(Table table, Study study)
{
    private const int MostRisks = 1_000;

    private readonly ProjectSelector selector = new(study.Projects);

    /// <summary>Null when the table has no rows.</summary>
    public List<SharedRisk>? Read()
    {
        table.RefuseOtherColumns(TableKind.Risks);
        CheckUnit();
        foreach (var line in table.Lines.Where(line => line.Text(table["risk"]) is null))
            Refuse(line, "risk", "The row names no risk. Name it; rows with one name happen together.");
        var events = table
            .Lines.Where(line => line.Text(table["risk"]) is not null)
            .GroupBy(line => line[table["risk"]].Text, Names.Comparer)
            .ToList();
        if (events.Count > MostRisks)
        {
            table.Problem(
                null,
                null,
                $"A study can have {MostRisks:N0} shared risks, and this has more. Merge or remove some."
            );
            return null;
        }

        var risks = events.ConvertAll(rows => new SharedRisk(
            rows.Key,
            ChanceOf(rows),
            [.. rows.Select(LossOf).OfType<RiskLoss>()]
        ));
        return risks.Count == 0 ? null : risks;
    }

    // One row's chance serves for the others of its event.
    private double ChanceOf(IGrouping<string, Line> rows)
    {
        var given = rows.Where(line => line.Text(table["chance"]) is not null).ToList();
        if (given.Count == 0)
        {
            Refuse(
                rows.First(),
                "chance",
                $"\"{rows.Key}\" has no chance. Give the chance that it happens, such as 10%."
            );
        }
        var chances = given.ConvertAll(line => table.Fraction(line, table["chance"])!.Value);
        foreach (var (line, chance) in given.Zip(chances))
        {
            if (chance is < 0 or > 1)
            {
                Refuse(
                    line,
                    "chance",
                    $"{Figures.Exact(chance)} is not a chance. Use 0 to 1, or a percentage with its % sign."
                );
            }
            else if (Math.Abs(chance - chances[0]) > Engine.Numerics.Tolerances.Sum)
            {
                Refuse(
                    line,
                    "chance",
                    $"\"{rows.Key}\" has another chance in row {given[0].Row}, but rows with one name are one event. "
                        + "Make the chances the same, or give this row another name."
                );
            }
        }

        return chances.FirstOrDefault();
    }

    private RiskLoss? LossOf(Line line)
    {
        var cell = line[table["projects"]].Text;
        if (selector.Problem(cell) is { } problem)
            return Refuse(line, "projects", problem);
        if (line[table["loss"]].Text.Contains('%'))
            return Refuse(line, "loss", "A loss is an amount of NPV, and this is a percentage. Type the amount.");
        if (table.Number(line, table["loss"]) is not { } loss)
            return Refuse(line, "loss", "The row has no loss. Give the NPV that each of its projects would lose.");
        if (loss < 0)
            return Refuse(line, "loss", "A loss is written as a positive amount. Remove the minus sign.");
        var ids = selector.Ids(cell);
        var isListed = ids.SequenceEqual(ProjectSelector.Parts(cell), Names.Comparer);
        return new(ids, loss, isListed ? null : cell);
    }

    private void CheckUnit()
    {
        var currency = study.Settings.Currency;
        var column = table["loss"];
        if (column?.Unit is { } unit && currency is not null && MoneyUnit.Of(unit) != MoneyUnit.Of(currency))
        {
            table.Problem(
                table.HeaderRow,
                column,
                $"It is in {unit} and the NPVs in {currency}, and units are not converted. Put both in one."
            );
        }
    }

    private RiskLoss? Refuse(Line line, string key, string message)
    {
        table.Problem(line.Row, table[key] ?? new(-1, key), message);
        return null;
    }
}
