using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;

namespace PortfolioWeb.Files;

/// <summary>A user's corrections to how one sheet is read. Null leaves a matter to be detected.</summary>
internal sealed record SheetMapping
{
    public const string Ignore = "ignore";

    /// <summary>A table's name, or <see cref="Ignore"/>.</summary>
    public string? Table { get; init; }

    public int? HeaderRow { get; init; }

    public char? Separator { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>Such as "windows-1250".</summary>
    public string? Encoding { get; init; }

    /// <summary>From a header to the column that it stands for, "label", "ignore" or "resource:NAME".</summary>
    public Dictionary<string, string> Columns { get; init; } = [];

    /// <summary>By <see cref="ReadingQuestion.Key"/>.</summary>
    public Dictionary<string, string>? Answers { get; init; }

    /// <summary>Gives each row its number as its id.</summary>
    public bool? NumberRows { get; init; }

    /// <summary>The headers of the columns that together make each row's id.</summary>
    public List<string>? IdFrom { get; init; }

    /// <summary>By header: what the column's numbers are multiplied by.</summary>
    public Dictionary<string, double>? Scale { get; init; }

    /// <summary>By header: the values that leave a row out.</summary>
    public Dictionary<string, List<string>>? LeaveOut { get; init; }

    public Widening? Widen { get; init; }

    /// <summary>The years that a yearly benefit lasts, for projects that have no life of their own.</summary>
    public string? Life { get; init; }

    public string? AnswerTo(string key) => Answers?.FirstOrDefault(answer => Names.Same(answer.Key, key)).Value;
}

/// <summary>Turns a long table wide: the rows of one project, or of one date, become one row.</summary>
/// <param name="Names">The headers of the columns whose cells name the new columns.</param>
/// <param name="Values">The header of the column that fills them.</param>
internal sealed record Widening([property: JsonRequired] List<string> Names, [property: JsonRequired] string Values);

/// <summary>
/// Everything that a user adds to their files to make a study of them. Its JSON is a published format.
/// </summary>
internal sealed record ImportMapping
{
    public const string Source = "import choices";

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        RespectNullableAnnotations = true,
        AllowTrailingCommas = true,
        Converters =
        {
            new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false),
            new TextOrNumber(),
        },
    };

    /// <summary>The kind of study. Null leaves it to the tables.</summary>
    public string? Kind { get; init; }

    /// <summary>By the name of the sheet, or of the file without its ending.</summary>
    public Dictionary<string, SheetMapping> Sheets { get; init; } = [];

    /// <summary>Override the settings table. Numbers have a decimal point.</summary>
    public Dictionary<string, string> Settings { get; init; } = [];

    /// <summary>A ceiling on each named resource's total, beside those in the limits table.</summary>
    public Dictionary<string, string> Budgets { get; init; } = [];

    /// <summary>By rating: the ratings table, for files that have none.</summary>
    public Dictionary<string, TypedRating>? Ratings { get; init; }

    /// <summary>By column: the criteria table, for files that have none.</summary>
    public Dictionary<string, TypedCriterion>? Criteria { get; init; }

    /// <summary>The ids of projects that must be funded, beside those that the files mark.</summary>
    public List<string>? Mandatory { get; init; }

    /// <summary>By project id; override the distribution column.</summary>
    public Dictionary<string, string> Distributions { get; init; } = [];

    /// <summary>The totals that a command asks about, with its objective first. They are no part of the file.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> Axes { get; init; } = [];

    /// <summary>The column that a command funds down. It is no part of the file either.</summary>
    [JsonIgnore]
    public string? Ranking { get; init; }

    /// <exception cref="BadInputException">It is not a mapping.</exception>
    public static ImportMapping Parse(string json, string source = Source)
    {
        try
        {
            var mapping = JsonSerializer.Deserialize<ImportMapping>(json, Options) ?? throw new JsonException();
            var hasNull =
                mapping.Sheets.Values.Any(HasNull)
                || mapping.Ratings?.ContainsValue(null!) == true
                || mapping.Criteria?.ContainsValue(null!) == true;
            return hasNull ? throw new JsonException() : mapping;
        }
        catch (JsonException wrong)
        {
            throw new BadInputException([
                new(
                    $"The mapping cannot be read at {wrong.Path ?? "$"}. It is JSON with sheets, settings, "
                        + $"budgets and distributions; download one from the upload preview to start "
                        + $"from.{ShapeAt(wrong.Path)}",
                    source,
                    (int?)wrong.LineNumber + 1
                ),
            ]);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Options);

    /// <summary>Text as it is written in a mapping, with its quotes.</summary>
    public static string JsonOf(string text) => JsonSerializer.Serialize(text, Options);

    /// <summary>
    /// The entry for a sheet. With one sheet and one entry the name does not matter, since files get renamed.
    /// </summary>
    public SheetMapping? For(Sheet sheet, int sheetCount)
    {
        if (sheetCount == 1 && Sheets.Count == 1)
            return Sheets.Values.Single();
        return Sheets.LastOrDefault(own => Names.Same(own.Key, sheet.Name) || Names.Same(own.Key, sheet.Source)).Value;
    }

    private static string ShapeAt(string? path)
    {
        (string Entry, string Example)[] shapes =
        [
            ("answers", """{"negative cost": "spent"}"""),
            ("idFrom", """["Agency", "Name"]"""),
            ("scale", """{"Cost": -1}"""),
            ("leaveOut", """{"Status": ["Cancelled"]}"""),
            ("ratings", """{"High": {"costLow": "-10%", "costHigh": "50%", "benefitLow": "-50%"}}"""),
            ("criteria", """{"Safety": {"weight": 3, "worst": 1, "best": 5}}"""),
            ("mandatory", """["P1", "P7"]"""),
            ("widen", """{"names": ["Year"], "values": "Amount"}"""),
        ];
        var (entry, example) = Array.Find(shapes, shape => path?.Contains($".{shape.Entry}") == true);
        return entry is null ? "" : $" \"{entry}\" is written like {example}.";
    }

    // The serialiser checks properties for null, but not the values of a dictionary.
    private static bool HasNull(SheetMapping? sheet) => sheet is null || sheet.LeaveOut?.ContainsValue(null!) == true;

    private sealed class TextOrNumber : JsonConverter<string>
    {
        public override bool HandleNull => true;

        public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number ? reader.GetDouble().ToString("R") : reader.GetString() ?? "";

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);

        public override string ReadAsPropertyName(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) => reader.GetString()!;

        public override void WriteAsPropertyName(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WritePropertyName(value);
    }
}
