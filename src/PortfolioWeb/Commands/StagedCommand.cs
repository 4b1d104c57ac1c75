using System.CommandLine;
using PortfolioWeb.Engine.Staged;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Commands;

internal sealed class StagedCommand()
    : AnalysisCommand(StagedStudy.Name, "Finds what to do with each project in every state of the future.")
{
    private static readonly Option<string> Risk = Flags.Flag(
        "--risk",
        "lsad|edr",
        "The measure of risk; lsad by default."
    );
    private static readonly Option<string> Aversion = Flags.Flag(
        "--aversion",
        "L",
        "Maximises expected final value − L × risk; 0.5 by default."
    );
    private static readonly Option<string> Threshold = Flags.Flag(
        "--threshold",
        "T",
        "For edr: the final value below which results are shortfalls."
    );
    private static readonly Option<string> Gap = Flags.Flag(
        "--gap",
        "G",
        "How close to optimal to prove it. By default 0.005, and then exact if that is quick."
    );
    private static readonly Option<string> Points = Flags.Flag(
        "--points",
        "N",
        "Also traces a frontier with up to N other aversions."
    );
    private static readonly Option<bool> Relax = new("--relax")
    {
        Description = "Lets actions be taken in part: the LP relaxation.",
    };
    private static readonly Option<bool> NoFlexibility = new("--no-flexibility")
    {
        Description = "Skips the best plan that cannot react.",
    };

    protected override Option[] Options => [Risk, Aversion, Threshold, Gap, Points, Relax, NoFlexibility];

    protected override AnalysisChoices Read(Flags flags, AnalysisChoices first) =>
        new StagedChoices
        {
            Risk = Names.Key(flags.Value(Risk) ?? ((StagedChoices)first).Risk),
            Aversion = flags.Number(Aversion) ?? ((StagedChoices)first).Aversion,
            Threshold = flags.Number(Threshold),
            Gap = flags.Number(Gap),
            Points = flags.Whole(Points) ?? 0,
            Relax = flags.Value(Relax),
            Flexibility = !flags.Value(NoFlexibility),
        };
}
