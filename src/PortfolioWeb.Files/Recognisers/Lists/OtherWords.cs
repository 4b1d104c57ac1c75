using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>
/// Less common names for the columns: in other languages, or with a sign or a unit that is not in brackets. A column
/// gets such a role only where no other has it, so a list that was complete without it reads as before.
/// </summary>
internal static partial class OtherWords
{
    private static readonly (string Role, WordList Words)[] Meanings =
    [
        (
            "npv",
            new(
                "kapitalwert;nettobarwert;van;valeur actuelle nette;valor actual neto;vpn;valor presente neto;vpl;"
                    + "valor presente liquido;valore attuale netto;ncw;netto contante waarde;enpv;rnpv;emv;risked npv;"
                    + "risk adjusted npv;expected net present value;expected monetary value;estimated npv;project npv;"
                    + "probability weighted npv;risk weighted npv"
            )
        ),
        ("sd", new("standardabweichung;ecart type;desviacion estandar;desviacion tipica;desvio padrao")),
        (
            "chance",
            new(
                "erfolgswahrscheinlichkeit;probabilite de succes;probabilidad de exito;probabilidade de sucesso;"
                    + "probabilita di successo;slaagkans;likelihood of success;prob of success;ptrs"
            )
        ),
        ("mandatory", new("pflicht;obligatoire;obligatorio;obrigatorio;obbligatorio;verplicht")),
    ];

    public static void Apply(RequestList list)
    {
        var table = list.Table;
        var hadValues = list.HasValues;
        foreach (
            var column in list.Free.Where(column =>
                !column.IsChosen && !list.IsLimited(column.Key) && !list.IsCounted(list.AmountOf(column))
            )
        )
        {
            var (name, unit) = WithoutSigns(column.Name);
            if (RoleOf(name, hadValues, list) is not { } role || table[role] is not null)
                continue;
            unit ??= column.Unit;
            table.SetRole(column, unit is null ? role : $"{role} ({unit})");
            table.Note($"Read \"{column.Header}\" as {role}.");
        }
    }

    /// <summary>The product's name for a header that describes a value, or null.</summary>
    public static string? ValueRoleOf(string name)
    {
        var key = Vocabulary.Bare(name);
        var withoutNpv = BesideNpv().Replace(key, "");
        var role = Array.Find(Meanings, meaning => meaning.Words.Has(key)).Role ?? Synonyms.Of(TableKind.Projects, key);
        role ??= withoutNpv is "mean" or "expected" ? "npv" : Synonyms.Of(TableKind.Projects, withoutNpv) ?? withoutNpv;
        return Vocabulary.ProjectValues.Contains(role) ? role : null;
    }

    private static string? RoleOf(string name, bool hadValues, RequestList list)
    {
        var key = Vocabulary.Bare(name);
        if (ValueRoleOf(key) is { } value)
            return !hadValues || value is "chance" || (value is "sd" && list.Values is [{ Key: "npv" }]) ? value : null;
        var role = Array.Find(Meanings, meaning => meaning.Words.Has(key)).Role;
        role ??= Synonyms.Of(TableKind.Projects, key) ?? key;
        var isFixed = Vocabulary
            .ColumnsOf(TableKind.Projects)
            .Except(Vocabulary.KeysOf(TableKind.Projects))
            .Contains(role);
        var isFlow = role.StartsWith("cash flow ", StringComparison.Ordinal) && !hadValues;
        var isNamedByALimit = list.IsLimited(list.AmountOf(new(0, role)));
        var hasChanged = role != Vocabulary.Bare(name) || list.Table[role] is null;
        return hasChanged && (isFixed || isFlow || isNamedByALimit || role == "initial cost") ? role : null;
    }

    /// <summary>Splits such headers as "NPV $k", "Cost in k€", "Chance, %" and "Must do?".</summary>
    public static (string Name, string? Unit) WithoutSigns(string header)
    {
        var name = Vocabulary.WithoutUnit(header).TrimEnd('?', ':', '*', ' ');
        if (Percent().IsMatch(name))
            return (Percent().Replace(name, ""), "%");
        var words = name.Split(' ');
        for (var kept = Math.Max(1, words.Length - 3); kept < words.Length; kept++)
        {
            var unit = string.Join(' ', words[kept..].SkipWhile(word => Names.Same(word, "in")));
            if (MoneyUnit.Of(unit) is { Currency: not null })
                return (string.Join(' ', words[..kept]).TrimEnd(','), unit);
        }

        return (name, null);
    }

    [GeneratedRegex(@"^% ?|,? ?(in )?(%|percent|pct)$", RegexOptions.IgnoreCase)]
    private static partial Regex Percent();

    [GeneratedRegex("^npv | npv$")]
    private static partial Regex BesideNpv();
}
