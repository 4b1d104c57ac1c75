using System.CommandLine;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Commands;

internal sealed class SensorsCommand()
    : AnalysisCommand(SensorStudy.Name, "Ranks a plant's sensors by what their errors cost.")
{
    private static readonly Option<string> Improvement = Flags.Flag(
        "--improvement",
        "SHARE",
        "How much of its error an upgrade removes: 50%, 75% (the default) or 100%."
    );
    private static readonly Option<string> From = Flags.Flag("--from", "DATE", "The first day, such as 2025-10-01.");
    private static readonly Option<string> To = Flags.Flag("--to", "DATE", "The last day.");
    private static readonly Option<bool> NoBias = new("--no-bias")
    {
        Description = "Leaves the known bias in, and counts only outliers and noise.",
    };

    protected override Option[] Options => [Improvement, From, To, NoBias, Dates];

    protected override IEnumerable<(string Setting, string? Value)> Settings(Flags flags) =>
        [(Timeline.OrderSetting, flags.Value(Dates))];

    protected override AnalysisChoices Read(Flags flags, AnalysisChoices first) =>
        new SensorChoices
        {
            Improvement = ReadImprovement(flags) ?? ((SensorChoices)first).Improvement,
            Bias = !flags.Value(NoBias),
            From = Day(flags, From),
            To = Day(flags, To),
        };

    private static double? ReadImprovement(Flags flags)
    {
        if (flags.Number(Improvement) is not { } share)
            return null;

        // A share is at most 1, so a bare 75 can only mean 75%.
        var isBarePercentage = share >= 10 && !flags.Value(Improvement)!.Contains('%');
        return isBarePercentage ? share / 100 : share;
    }

    private static DateOnly? Day(Flags flags, Option<string> option)
    {
        if (DateOnly.TryParseExact(flags.Value(option), "yyyy-MM-dd", out var day))
            return day;
        if (flags.Value(option) is { } text)
            flags.Problems.Add(new($"\"{text}\" is not a date. Write it like 2025-10-01.", option.Name));
        return null;
    }
}
