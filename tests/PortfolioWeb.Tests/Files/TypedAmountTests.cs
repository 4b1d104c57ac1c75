using PortfolioWeb.Files.Export;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Scenarios;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>Amounts that are typed on a page as 20M or 250k.</summary>
public class TypedAmountTests
{
    [Theory]
    [InlineData("20M", null, 20e6)]
    [InlineData("20M", "$M", 20.0)]
    [InlineData("20M", "$k", 20e3)]
    [InlineData("$1.5m", "USD", 1.5e6)]
    [InlineData("-250k", "EUR m", -0.25)]
    [InlineData("20", "$M", 20.0)]
    [InlineData("€20M", "$M", null)]
    [InlineData("5m", "s", null)]
    [InlineData("5k", "%", null)]
    [InlineData("1,5M", "$", null)]
    public void A_field_reads_an_amount_in_its_own_unit_or_refuses_it(string text, string unit, double? expected)
    {
        var box = new NumberBox();
        box.ReadIn(unit);
        box.Text = text;

        Assert.Equal(expected, box.Value);
        Assert.Equal(expected is null, box.Error is not null);
    }

    [Fact]
    public void A_field_says_how_it_read_an_amount_and_follows_a_change_of_unit()
    {
        var box = new NumberBox { Text = "20M" };
        box.ReadIn("$k");
        Assert.Equal("= 20,000 $k", box.Reading);
        box.ReadIn("$M");
        Assert.Equal(20, box.Value);
    }

    [Fact]
    public async Task The_grid_writes_amounts_out_in_the_unit_of_each_cell_and_leaves_labels_alone()
    {
        var study = Reading
            .Of("id,npv ($M),capex 2027 ($k),Cost band\n2B,5,10,5M+\n3B,6,20,small", "capex,2027,25")
            .Study;
        var edit = new StudyEdit(study);
        Type("projects", "npv", "250k");
        Type("projects", "capex", "$1.5m");
        Type("projects", "Cost band", "5M");
        Type("limits", "max", "20M");

        var edited = (await edit.ReadAsync()).Result().Study;
        var project = edited.Projects[0];
        Assert.Equal(
            ("2B", 0.25, 1500, "5M"),
            (project.Id, project.Value.Mean(), project.Use[0], project.Attributes["Cost band"])
        );
        Assert.Equal(20_000, edited.Limits[0].Max);

        void Type(string name, string header, string text)
        {
            var table = edit.Tables.Find(one => one.Name == name);
            table.Rows[1][table.Rows[0].FindIndex(one => one.StartsWith(header, StringComparison.Ordinal))] = text;
            new GridAmounts(study).Expand(table);
        }
    }
}
