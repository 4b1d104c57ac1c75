using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Json;

namespace PortfolioWeb.Tests.Storage;

public sealed class StoredJsonTests : IDisposable
{
    private static readonly Type[] Roots =
    [
        typeof(Study),
        typeof(Scenario),
        typeof(Portfolio),
        typeof(AnalysisProgress),
        typeof(RunOutcome),
    ];

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Every_kind_and_property_that_can_be_stored_has_a_stored_name()
    {
        // Asking for a type's contract throws if it, or one of its properties, has no stored name.
        var stored = Contracts().Select(contract => contract.Type).ToList();
        var kinds = typeof(Study)
            .Assembly.GetTypes()
            .Where(type => stored.Exists(type.IsSubclassOf) && !type.IsAbstract);
        Assert.Contains(typeof(NormalValue), kinds);
        Assert.Empty(kinds.Except(stored));
    }

    /// <summary>
    /// The file lists the names of the first release. New names may be added to it, and none removed.
    /// </summary>
    [Fact]
    public void Every_released_name_is_still_in_use()
    {
        var released = File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Fixtures", "stored-names.txt"));
        var current = Contracts().Select(NamesOf).ToList();
        Assert.All(released, names =>
            Assert.Contains(current, now => $"{now} ".StartsWith($"{names} ", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("every-kind")]
    [InlineData("decisions")]
    public void Released_documents_are_written_again_byte_for_byte(string fixture)
    {
        ReleasedDatabase.Unpack(fixture, folder);
        using var database = SqliteDatabase.Serve(folder);
        using var context = database.Open();
        Assert.NotEmpty(context.Runs);
        AssertRewritten<Study>(context.StudyVersions.Select(row => row.Document));
        AssertRewritten<Scenario>(context.Scenarios.Select(row => row.Choices));
        AssertRewritten<Scenario>(context.Runs.Select(row => row.Choices));
        AssertRewritten<RunOutcome>(context.Runs.Select(row => row.Outcome));
        AssertRewritten<AnalysisProgress>(context.Runs.Select(row => row.Progress));
        AssertRewritten<Scenario>(context.Decisions.Select(row => row.Choices));
        AssertRewritten<Portfolio>(context.Decisions.Select(row => row.Portfolio));
    }

    [Fact]
    public void The_table_alone_decides_what_is_written_and_in_what_order()
    {
        var options = OptionsFor(
            new(typeof(Example))
            {
                [nameof(Example.Second)] = "b",
                [nameof(Example.First)] = "a",
                [nameof(Example.Passed)] = StoredRecord.NotStored,
                [nameof(Example.Set)] = StoredRecord.NotStored,
            }
        );
        var json = JsonSerializer.Serialize(new Example(1, 2, 3) { Set = 4 }, options);
        Assert.Equal("""{"b":2,"a":1}""", json);
        Assert.Equal(new Example(1, 2, 0), JsonSerializer.Deserialize<Example>(json, options));
    }

    [Fact]
    public void A_property_or_an_engine_type_with_no_stored_name_is_refused()
    {
        var options = OptionsFor(new(typeof(Example)) { [nameof(Example.First)] = "a" });
        var property = Assert.Throws<InvalidOperationException>(() =>
            JsonSerializer.Serialize(new Example(1, 2, 3), options)
        );
        Assert.Contains("Example.Second has no stored name", property.Message);

        var type = Assert.Throws<InvalidOperationException>(() => Documents.Write(new Problem("Never stored.")));
        Assert.Contains("Problem has no stored names", type.Message);
    }

    [Fact]
    public void The_engine_has_no_json_attributes()
    {
        var members = typeof(Study).Assembly.GetTypes().SelectMany(type => type.GetMembers().Append(type));
        Assert.DoesNotContain(members, member =>
            member.IsDefined(typeof(System.Text.Json.Serialization.JsonAttribute), false)
        );
    }

    [Fact]
    public void A_solver_message_crosses_the_wire()
    {
        var portfolio = new Portfolio(new Dictionary<string, double> { ["A"] = 1 }, 3, 2, 1, 0.5);
        var sent = new SolverMessage(
            new([portfolio], 1),
            new(SolutionStatus.Optimal, [portfolio]),
            [new("Wrong.", "file", 2, "npv")]
        );
        Assert.Equivalent(sent, SolverWire.MessageOf(SolverWire.LineOf(sent)), strict: true);
    }

    /// <summary>Mappings are both stored and published, under the names of the records in Files.</summary>
    [Fact]
    public void A_mapping_keeps_its_names()
    {
        const string Released = """
            {
              "kind": "staged",
              "sheets": {
                "a": { "table": "projects", "headerRow": 2, "separator": ";", "decimalMark": "comma", "columns": {} },
                "b": { "decimalMark": "point", "encoding": "windows-1250", "columns": { "Code": "id" } }
              },
              "settings": { "seed": "2" },
              "budgets": { "capex": "10" },
              "distributions": { "A": "pert" }
            }
            """;
        Assert.Equal(WithoutSpaces(Released), WithoutSpaces(ImportMapping.Parse(Released).ToJson()));

        static string WithoutSpaces(string json) => string.Concat(json.Where(letter => !char.IsWhiteSpace(letter)));
    }

    private static void AssertRewritten<T>(IEnumerable<string> documents) =>
        Assert.All(documents.OfType<string>(), document =>
            Assert.Equal(document, Documents.Write(Documents.Read<T>(document)))
        );

    private static JsonSerializerOptions OptionsFor(StoredRecord record) =>
        new() { TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { record.Apply } } };

    private static string NamesOf(JsonTypeInfo contract)
    {
        if (contract.PolymorphismOptions is { } kinds)
            return string.Join(' ', kinds.DerivedTypes.Select(kind => kind.TypeDiscriminator));
        if (contract.Type.IsEnum)
        {
            return string.Join(
                ' ',
                Enum.GetValues(contract.Type).Cast<object>().Select(member => Documents.Write(member).Trim('"'))
            );
        }
        return string.Join(' ', contract.Properties.Select(property => property.Name));
    }

    /// <summary>The contract of every type that a stored document can hold.</summary>
    private static List<JsonTypeInfo> Contracts()
    {
        var found = new Dictionary<Type, JsonTypeInfo>();
        var waiting = new Queue<Type>(Roots);
        while (waiting.TryDequeue(out var next))
        {
            var contract = StoredFormat.Strict.GetTypeInfo(Nullable.GetUnderlyingType(next) ?? next);
            if (!found.TryAdd(contract.Type, contract))
                continue;

            if (contract.ElementType is { } element)
                waiting.Enqueue(element);
            foreach (var property in contract.Properties)
                waiting.Enqueue(property.PropertyType);
            foreach (var kind in contract.PolymorphismOptions?.DerivedTypes ?? [])
                waiting.Enqueue(kind.DerivedType);
        }

        return [.. found.Values];
    }

    private sealed record Example(int First, int Second, int Passed)
    {
        public int Set { get; init; }
    }
}
