namespace PortfolioWeb.Engine.Studies;

internal sealed record Project
{
    public required string Id { get; init; }

    public required ProjectValue Value { get; init; }

    public string? Name { get; init; }

    public string? Group { get; init; }

    /// <summary>Use of each of <see cref="Study.Resources"/> when funded.</summary>
    public IReadOnlyList<double> Use { get; init; } = [];

    /// <summary>The standard deviation of each of those, all independent. Null when they are certain.</summary>
    public IReadOnlyList<double>? UseSd { get; init; }

    /// <summary>Null for all or nothing.</summary>
    public ShareRange? Share { get; init; }

    public bool Mandatory { get; init; }

    public IReadOnlyList<string> Requires { get; init; } = [];

    public string? ExclusiveGroup { get; init; }

    /// <summary>Null when it must start on time.</summary>
    public DelayTerms? Delay { get; init; }

    /// <summary>Text columns that the model has no use for, kept for the user.</summary>
    public IReadOnlyDictionary<string, string> Attributes { get; init; } = new Dictionary<string, string>();

    /// <summary>
    /// True once it is under way, and otherwise null. It then stays in, and on time, unless it is released.
    /// </summary>
    public bool? IsStarted { get; init; }

    /// <summary>The share of its value that is left when it starts so many periods late.</summary>
    public double Discount(int delay) => delay == 0 ? 1 : Math.Pow(1 + (Delay?.Rate ?? 0), -delay);
}

/// <summary>A share is 0, or lies in this range. Value and use scale with it.</summary>
internal sealed record ShareRange(double Min, double Max)
{
    /// <summary>What a rule that needs the project funded gets at least, when <see cref="Min"/> is 0.</summary>
    public const double Token = 1e-6;

    public double Least() => Math.Max(Min, Math.Min(Token, Max));
}

/// <param name="Most">Periods.</param>
/// <param name="Rate">The discount for each of them.</param>
internal sealed record DelayTerms(int Most, double Rate);
