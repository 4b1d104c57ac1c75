using System.Buffers;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Recognisers.Csv;
using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Sheets;

/// <summary>Delimited text, in whatever encoding and with whatever separator it turns out to have.</summary>
internal sealed partial class CsvCursor : RowCursor
{
    private const string Separators = "\t;|,";

    private static readonly SearchValues<char>[] PlainRows =
    [
        .. Separators.Select(separator => SearchValues.Create($"0123456789.eE+-{separator}")),
    ];

    private readonly string source;
    private readonly SepReader reader;
    private readonly char separator;
    private readonly bool declaresSeparator;
    private readonly bool quoted;
    private readonly string? encodingDoubt;
    private string? quoteDoubt;
    private int widest;

    public CsvCursor(InputFile file, SheetMapping mapping)
    {
        source = file.Name;
        var chosen = mapping.Encoding is { Length: > 0 } name ? TextEncoding.Named(name) : null;
        if (mapping.Separator is not (null or ',' or ';' or '\t' or '|'))
        {
            throw new BadInputException(
                "The separator must be a comma, a semicolon, a tab or |. Correct the mapping.",
                ImportMapping.Source
            );
        }
        var stream = file.Open();
        var encoding = chosen ?? TextEncoding.Detect(stream);
        if (encoding is null)
        {
            encodingDoubt =
                "It is not in Unicode, so it was read as Western European text. "
                + "If any letters look wrong, choose its encoding in the preview or the mapping, "
                + "or save it as CSV UTF-8.";
        }
        var text = new StreamReader(stream, encoding ?? TextEncoding.Western, false, 1 << 16);
        var buffer = new char[1 << 17];
        var head = new string(buffer, 0, text.ReadBlock(buffer));
        if (head.Contains('\0'))
        {
            text.Dispose();
            throw new BadInputException("This is not a text table or a workbook. Save it as CSV or .xlsx.", source);
        }

        var lines = head.Split(['\r', '\n'], 60, StringSplitOptions.RemoveEmptyEntries).Take(59).ToList();
        var declared = SeparatorLine().Match(lines.FirstOrDefault() ?? "");
        declaresSeparator = declared.Success;
        separator = mapping.Separator ?? (declaresSeparator ? declared.Groups[1].Value[0] : Sniff(lines));

        // In a file typed by hand, 5" is five inches and opens nothing.
        quoted = !head.Contains('"') || Regex.IsMatch(head, $"(^|[\r\n{separator}]) *\"");
        stream.Position = 0;
        reader = Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    CultureInfo = System.Globalization.CultureInfo.InvariantCulture,
                    DisableColCountCheck = true,
                    DisableQuotesParsing = !quoted,
                }
            )
            .From(new StreamReader(stream, encoding ?? TextEncoding.Western, false, 1 << 16));
    }

    public override int Count => reader.Current.ColCount;

    public override DecimalMark? LikelyMark => separator == ',' ? DecimalMark.Point : null;

    public override char? Separator => separator;

    public override string? Assumption => quoteDoubt is null ? encodingDoubt : $"{encodingDoubt} {quoteDoubt}".Trim();

    /// <summary>By its line feeds, so it is only a guess at the rows.</summary>
    public static int CountLines(InputFile file)
    {
        using var stream = file.Open();
        var buffer = new byte[1 << 16];
        var feeds = 0;
        var endsInFeed = true;
        while (stream.Read(buffer) is > 0 and var read)
        {
            feeds += buffer.AsSpan(0, read).Count((byte)'\n');
            endsInFeed = buffer[read - 1] == '\n';
        }

        return endsInFeed ? feeds : feeds + 1;
    }

    public override bool MoveNext()
    {
        try
        {
            if (Row == 0 && declaresSeparator && !reader.MoveNext())
                return false;
            Row++;
            if (!reader.MoveNext())
                return false;
            widest = Math.Max(widest, Count);
            if (reader.Current.Span.ContainsAny('\r', '\n'))
                CheckLineBreaks();
            return true;
        }
        catch (NotSupportedException)
        {
            throw new BadInputException([
                new(
                    "The row is too long, probably because a quotation mark is never closed. Close or remove it.",
                    source,
                    Row
                ),
            ]);
        }
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        var row = reader.Current;
        var raw = column < row.ColCount ? row[column].Span.Trim() : [];
        return raw.Contains('"') ? Unquoted(raw, column) : raw;
    }

    public override bool TryReadPlain(int[] columns, DecimalMark? mark, Span<double> values)
    {
        var row = reader.Current;
        if (mark is not { } known)
            return false;

        var markSign = known == DecimalMark.Comma ? ',' : '.';
        bool? isPlain = null;
        for (var k = 0; k < columns.Length; k++)
        {
            if (columns[k] >= row.ColCount)
                return false;
            var cell = row[columns[k]];
            if (BareDecimal.TryParse(cell.Span, markSign, out values[k]))
                continue;

            // The library's parser is the next fastest, but forgives too much to be given anything but digits, signs,
            // exponents and a point.
            isPlain ??=
                known == DecimalMark.Point && !row.Span.ContainsAnyExcept(PlainRows[Separators.IndexOf(separator)]);
            var isRead = isPlain.Value
                ? cell.Span.Length > 0 && cell.TryParse(out values[k])
                : NumberText.TryParsePlain(cell.Span, known, out values[k]);
            if (!isRead)
                return false;
        }

        return true;
    }

    public override void Dispose() => reader.Dispose();

    // The separator that lays bare the most known column names wins; then the one on the most lines.
    private static char Sniff(List<string> lines)
    {
        var bare = lines.ConvertAll(line => QuotedPart().Replace(line, ""));
        var present = Separators.Where(candidate => bare.Exists(line => line.Contains(candidate))).ToList();
        if (present.Count <= 1)
            return present.FirstOrDefault(',');
        return present.MaxBy(candidate => (KnownNames(candidate), bare.Count(line => line.Contains(candidate))));

        // The most on any one line. A single name counts as none, since it may be there by chance.
        int KnownNames(char candidate)
        {
            var most = lines
                .Where((_, k) => bare[k].Contains(candidate))
                .Select(line => line.Split(candidate).Count(cell => Vocabulary.IsColumn(cell.Trim('"', ' '))))
                .DefaultIfEmpty()
                .Max();
            return most > 1 ? most : 0;
        }
    }

    [GeneratedRegex("^\"?sep=([,;|\t])\"?[,;|\t ]*$", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex QuotedPart();

    // Checked for every row, because a cell that swallows rows may be in a column that nobody reads.
    private void CheckLineBreaks()
    {
        var cells = reader.Current[..].ToStringsArray();
        foreach (var (column, cell) in cells.Index().Where(cell => cell.Item.AsSpan().ContainsAny('\r', '\n')))
        {
            // This refuses the cell unless the whole of it is in quotes.
            Unquoted(cell.AsSpan().Trim(), column);
            var stray = new StrayQuote(cells, column, separator, widest);
            if (stray.IsLikely)
            {
                var message =
                    "The quotation mark that opens this cell is closed only in a later line, so the rows between them "
                    + "would be swallowed. Remove the stray quote, or close it in its own cell. "
                    + "If the lines really are one cell, join them into one line.";
                throw new BadInputException([new(message, source, Row, Table.Letter(column))]);
            }

            if (stray.IsPossible)
            {
                quoteDoubt ??=
                    $"Cell {Table.Letter(column)}{Row} is in quotes and has several lines, "
                    + "which were read as one cell. If they are rows, remove the stray quote.";
            }
        }
    }

    private ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> raw, int column)
    {
        // ="007" is how exporters keep a spreadsheet from dropping the zeros.
        if (raw.StartsWith("=\""))
            raw = raw[1..];
        if (raw is ['"', .. var inner, '"'] && !inner.ToString().Replace("\"\"", "").Contains('"'))
            return inner.ToString().Replace("\"\"", "\"").AsSpan().Trim();
        if (quoted ? raw.IndexOfAny(separator, '\r', '\n') < 0 && raw.Count('"') % 2 == 0 : raw[0] != '"')
            return raw;
        throw new BadInputException([
            new(
                "A quotation mark here is not closed, so the cells after it would be swallowed. "
                    + "Remove it, or put the whole cell in quotes and double the inner one.",
                source,
                Row,
                Table.Letter(column)
            ),
        ]);
    }
}
