using System.Text.Json;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Web;

/// <summary>
/// The API publishes a few of the engine's types under the names that they have in the code. Clients depend on those
/// names, so one may be added here, and none changed or removed.
/// </summary>
public class ApiNamesTests
{
    [Fact]
    public async Task The_engines_choices_keep_their_published_names()
    {
        await using var server = await TestServer.StartedAsync();
        var json = server.Get<IOptions<JsonOptions>>().Value.SerializerOptions;

        Assert.Equal("aversion flexibility gap points relax risk threshold", PropertiesOf<StagedChoices>(json));
        Assert.Equal("benchmark clustering cost rebalance sweep window", PropertiesOf<BacktestChoices>(json));
        Assert.Equal("bias from improvement to", PropertiesOf<SensorChoices>(json));
        Assert.Equal("auto benders milp miqp regularisedBenders vns", MembersOf<Method>(json));
        Assert.Equal("balanced max", MembersOf<ConfidenceGoal>(json));
    }

    private static string PropertiesOf<T>(JsonSerializerOptions json) =>
        Sorted(json.GetTypeInfo(typeof(T)).Properties.Select(property => property.Name));

    private static string MembersOf<T>(JsonSerializerOptions json)
        where T : struct, Enum =>
        Sorted(Enum.GetValues<T>().Select(member => JsonSerializer.SerializeToElement(member, json).GetString()));

    private static string Sorted(IEnumerable<string> names) => string.Join(' ', names.Order(StringComparer.Ordinal));
}
