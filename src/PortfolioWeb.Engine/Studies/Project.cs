namespace PortfolioWeb.Engine.Studies;

internal sealed record Project
{
    public required string Id { get; init; }

    public required ProjectValue Value { get; init; }

    public string? Name { get; init; }

    public string? Group { get; init; }

    /// <summary>Use of each of <see cref="Study.Resources"/> when funded.</summary>
    public IReadOnlyList<double> Use { get; init; } = [];

    public bool Mandatory { get; init; }

    public IReadOnlyList<string> Requires { get; init; } = [];

    public string? ExclusiveGroup { get; init; }

    /// <summary>Text columns that the model has no use for, kept for the user.</summary>
    public IReadOnlyDictionary<string, string> Attributes { get; init; } = new Dictionary<string, string>();
}
