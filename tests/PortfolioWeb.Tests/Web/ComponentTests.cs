using Bunit;
using Microsoft.AspNetCore.Components;
using Microsoft.Extensions.DependencyInjection;
using MudBlazor.Services;
using Plotly.Blazor.Traces;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Charts;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Runs;
using PortfolioWeb.Pages.Scenarios;
using PortfolioWeb.Pages.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

public sealed class ComponentTests : IAsyncDisposable
{
    private static readonly Study Study = Given.Study(
        "projects.csv\nid,name,group,npv,sd,cost 2027,cost 2028\nA,<b>Dam</b>,X,1000,5,1,2\nB,Road,X,2500.5,9,30,40",
        "limits.csv\nresource,period,max\ncost,each,1234.5",
        "settings.csv\nsetting,value\ncurrency,$M"
    );

    private static readonly SavedRun Run = new(
        Guid.Empty,
        "Run 1",
        RunState.Finished,
        new() { RiskTolerance = 25 },
        new(Guid.Empty, "Base"),
        new(Guid.Empty, "Plan", null, Guid.Empty, [])
    )
    {
        Points = [Point(1000, 100, 100, "A"), Point(2500.5, 400, 399, "B"), Point(3500.5, 900, 450, "A", "B")],
        Outcome = new(SolutionStatus.Optimal) { NpvBoundWithinTolerance = 2510 },
    };

    private readonly BunitContext context = new();

    public ComponentTests()
    {
        context.Services.AddMudServices(options => options.PopoverOptions.CheckForPopoverProvider = false);
        context.Services.AddSingleton(new Access(null) { Actor = Actor.Local });
        context.ComponentFactories.AddStub<CorrelationUpload>();
        context.JSInterop.Mode = JSRuntimeMode.Loose;
    }

    public ValueTask DisposeAsync() => context.DisposeAsync();

    [Theory]
    [InlineData(
        25.0,
        -1,
        "Portfolio 2 of 3",
        "Best within your tolerance",
        "below $19.9M. None within the tolerance is worth more than $2,510.0M"
    )]
    [InlineData(10.0, -1, "Portfolio 1 of 3", "Best of these within", "Proven optimal")]
    [InlineData(25.0, 2, "Portfolio 3 of 3", "$5.0M over your tolerance", "Not yet proven optimal (gap 29.29%)")]
    [InlineData(5.0, -1, "Portfolio 1 of 3", "Every portfolio found is over", "Proven optimal")]
    [InlineData(null, -1, "Portfolio 3 of 3", "Set a risk tolerance", "Not yet proven")]
    public void The_selection_says_where_it_stands_and_claims_only_what_is_proven(
        double? tolerance,
        int point,
        string title,
        string standing,
        string proof
    )
    {
        var card = Render<SelectionCard>(
            new FrontierView(Run, Study, Run.Points.ElementAtOrDefault(point)?.Key, tolerance)
        );
        Assert.Equal(title, card.Find("h2").TextContent);
        Assert.Contains(standing, card.Find(".standing").TextContent);
        Assert.Contains(proof, card.Find(".proof").TextContent);
    }

    [Fact]
    public void The_arrows_and_the_table_select_portfolios()
    {
        var view = new FrontierView(Run, Study, null, 25);
        var selected = new List<string>();
        Render<SelectionCard>(view, card => card.Add(c => c.Selected, selected.Add))
            .Find("[aria-label='Less risk']")
            .Click();
        var table = Render<FrontierTable>(view, parameters => parameters.Add(c => c.Selected, selected.Add));
        table.Find(".mud-expand-panel-header").Click();
        table.FindAll("button.link")[2].Click();
        Assert.Equal([Run.Points[0].Key, Run.Points[2].Key], selected);
    }

    [Fact]
    public void The_project_table_shows_text_as_text_and_adds_up()
    {
        var table = Render<ProjectTable>(Study);
        Assert.Empty(table.FindAll("b"));
        Assert.Contains("<b>Dam</b>", table.Find("tbody").TextContent);
        Assert.Equal(["3,500.5", "73.00"], table.FindAll("tfoot .figure").Select(cell => cell.TextContent));
        Assert.Single(
            Render<ProjectTable>(Study, parameters => parameters.Add(c => c.Only, id => id == "B")).FindAll("tbody tr")
        );
    }

    [Fact]
    public void Chart_labels_escape_the_users_text()
    {
        var figure = FrontierFigure.Of(
            new(Run, Study with { Settings = new() { Currency = "<a href='x'>" } }, null, 25)
        );
        var labels = figure
            .Traces.Cast<Scatter>()
            .SelectMany(trace => trace.HoverTextArray ?? [])
            .Append(figure.Layout.YAxis[0].Title.Text)
            .Append(figure.Layout.Annotations[0].Text);
        Assert.All(labels, label => Assert.Contains("&lt;a href", label));
    }

    [Fact]
    public void An_untouched_form_changes_nothing()
    {
        var scenario = new Scenario
        {
            Gap = 0.007,
            RiskTolerance = 1.0 / 3,
            Seed = -4,
            TimeLimitSeconds = 60,
        };
        Assert.Equal(Documents.Write(scenario), Documents.Write(new ScenarioForm(Study, scenario).Read()));
    }

    [Fact]
    public void A_mistyped_limit_is_an_error_and_never_a_blank()
    {
        var form = new ScenarioForm(Study, new());
        var card = Render<LimitsCard>(form);
        card.Find("input[aria-label='At most']").Input("12o0");
        Assert.Contains("Write a number", card.Markup);
        Assert.Contains("12o0", Assert.Throws<BadInputException>(form.Read).Message);
        card.Find("input[aria-label='At most']").Input("1,200");
        Assert.Equal([new Limit("cost", "each", null, 1200)], form.Read().Limits);
    }

    [Fact]
    public void Correlations_are_edited_and_checked()
    {
        var form = new ScenarioForm(Study, new());
        var card = Render<CorrelationsCard>(form);
        card.Find("input[aria-label='Default correlation']").Input("0.4");
        Assert.Equal(0.4, form.Read().Correlations.Default);
        card.FindAll("button").Single(button => button.TextContent.Contains("Add a")).Click();
        Assert.Contains("correlation line 1", Assert.Throws<BadInputException>(form.Read).Message);
        Assert.Contains(
            "uploaded trials already say",
            Render<CorrelationsCard>(new ScenarioForm(Given.Hedged(2), new())).Markup
        );
    }

    [Fact]
    public void Upload_problems_are_listed_with_their_place() =>
        Assert.Equal(
            ["limits.csv", "7", "max", "Type a number."],
            context
                .Render<ProblemTable>(table =>
                    table.Add(c => c.Problems, [new("limits.csv", 7, "max", "Type a number.")])
                )
                .FindAll("td")
                .Select(cell => cell.TextContent)
        );

    [Theory]
    [InlineData("$M", 5_000, -1234.56, "−$1,234.6M")]
    [InlineData("kEUR", 2e6, 1234567.8, "1,234,568\u00A0kEUR")]
    [InlineData(null, 0.5, -0.00001, "0.0000")]
    public void Money_has_its_unit_and_thousands_marks(string unit, double scale, double value, string text) =>
        Assert.Equal(text, new Money(unit, scale).Amount(value));

    private static SavedPoint Point(double npv, double risk, double bound, params string[] ids) =>
        SavedPoint.Of(new Portfolio(ids.ToDictionary(id => id, _ => 1.0), npv, risk, bound, (risk - bound) / risk));

    private IRenderedComponent<T> Render<T>(object shared, Action<ComponentParameterCollectionBuilder<T>> more = null)
        where T : IComponent =>
        context.Render<T>(parameters =>
        {
            _ = shared switch
            {
                FrontierView view => parameters.AddCascadingValue(view),
                ScenarioForm form => parameters.AddCascadingValue(form),
                _ => parameters.AddCascadingValue((Study)shared),
            };
            more?.Invoke(parameters);
        });
}
