using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// A small request list with yearly savings and two budgets, which is valued here apart from the product.
/// </summary>
internal sealed record RandomRequests(RandomRequests.Request[] Requests, int Budget, double Rate)
{
    public const int Count = 8;

    public static RandomRequests Draw(Random random) =>
        new([.. Enumerable.Range(0, Count).Select(i => DrawOne(i, random))], random.Next(60, 130), 0.08);

    public static Request DrawOne(int number, Random random) =>
        new($"P{number}", random.Next(5, 50), random.Next(1, 50), random.Next(5, 35));

    public Study ToStudy() =>
        Given.Study(
            "projects.csv\nid,capex 2027,capex 2028,annual benefit,life\n"
                + string.Join('\n', Requests.Select(one => $"{one.Id},{one.First},{one.Second},{one.Saving},4")),
            $"limits.csv\nresource,period,max\ncapex,each,{Budget}",
            $"settings.csv\nsetting,value\ndiscount rate,{Rate}"
        );

    public IEnumerable<Plan> Plans() =>
        Enumerable
            .Range(0, 1 << Requests.Length)
            .Select(mask => Plan.Of(Requests.Where((_, i) => ((mask >> i) & 1) == 1).Select(one => one.Id)));

    public bool Fits(Plan plan, double cost = 1) =>
        cost * Math.Max(In(plan).Sum(one => one.First), In(plan).Sum(one => one.Second)) <= Budget + 1e-9;

    public double Value(Plan plan, double cost = 1, double benefit = 1, double rise = 0)
    {
        var discount = 1 / (1 + Rate + rise);
        var annuity = Enumerable.Range(2, 4).Sum(time => Math.Pow(discount, time));
        return In(plan).Sum(one => (benefit * one.Saving * annuity) - (cost * (one.First + (one.Second * discount))));
    }

    private IEnumerable<Request> In(Plan plan) => Requests.Where(one => plan.Funds(one.Id));

    internal sealed record Request(string Id, int First, int Second, int Saving);
}
