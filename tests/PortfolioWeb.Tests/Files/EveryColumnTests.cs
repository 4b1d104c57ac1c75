using System.Collections;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>
/// A column that is read but not written back would be lost by the first edit in the grid. These tests fail until a new
/// column is in the example below, and then until every step of its way is in place.
/// </summary>
public class EveryColumnTests
{
    // One project on each line, as the cells that it fills.
    private static readonly string[] Projects =
    [
        "id=A, name=Dam, group=G, npv=5, sd=1, distribution=lognormal, mandatory=yes, remark=Urgent",
        "id=B, min=1, mode=2, max=4, chance=0.5, failure npv=-1, requires=A, exclusive group=X",
        "id=C, p10=1, p50=2, p90=4, min share=0.2, max share=0.8, capex 1=3, capex 1 sd=1",
        "id=D, cash flow 1=5, cash flow uncertainty=0.1, discount rate=0.1, discount rate uncertainty=0.1",
        "id=E, production 1=2, production min=0.5, production mode=0.9, production max=2, discount rate=0.1",
        "id=F, npv=1, max delay=1, discount rate=0.1, keep as started=yes",
    ];

    private readonly Study example = Given.Study(
        TableOf(Projects),
        "limits.csv\nresource,period,min,max,sd,projects,min share,max share,carry over\ncapex,1,1,9,2,A;C,0.1,0.9,yes",
        "settings.csv\nsetting,value\nprice,70"
    );

    [Fact]
    public void The_example_sets_every_property()
    {
        Assert.Empty(NeverSet(example.Projects));
        Assert.Empty(NeverSet(example.Limits));
    }

    [Fact]
    public void No_column_with_a_meaning_is_taken_for_a_resource_or_a_label()
    {
        Assert.Equal(["capex", "production"], example.Resources.Select(column => column.Resource));
        Assert.Equal(["remark"], example.Projects.SelectMany(project => project.Attributes.Keys));
    }

    [Fact]
    public void The_export_has_every_column_that_the_reader_knows()
    {
        var headers = StudyTables.Of(example).ToDictionary(table => table.Name, table => table.Rows.First());

        // "project" is only another name for the id or the name.
        var ofProjects = Vocabulary.ColumnsOf(TableKind.Projects).Where(column => column != "project");
        Assert.Empty(ofProjects.Except(headers["projects"]));
        Assert.Empty(Vocabulary.ColumnsOf(TableKind.Limits).Except(headers["limits"]));
    }

    [Fact]
    public async Task An_edit_keeps_every_column()
    {
        var edited = (await new StudyEdit(example).ReadAsync()).Result().Study;
        Assert.Equal(Documents.Write(example), Documents.Write(edited));
    }

    [Fact]
    public void Storage_keeps_every_property()
    {
        var stored = Documents.Read<Study>(Documents.Write(example));
        Assert.Empty(NeverSet(stored.Projects));
        Assert.Empty(NeverSet(stored.Limits));
    }

    private static List<string> NeverSet<T>(IReadOnlyList<T> records)
    {
        var blank = typeof(T)
            .GetProperties()
            .Where(property => property.CanWrite && records.All(one => IsBlank(property.GetValue(one))));
        return [.. blank.Select(property => property.Name)];

        static bool IsBlank(object value) => value is null or false or 0 or 0.0 or ICollection { Count: 0 };
    }

    private static string TableOf(string[] projects)
    {
        var rows = Array.ConvertAll(projects, CellsOf);
        var headers = rows.SelectMany(row => row.Keys).Distinct().ToList();
        var lines = rows.Select(row => string.Join(',', headers.Select(header => row.GetValueOrDefault(header))));
        return $"projects.csv\n{string.Join(',', headers)}\n{string.Join('\n', lines)}";

        static Dictionary<string, string> CellsOf(string project) =>
            project.Split(", ").Select(cell => cell.Split('=')).ToDictionary(cell => cell[0], cell => cell[1]);
    }
}
