namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>A word of a status column, and how many rows have it.</summary>
/// <param name="Column">Its column's header.</param>
internal sealed record StatusWord(string Column, string Word, int Count, ReadingQuestion Question)
{
    public Answer Likeliest => Question.Answers[0];

    public bool IsSubjectOf(AskedQuestion asked) =>
        asked.Question.Key == Question.Key && asked.Question.Column == Column;
}

/// <summary>What a planner can say that a status word means. Mappings keep these values, so never rename one.</summary>
internal static class StatusMeaning
{
    public const string NotStarted = "candidate";
    public const string Started = "started";
    public const string Finished = "finished";
    public const string Cancelled = "cancelled";
    public const string LeaveOut = "leave out";
    public const string Fund = "fund";

    /// <summary>In the order of a project's life.</summary>
    public static readonly string[] Usual = [NotStarted, Started, Finished, Cancelled];

    /// <summary>The likeliest first.</summary>
    /// <param name="name">Of a project that has the word.</param>
    public static List<Answer> AnswersFor(string name, Standing standing)
    {
        List<Answer> answers =
        [
            new(NotStarted, "Not started", $"{name} is a request like any other."),
            new(Started, "Started", $"{name} stays in, and on time, unless a scenario releases it."),
            new(Finished, "Finished", $"{name} is left out, and what requires it can go ahead."),
            new(Cancelled, "Cancelled", $"{name} is left out, and so is what requires it."),
        ];
        if (standing != Standing.Open)
            answers.Add(new(LeaveOut, "Leave out", $"{name} gets no money, and its value is not counted."));
        if (standing == Standing.Started)
            answers.Add(new(Fund, "Must be funded", $"{name} is in every portfolio, at the cost shown."));

        var likeliest = standing switch
        {
            Standing.Open => NotStarted,
            Standing.Started => Started,
            Standing.Finished => Finished,
            Standing.Dropped => Cancelled,
            Standing.Paused => LeaveOut,
        };
        return [.. answers.OrderBy(answer => answer.Value != likeliest)];
    }
}
