using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Library;

/// <summary>
/// Takes out the remembered answers that do not fit a new upload, so that they do not stand in its way.
/// </summary>
internal static class LapsedChoices
{
    /// <summary>What is left of the mapping, and a sentence for each answer that was taken out.</summary>
    public static (ImportMapping Kept, List<string> Lapsed) Sort(ImportMapping mapping, Inspection inspection)
    {
        List<string> lapsed = [];
        if (inspection.Study is not { } study)
            return (mapping, lapsed);

        if (mapping.Ratings is not null && inspection.Has(TableKind.Ratings))
        {
            lapsed.Add("The ranges for the ratings are not used, since these files have their own.");
            mapping = mapping with { Ratings = null };
        }
        if (mapping.Criteria is not null && inspection.Has(TableKind.Criteria))
        {
            lapsed.Add("The weights are not used, since these files have their own criteria.");
            mapping = mapping with { Criteria = null };
        }

        var ids = study.Projects.Select(project => project.Id).ToHashSet(Names.Comparer);
        if (mapping.Mandatory?.FindAll(id => !ids.Contains(id)) is { Count: > 0 } gone)
        {
            lapsed.Add($"Ticked as must-do last time, and no longer in the list: {Names.List(gone)}.");
            mapping = mapping with { Mandatory = mapping.Mandatory.FindAll(ids.Contains) };
        }

        var budgets = new Dictionary<string, string>();
        foreach (var (key, amount) in mapping.Budgets)
        {
            if (WhyNot(key, study, inspection) is { } reason)
                lapsed.Add($"The budget of {amount} for {key} is not used, since {reason}.");
            else
                budgets[key] = amount;
        }

        return (mapping with { Budgets = budgets }, lapsed);
    }

    private static string? WhyNot(string budget, Study study, Inspection inspection)
    {
        var resource = study
            .Resources.Select(column => column.Resource)
            .FirstOrDefault(name => BudgetLine.KeysOf(name, study).Contains(budget, Names.Comparer));
        if (resource is null)
            return "this list has no such column";
        return BudgetLine.LimitedByFiles(inspection).Contains(resource) ? "these files limit that themselves" : null;
    }
}
