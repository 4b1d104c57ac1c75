namespace PortfolioWeb.Storage.Tables;

internal sealed class StudyRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public required string Name { get; set; }

    /// <summary>Null for a selection of projects.</summary>
    public string? Kind { get; init; }

    /// <summary>Where the figures come from, shown beside every result.</summary>
    public string? Credit { get; init; }

    /// <summary>The bundled sample that it was opened from.</summary>
    public string? Sample { get; init; }

    public DateTime CreatedAt { get; init; } = DateTime.UtcNow;

    /// <summary>Only its members and administrators may see it.</summary>
    public bool IsRestricted { get; set; }

    public List<MemberRow> Members { get; init; } = [];

    public List<VersionRow> Versions { get; init; } = [];
}

/// <summary>A study's data at one time. Never changed, so that a run can always be explained.</summary>
internal sealed class VersionRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public Guid StudyId { get; init; }

    public StudyRow Study { get; init; } = null!;

    public int Number { get; init; } = 1;

    public int ProjectCount { get; init; }

    public required string Document { get; init; }

    public required List<string> Notes { get; init; }

    /// <summary>The corrections and answers that its files were read with. Null if it came without any.</summary>
    public string? Mapping { get; init; }

    public DateTime CreatedAt { get; init; } = DateTime.UtcNow;

    public List<ScenarioRow> Scenarios { get; init; } = [];
}

/// <summary>One project's uploaded trials, as little-endian doubles.</summary>
internal sealed class TrialColumnRow
{
    public Guid VersionId { get; init; }

    public int Position { get; init; }

    public required byte[] Values { get; init; }
}

internal sealed class ScenarioRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public Guid VersionId { get; init; }

    public VersionRow Version { get; init; } = null!;

    public required string Name { get; set; }

    public required string Choices { get; set; }

    /// <summary>Counts saves, so that one planner's save cannot silently undo another's.</summary>
    public int Revision { get; set; }

    public DateTime CreatedAt { get; init; } = DateTime.UtcNow;

    public List<RunRow> Runs { get; init; } = [];
}

internal sealed class RunRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public Guid ScenarioId { get; init; }

    public ScenarioRow Scenario { get; init; } = null!;

    /// <summary>The run's own version and choices, which later edits of the scenario leave alone.</summary>
    public Guid VersionId { get; init; }

    public required string Choices { get; init; }

    public required string Name { get; set; }

    public RunState State { get; set; }

    public bool CancelRequested { get; set; }

    /// <summary>Starts that ended with neither a result nor a clean shutdown.</summary>
    public int Attempts { get; set; }

    /// <summary>Whose turn in the queue it takes.</summary>
    public Guid? OwnerId { get; init; }

    public Guid? ClaimId { get; set; }

    /// <summary>On several machines: the scheduler's job that is solving it.</summary>
    public string? Holder { get; set; }

    public string? Outcome { get; set; }

    /// <summary>For a study of another kind, which has no points: how far it is, and its result.</summary>
    public string? Progress { get; set; }

    public DateTime CreatedAt { get; init; } = DateTime.UtcNow;

    public DateTime? StartedAt { get; set; }

    public DateTime? FinishedAt { get; set; }

    public List<PointRow> Points { get; init; } = [];
}

internal sealed class PointRow
{
    public Guid RunId { get; init; }

    public required string Key { get; init; }

    public required string Shares { get; init; }

    /// <summary>Null when every project starts on time.</summary>
    public string? Delays { get; init; }

    public double ExpectedNpv { get; init; }

    public double Risk { get; init; }

    /// <summary>Null where the objective is expected NPV.</summary>
    public double? Objective { get; init; }

    /// <summary>The total that the search kept low. Null where that was the risk.</summary>
    public double? Other { get; init; }

    public double? Bound { get; set; }

    public double? Gap { get; set; }
}

internal sealed class DecisionRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    /// <summary>The run holds the study's version and the frontier.</summary>
    public Guid RunId { get; init; }

    public RunRow Run { get; init; } = null!;

    public DateOnly Date { get; init; }

    public required string Note { get; init; }

    public required string Portfolio { get; init; }

    public required string Scenario { get; init; }

    public required string Choices { get; init; }

    public DateTime RecordedAt { get; init; } = DateTime.UtcNow;

    /// <summary>The one that it was picked with, which can differ from the run's.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Null where there are no accounts.</summary>
    public string? RecordedBy { get; init; }

    public DateTime? WithdrawnAt { get; set; }

    public string? WithdrawnBecause { get; set; }

    public Guid? RerunId { get; set; }
}

internal sealed class MappingRow
{
    /// <summary>A digest of the column names that it applies to.</summary>
    public required string Header { get; init; }

    public required string Document { get; init; }

    public DateTime UsedAt { get; init; } = DateTime.UtcNow;
}
