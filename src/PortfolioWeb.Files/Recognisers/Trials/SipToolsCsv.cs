using System.Text.RegularExpressions;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files.Recognisers.Trials;

/// <summary>
/// The CSV of the SIPmath tools. Its first column marks the parts: "Control" and "SLURP" describe the library, "SIP"
/// starts the names and other attributes of the SIPs, and "SIPs" starts their trials.
/// </summary>
internal static partial class SipToolsCsv
{
    private const int MostRowsAbove = 500;

    /// <param name="Column">The first that holds a SIP.</param>
    /// <param name="Count">Of trials, where the library gives it.</param>
    private sealed record Parts(int NameRow, int Column, int TrialRow, int? Count);

    /// <summary>Just the names and the trials, in their own rows and columns. Null for any other text.</summary>
    /// <param name="head">The start of the file's text.</param>
    public static Sheet? In(InputFile file, string head)
    {
        if (!Signature().IsMatch(head))
            return null;
        using var cursor = new CsvCursor(file, new());
        if (PartsOf(cursor) is not { } parts)
            return null;
        var name = Path.GetFileNameWithoutExtension(file.Name);
        return new(name, file.Name, mapping => new Cursor(new CsvCursor(file, mapping), parts, file.Name))
        {
            IsLibrary = true,
        };
    }

    private static Parts? PartsOf(RowCursor cursor)
    {
        const int Attribute = 2;
        var isInSip = false;
        int? nameRow = null;
        int? count = null;
        while (cursor.Row < MostRowsAbove && cursor.MoveNext())
        {
            var part = Names.Key(cursor.Text(0).ToString());
            if (part == "sips")
                return nameRow is { } row ? new(row, Attribute + 1, cursor.Row, count) : null;
            isInSip |= part == "sip";
            var attribute = Names.Key(cursor.Text(Attribute).ToString());
            if (isInSip && attribute == "name")
                nameRow ??= cursor.Row;
            if (isInSip && attribute == "count" && int.TryParse(cursor.Text(Attribute + 1), out var given))
                count = given;
        }

        return null;
    }

    [GeneratedRegex("^\"?(CSV|Control|SLURP|SIP)\"?[,;\t]", RegexOptions.Multiline | RegexOptions.IgnoreCase)]
    private static partial Regex Signature();

    private sealed class Cursor(RowCursor inner, Parts parts, string source) : RowCursor
    {
        private int trials;

        public override int Count => inner.Count;

        public override DecimalMark? LikelyMark => inner.LikelyMark;

        public override char? Separator => inner.Separator;

        public override string? Assumption => inner.Assumption;

        public override bool MoveNext()
        {
            while (inner.MoveNext())
            {
                Row = inner.Row;
                if (Row >= parts.TrialRow && !inner.Text(parts.Column).IsEmpty)
                    trials++;
                if (Row == parts.NameRow || Row >= parts.TrialRow)
                    return true;
            }

            if (parts.Count is { } count && count != trials)
            {
                throw new BadInputException(
                    $"The library says that it has {count:N0} trials, and has {trials:N0}. Export it again.",
                    source
                );
            }

            return false;
        }

        public override ReadOnlySpan<char> Text(int column) => column < parts.Column ? [] : inner.Text(column);

        public override bool TryReadPlain(int[] columns, DecimalMark? mark, Span<double> values) =>
            inner.TryReadPlain(columns, mark, values);

        public override void Dispose() => inner.Dispose();
    }
}
