using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Pages.Import;

/// <summary>One question of the guided set-up. It is drawn only while there is a list of projects.</summary>
public abstract class SetUpCard : ImportCard
{
    /// <summary>Without what is sunk.</summary>
    private protected Study Study => Inspection.Ahead!;

    private protected Table Projects => Inspection.Projects!;

    private protected SetUpProblems Problems => new(Inspection, Draft.Mapping);

    private protected SheetMapping Sheet => Draft.MappingOf(Projects.Sheet);

    private protected Dictionary<string, string> Roles => Sheet.Columns;

    private protected bool HasFlows =>
        Projects.Columns.Exists(column => ProjectColumns.FlowPeriodOf(column) is not null);

    /// <summary>
    /// The file's own columns that pass a test, for a picker. Those that name the projects are not offered.
    /// </summary>
    private protected List<(string Value, string Text)> Offered(Func<Column, bool> fits) =>
        [
            .. Projects
                .AllColumns.Where(column => !Vocabulary.KeysOf(TableKind.Projects).Contains(column.Key) && fits(column))
                .Select(column => (column.Header, column.Header))
                .Distinct(),
        ];

    /// <summary>Moves a role from the column that has it to the one with this header, or to none.</summary>
    private protected Dictionary<string, string> RolesWith(string role, Column? holder, string? header)
    {
        var roles = new Dictionary<string, string>(Roles);

        // A column that was picked by mistake goes back to what it was. Any other would take the role again.
        var isPlain = holder is { IsChosen: true } && ValueSource.UsualRoleOf(holder.Header) is null;
        if (isPlain && ValueSource.All.Any(source => source.Fields.Any(field => field.Role == role)))
            roles.Remove(holder!.Header);
        else if (holder is { IsAdded: false })
            roles[holder.Header] = Column.Label;
        if (header is not null)
            roles[header] = role;
        return roles;
    }

    /// <summary>
    /// The mapping with these roles. The header row is found from the roles, so it is pinned with them.
    /// </summary>
    private protected ImportMapping MappingWith(Dictionary<string, string> roles) =>
        MappingWith(Sheet with { Columns = roles });

    private protected ImportMapping MappingWith(SheetMapping changed)
    {
        var roles = new Dictionary<string, string>(changed.Columns);

        // Which column is the id can depend on the others' roles, and ticked projects go by their ids.
        if (Projects["id"] is { IsAdded: false, Role: "id" })
        {
            foreach (var column in Projects.Columns.Where(column => column is { IsAdded: false, Role: "id" or "name" }))
                roles[column.Header] = column.Role!;
        }

        var sheet = changed with { HeaderRow = Projects.HeaderRow, Columns = roles };
        return Draft.Mapping with { Sheets = new(Draft.Mapping.Sheets) { [Projects.Sheet.Name] = sheet } };
    }

    private protected Task ChangeAsync(ImportMapping mapping) => ApplyAsync(Draft.ChangeAsync(mapping));
}
