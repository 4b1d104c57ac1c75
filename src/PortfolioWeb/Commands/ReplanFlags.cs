using System.CommandLine;
using PortfolioWeb.Engine.Scenarios;
using PortfolioWeb.Engine.Scenarios.Drivers;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Library;

namespace PortfolioWeb.Commands;

/// <summary>The flags that put a study under stress, or tie it to an approved plan.</summary>
internal sealed class ReplanFlags(Flags flags)
{
    public static readonly Option<string> Baseline = Flags.Flag(
        "--baseline",
        "PLAN",
        "An approved plan: a file that lists its projects. The result also says how that plan fares."
    );
    private static readonly Option<string> MaxChanges = Flags.Flag(
        "--max-changes",
        "K|fewest",
        "At most K projects are added to the baseline or dropped from it, or the fewest that make it fit."
    );
    private static readonly Option<string[]> Release = new("--release")
    {
        HelpName = "IDS",
        Description = "Started projects that may be stopped, separated by ;.",
    };
    private static readonly Option<string[]> ScaleUse = new("--scale-use")
    {
        HelpName = "RESOURCE=FACTOR",
        Description = "Every project uses that much more. If it is the investment, NPVs fall by the extra, discounted.",
    };
    private static readonly Option<string[]> Stresses = new("--stress")
    {
        HelpName = "DRIVER=LEVEL[@PROJECTS]",
        Description = "Moves costs, benefits, price, use:RESOURCE, discount rate, correlation or chance:RISK.",
    };

    public static Option[] Options { get; } = [Baseline, MaxChanges, Release, ScaleUse, Stresses];

    public bool WantsFewest => Names.Same(flags.Value(MaxChanges), "fewest");

    /// <summary>The approved plan in a study's ids. Null if none is given.</summary>
    /// <exception cref="BadInputException">Its file cannot be read, or names what the study lacks.</exception>
    public Plan? ReadPlan(Study study, TextWriter errors)
    {
        if (flags.Value(Baseline) is not { } path)
            return null;
        if (!File.Exists(path))
            throw new BadInputException("There is no such file. Check the path.", path);

        var (plan, notes) = PlanFile.Read(InputFile.At(path, Path.GetFileName(path)), study);
        notes.ForEach(note => errors.WriteLine($"note: {note}"));
        return plan;
    }

    /// <exception cref="BadInputException">A flag is malformed, or lacks another.</exception>
    public Scenario ApplyTo(Scenario scenario, Plan? approved)
    {
        if (approved is null && flags.Has(MaxChanges))
            throw new BadInputException("Changes are counted from a plan. Give one with --baseline.", MaxChanges.Name);

        var most = WantsFewest ? null : flags.Whole(MaxChanges);
        flags.ThrowIfWrong();
        var uses = (flags.Value(ScaleUse) ?? []).Select(UseStress);
        var others = (flags.Value(Stresses) ?? []).Select(text => StressText.Read(text, Stresses.Name));
        List<string> released = [.. (flags.Value(Release) ?? []).SelectMany(ProjectSelector.Parts)];
        return scenario.Stressed([.. uses, .. others]) with
        {
            Baseline = approved is null ? null : new([.. approved.Shares.Keys], most),
            Released = released.Count > 0 ? released : null,
        };
    }

    private static Stress UseStress(string text)
    {
        var at = text.LastIndexOf('=');
        if (at <= 0)
            throw new BadInputException($"\"{text}\" is not RESOURCE=FACTOR. Write it like capex=1.1.", ScaleUse.Name);
        return StressText.Read(UseDriver.Prefix + Vocabulary.WithoutUnit(text[..at]) + text[at..], ScaleUse.Name);
    }
}
