using System.Text.Json.Nodes;
using PortfolioWeb.Commands;

namespace PortfolioWeb.Tests.Commands;

public sealed class DiffCommandTests : IDisposable
{
    private const string Header = "id,name,npv,capex 2027,capex 2028,site";

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Each_kind_of_change_is_told_and_the_totals_add_up()
    {
        var (status, output) = Run(
            $"{Header}\nA,Dam,1,10,,N\nB,Pier,1,10,,N\nC,Road,1,10,,N\nD,Mill,1,,10,N\nE,Kiln,1,10,,N\nF,Dock,1,4,,N",
            $"{Header}\nA,Weir,1,10,,N\nB,Pier,1,,15,N\nZ,Road,1,10,,N\nD,Mill,1,8,,N\nE,Kiln,3,10,,S\nG,Barn,1,7,,N",
            "--json"
        );

        var json = JsonNode.Parse(output);
        var told = json["projects"].AsArray().Select(one => $"{one["id"]} {string.Join('+', one["kinds"].AsArray())}");
        Assert.Equal(0, status);
        Assert.Equal(
            ["G new", "F gone", "A renamed", "Z renamed", "B dearer+later", "D cheaper+earlier", "E other"],
            told
        );
        Assert.Equal(
            "Capex requested goes from 54 to 60: +5 from dearer projects, −2 from cheaper projects, "
                + "+7 from new projects and −4 from those that have gone.",
            (string)json["summary"][1]
        );
        Assert.Equal(["npv: 1 → 3", "site: N → S"], json["projects"][6]["details"].AsArray().Select(one => $"{one}"));
    }

    [Fact]
    public void A_year_that_has_dropped_off_makes_nothing_cheaper_or_later()
    {
        var (_, output) = Run("id,npv,capex 2027,capex 2028\nA,1,5,6", "id,npv,capex 2028,capex 2029\nA,1,6,");

        Assert.Contains("No project has changed.", output);
        Assert.Contains("compared from 2028 on", output);
    }

    [Fact]
    public void Yearly_savings_are_compared_without_a_discount_rate()
    {
        const string Columns = "id,cost,annual benefit,life";

        var (status, output) = Run($"{Columns}\nA,10,3,5", $"{Columns}\nA,10,4,5");

        Assert.Equal(0, status);
        Assert.Contains("Annual benefit: 3 → 4", output);
        Assert.DoesNotContain("NPV", output);
    }

    [Fact]
    public void A_fault_is_located_in_its_file()
    {
        var (status, output) = Run("id,npv\nA,1", "id,npv\nA,1\nB,much", "--json");

        Assert.Equal(2, status);
        Assert.Contains("new.csv", output);
    }

    private (int Status, string Output) Run(string earlier, string later, params string[] flags)
    {
        string[] paths = [Path.Combine(folder, "old.csv"), Path.Combine(folder, "new.csv")];
        File.WriteAllText(paths[0], earlier);
        File.WriteAllText(paths[1], later);
        using var output = new StringWriter();
        var status = CommandLine.Run(["diff", .. paths, .. flags], output, TextWriter.Null, CancellationToken.None);
        return (status, output.ToString());
    }
}
