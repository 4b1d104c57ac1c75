using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Import;

namespace PortfolioWeb.Library.Versions;

/// <summary>The differences between two versions in words and tables, for the preview and the command alike.</summary>
internal static class ChangeWords
{
    public static string Of(ChangeKind kind) =>
        kind == ChangeKind.Other ? "with other changes" : kind.ToString().ToLowerInvariant();

    public static string Cause(ChangeKind kind) =>
        kind == ChangeKind.Gone ? "those that have gone" : $"{Of(kind)} projects";

    public static string Signed(double rise, string? unit) =>
        rise == 0 ? "" : $"{(rise > 0 ? "+" : "−")}{ShortAmount.Of(Math.Abs(rise), unit)}";

    public static TextTable Totals(VersionDifferences differences) =>
        new(["All requests", "Before", "Now", "Change"], [.. differences.Totals.Select(Row)]);

    public static TextTable Projects(VersionDifferences differences, IEnumerable<ProjectChange> shown)
    {
        string[] amounts = differences.Investment is { } name
            ? [$"{Words.Capitalised(name)} before", "Now", "Change"]
            : ["", "", ""];
        var rows = shown.Select(change => Row(change, differences.Unit));
        return new(["Project", "What changed", .. amounts], [.. rows]) { TextColumns = 2 };
    }

    private static string[] Row(TotalChange total) =>
        [
            Words.Capitalised(total.Name),
            ShortAmount.Of(total.Before, total.Unit),
            ShortAmount.Of(total.After, total.Unit),
            Signed(total.After - total.Before, total.Unit),
        ];

    private static string[] Row(ProjectChange change, string? unit)
    {
        var kinds = string.Join(", ", change.Kinds.Where(kind => kind != ChangeKind.Other).Select(Of));
        var what = change.Details.Prepend(kinds).Where(part => part.Length > 0);
        return
        [
            change.Name is null ? change.Id : $"{change.Id} {change.Name}",
            Words.Capitalised(string.Join("; ", what)),
            ShortAmount.Of(change.Before, unit),
            ShortAmount.Of(change.After, unit),
            Signed(change.Rise(), unit),
        ];
    }
}
