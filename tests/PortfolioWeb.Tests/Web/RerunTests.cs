using System.Text.Json.Nodes;
using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Engine.Risk;
using PortfolioWeb.Engine.Selection;
using PortfolioWeb.Library;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>
/// The fixture "decisions" was written by version 0.1.0, whose search may list other portfolios than today's.
/// </summary>
public sealed class RerunTests
{
    private static readonly SavedRun First = Proven((100, 50, 49.8), (200, 100, 99.6), (300, 400, 398.5));

    [Fact]
    public async Task Released_decisions_are_confirmed_and_only_a_true_contradiction_is_reported()
    {
        await using var server = new TestServer();
        ReleasedDatabase.Unpack("decisions", server.Folder);
        await server.StartAsync();
        using var api = new ApiClient(server.Address);
        await using var context = server.Get<Database>().Open();
        var decisions = (await api.SendAsync("GET api/decisions")).AsArray();
        Assert.Equal(
            ["cvar", "semivariance", "semivariance"],
            decisions.Select(one => (string)one["choices"]["risk"]).Order()
        );

        foreach (var decision in decisions)
        {
            var started = await api.SendAsync($"POST api/decisions/{decision["id"]}/runs");
            await api.WaitAsync(started["id"]);
            var repeated = await ReadAsync(decision);
            Assert.True((bool)repeated["sameFigures"]);
            Assert.Equal((bool)repeated["sameFrontier"] ? "same" : "withinGap", (string)repeated["frontierAgreement"]);
            Assert.Equal(decision["portfolio"].ToJsonString(), repeated["portfolio"].ToJsonString());

            // With a point fewer, the first run's list differs whatever today's search finds.
            var runId = (Guid)decision["runId"];
            var points = context.FrontierPoints.Where(point => point.RunId == runId);
            var secondNpv = await points
                .OrderBy(point => point.ExpectedNpv)
                .Select(point => point.ExpectedNpv)
                .Skip(1)
                .FirstAsync();
            await points.Where(point => point.ExpectedNpv == secondNpv).ExecuteDeleteAsync();
            AssertVerdict("withinGap", await ReadAsync(decision));

            // Now the first run claims to have proven more than is true.
            await points.ExecuteUpdateAsync(set =>
                set.SetProperty(point => point.Bound, point => point.Risk + Math.Abs(point.Risk))
            );
            AssertVerdict("contradicted", await ReadAsync(decision));
        }

        Task<JsonNode> ReadAsync(JsonNode decision) => api.SendAsync($"GET api/decisions/{decision["id"]}");

        static void AssertVerdict(string agreement, JsonNode decision) =>
            Assert.Equal(
                (true, false, agreement),
                ((bool)decision["sameFigures"], (bool)decision["sameFrontier"], (string)decision["frontierAgreement"])
            );
    }

    [Fact]
    public void The_same_list_is_the_same() => AssertAgreement(FrontierAgreement.Same, First);

    [Fact]
    public void Other_portfolios_that_beat_no_bound_are_within_the_gap() =>
        AssertAgreement(FrontierAgreement.WithinGap, Proven((99, 49.9, 49.7), (201, 99.7, 99.5), (301, 420, 419)));

    [Fact]
    public void A_portfolio_safer_than_a_bound_allows_is_a_contradiction() =>
        AssertAgreement(FrontierAgreement.Contradicted, Proven((100, 50, 49.8), (201, 99.5, 99.4), (300, 400, 398.5)));

    [Fact]
    public void A_portfolio_beyond_either_end_by_more_than_the_gap_is_a_contradiction()
    {
        AssertAgreement(FrontierAgreement.Contradicted, Proven((100, 50, 49.8), (200, 100, 99.6), (302, 420, 419)));
        AssertAgreement(FrontierAgreement.Contradicted, Proven((90, 49, 48.9), (200, 100, 99.6), (300, 400, 398.5)));
    }

    [Fact]
    public void A_portfolio_worth_more_than_was_proven_within_the_tolerance_is_a_contradiction()
    {
        var bounded = First with
        {
            Choices = new() { RiskTolerance = 11 },
            Outcome = First.Outcome with { NpvBoundWithinTolerance = 201 },
        };
        var within = Proven((100, 50, 49.8), (210, 120, 119.9), (300, 400, 398.5));
        var over = Proven((100, 50, 49.8), (210, 122, 121.9), (300, 400, 398.5));
        Assert.Equal(FrontierAgreement.Contradicted, FrontierComparison.Of(bounded, within));
        Assert.Equal(FrontierAgreement.WithinGap, FrontierComparison.Of(bounded, over));
    }

    [Fact]
    public void A_run_that_was_stopped_or_failed_proves_no_agreement_but_can_still_contradict()
    {
        var stopped = new RunOutcome(SolutionStatus.Feasible) { Stopped = true };
        AssertAgreement(FrontierAgreement.Unproven, Proven((150, 90, 10)) with { Outcome = stopped });
        AssertAgreement(FrontierAgreement.Unproven, Proven() with { Outcome = new(null) });
        AssertAgreement(FrontierAgreement.Contradicted, Proven((250, 90, 10)) with { Outcome = stopped });
        AssertAgreement(FrontierAgreement.Contradicted, Proven() with { Outcome = new(SolutionStatus.Infeasible) });
    }

    [Fact]
    public void Bounds_at_another_confidence_are_not_compared() =>
        AssertAgreement(
            FrontierAgreement.OtherConfidence,
            Proven((250, 90, 90)) with
            {
                Choices = new() { Confidence = 0.9 },
            }
        );

    private static void AssertAgreement(FrontierAgreement expected, SavedRun second)
    {
        Assert.Equal(expected, FrontierComparison.Of(First, second));
        Assert.Equal(expected, FrontierComparison.Of(second, First));
    }

    /// <summary>A run that was proven to the default gap of 0.5%.</summary>
    private static SavedRun Proven(params (double Npv, double Risk, double Bound)[] points)
    {
        var portfolios = points.Select(point => new Portfolio(
            new Dictionary<string, double> { [$"P{point.Npv}"] = 1 },
            point.Npv,
            point.Risk,
            point.Bound,
            1 - (point.Bound / point.Risk)
        ));
        return new(Guid.NewGuid(), "Run", RunState.Finished, new(), null, null)
        {
            Points = [.. portfolios.Select(SavedPoint.Of)],
            Outcome = new(SolutionStatus.Optimal),
        };
    }
}
