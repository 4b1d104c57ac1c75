using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;

namespace PortfolioWeb.Library.Versions;

/// <summary>What a scenario needs looking at for, once it follows a new version.</summary>
/// <param name="Problems">It cannot be run until these are mended.</param>
internal sealed record ScenarioNotice(
    Guid Id,
    string Name,
    IReadOnlyList<string> Problems,
    IReadOnlyList<string> Cautions
);

/// <summary>A new version as it would be saved, with everything that its planner should know first.</summary>
/// <param name="Kept">What the files lack and the earlier version supplies, besides the set-up's answers.</param>
/// <param name="Warnings">What could not be kept as it was, or has come to mean something else.</param>
internal sealed record VersionProposal(
    Succession Succession,
    VersionSource Source,
    VersionDifferences Differences,
    IReadOnlyList<string> Kept,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<ScenarioNotice> Scenarios
);

/// <summary>Files on their way to becoming the next version of a study.</summary>
internal sealed class NewVersion
{
    private readonly CarriedMapping carried;

    /// <param name="stored">The study's own mapping, or else the one remembered for this layout.</param>
    /// <param name="given">What came with the files.</param>
    public NewVersion(
        Predecessor predecessor,
        IReadOnlyList<InputFile> files,
        ImportMapping stored,
        ImportMapping given
    )
    {
        Predecessor = predecessor;
        carried = new(predecessor, files);
        Mapping = carried.From(stored, given);
    }

    public Predecessor Predecessor { get; }

    /// <summary>To read the files with, until their planner corrects it.</summary>
    public ImportMapping Mapping { get; }

    /// <summary>A sentence for each of the study's answers that does not fit these files.</summary>
    public IReadOnlyList<string> Lapsed => carried.Lapsed;

    /// <summary>Files of another kind of study cannot follow, since its scenarios would mean nothing.</summary>
    public Problem? WrongKind(Inspection inspection) =>
        inspection.Study is { } study && study.Analysis?.KindName() != Predecessor.Saved.Kind
            ? new("These files are another kind of study. Upload them from the start page, as a new study.")
            : null;

    /// <exception cref="BadInputException">The files still have problems.</exception>
    public VersionProposal Propose(Inspection inspection, ImportMapping mapping)
    {
        var read = inspection.Result().Study;
        if (WrongKind(inspection) is { } wrong)
            throw new BadInputException([wrong]);

        var earlier = Predecessor.Study;
        var source = VersionSource.Of(inspection, mapping);
        var rules = new CarriedRules(Predecessor, new(earlier, read, inspection.Projects), inspection);
        var study = read.Analysis is null ? rules.Apply(carried.Settled, source) : read;
        var succession = new Succession(earlier, study, inspection.Projects);
        var cautions = LimitCautions.Of(earlier.Limits, study.Limits, earlier, study);
        var notices = Predecessor.Scenarios.Select(scenario =>
        {
            var choices = ScenarioFollowing.Follow(scenario.Choices, succession);
            var problems = ScenarioFollowing.Obstacles(choices, succession);
            return new ScenarioNotice(
                scenario.Id,
                scenario.Name,
                problems,
                ScenarioFollowing.Cautions(choices, earlier, study)
            );
        });
        return new(
            succession,
            source,
            VersionComparer.Compare(succession),
            rules.Kept,
            [.. Lapsed, .. rules.Lapsed, .. cautions],
            [.. notices.Where(notice => notice.Problems.Count + notice.Cautions.Count > 0)]
        );
    }
}
