using System.CommandLine;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Backtests;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Commands;

internal sealed class BacktestCommand()
    : AnalysisCommand(
        BacktestStudy.Name,
        "Shows how nine ways of sharing money among assets would have done, out of sample."
    )
{
    private static readonly Option<string> Window = Flags.Flag(
        "--window",
        "M",
        "How many past rows each choice of weights sees. By default 260 days or 60 months."
    );
    private static readonly Option<string> Rebalance = Flags.Flag(
        "--rebalance",
        "R",
        "Rows between trades. By default about a month."
    );
    private static readonly Option<string> Benchmark = Flags.Flag(
        "--benchmark",
        "NAME",
        "The strategy that the others are tested against; equal by default."
    );
    private static readonly Option<string> Cost = Flags.Flag(
        "--cost",
        "C",
        "The cost of trading, as a share of what is bought and sold."
    );
    private static readonly Option<string> Clustering = Flags.Flag(
        "--clustering",
        "direct|columns",
        "Whether HRP clusters on the assets' distances, or on the distances between their columns."
    );
    private static readonly Option<string> Table = Flags.Flag(
        "--table",
        "N",
        "Which table to read, in a file with several; the first by default."
    );
    private static readonly Option<bool> Sweep = new("--sweep")
    {
        Description = "Also tries a quarter, a half and twice the window.",
    };
    private static readonly Option<bool>[] Values =
    [
        new($"--{ReturnsOf.Prices}") { Description = "The figures are prices." },
        new($"--{ReturnsOf.Percent}") { Description = "The figures are returns in percent: 1.5 is 1.5%." },
        new($"--{ReturnsOf.Fractions}") { Description = "The figures are returns as fractions: 0.015 is 1.5%." },
    ];

    protected override Option[] Options =>
        [Window, Rebalance, .. Values, Dates, Table, Benchmark, Cost, Clustering, Sweep];

    protected override IEnumerable<(string Setting, string? Value)> Settings(Flags flags)
    {
        var given = Array.FindAll(Values, flag => flags.Value(flag));
        if (given.Length > 1)
            flags.Problems.Add(new($"The figures cannot be both. Give this or {given[0].Name}.", given[1].Name));
        return
        [
            (ReturnsOf.Setting, given.FirstOrDefault()?.Name[2..]),
            (Timeline.OrderSetting, flags.Value(Dates)),
            (BacktestReader.TableSetting, flags.Value(Table)),
        ];
    }

    protected override AnalysisChoices Read(Flags flags, AnalysisChoices first) =>
        first is not BacktestChoices usual
            ? first
            : new BacktestChoices
            {
                Window = flags.Whole(Window) ?? usual.Window,
                Rebalance = flags.Whole(Rebalance) ?? usual.Rebalance,
                Benchmark = Names.Key(flags.Value(Benchmark) ?? usual.Benchmark),
                Cost = flags.Number(Cost) ?? 0,
                Clustering = Names.Key(flags.Value(Clustering) ?? usual.Clustering),
                Sweep = flags.Value(Sweep),
            };
}
