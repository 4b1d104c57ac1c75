using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Staged;

/// <summary>What the later tables of a staged study refer to.</summary>
internal sealed class StagedNames(StateTree tree, IReadOnlyList<string> resources)
{
    public StateTree Tree => tree;

    public Roster States { get; } = new("state", tree.Places.Keys);

    public Roster Resources { get; } = new("resource", resources);

    public Roster Projects { get; } = new("project");

    /// <summary>Null, with a problem reported, when a part is missing or unknown.</summary>
    /// <param name="state">What a blank stands for, if anything.</param>
    public Amount? AmountIn(Table table, Line line, string? state)
    {
        var resource =
            resources is [var only] && line.Text(table["resource"]) is null
                ? only
                : Resources.Read(table, line, "resource");
        var at = state is not null && line.Text(table["state"]) is null ? state : States.Read(table, line, "state");
        var amount = Roster.Needed(table, line, "amount") is null ? null : table.Number(line, table["amount"]);
        if (resource is null || at is null || amount is null or double.NaN)
            return null;
        return new(resource, at, amount.Value);
    }
}
