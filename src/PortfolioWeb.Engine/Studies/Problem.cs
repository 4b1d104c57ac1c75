namespace PortfolioWeb.Engine.Studies;

/// <summary>Something wrong with the input: where it is, and a message that says how to put it right.</summary>
/// <param name="Row">As a spreadsheet numbers it, from 1.</param>
internal sealed record Problem(string Message, string? Source = null, int? Row = null, string? Column = null)
{
    public string Place()
    {
        string?[] parts = [Source, Row is null ? null : $"row {Row}", Column is null ? null : $"column {Column}"];
        return string.Join(", ", parts.OfType<string>());
    }

    public override string ToString() => Place() is { Length: > 0 } place ? $"{place}: {Message}" : Message;
}

/// <summary>The input cannot be used as it is. Holds every problem that was found.</summary>
internal sealed class BadInputException(IReadOnlyList<Problem> problems) : Exception(string.Join('\n', problems))
{
    public BadInputException(string message, string? source = null)
        : this([new Problem(message, source)]) { }

    public IReadOnlyList<Problem> Problems { get; } = problems;

    public static void ThrowIfAny(IReadOnlyList<Problem> problems)
    {
        if (problems.Count > 0)
            throw new BadInputException(problems);
    }
}
