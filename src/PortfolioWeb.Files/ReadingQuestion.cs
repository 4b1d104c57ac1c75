using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files;

/// <param name="Value">As a mapping writes it. Mappings are kept, so never rename one.</param>
/// <param name="Label">A few words for a button.</param>
/// <param name="Effect">What it does to a real row of the file, as a sentence.</param>
internal sealed record Answer(string Value, string Label, string Effect);

/// <summary>Something in a sheet that can be read in more than one way.</summary>
/// <param name="Key">
/// Its name among the mapping's answers. It must come out the same for next quarter's file, so it names columns and
/// words, and never rows. Mappings are kept, so never change how one is made.
/// </param>
/// <param name="Text">What was found, and then the question.</param>
/// <param name="Answers">The likeliest first.</param>
internal sealed record ReadingQuestion(string Key, string Text, params IReadOnlyList<Answer> Answers)
{
    public int? Row { get; init; }

    /// <summary>Its header.</summary>
    public string? Column { get; init; }

    /// <summary>
    /// The answer that holds, with a warning, until another is given. With none, the question stops the import.
    /// </summary>
    public string? Default { get; init; }
}

/// <summary>A question that a reading has raised, and how it stands.</summary>
/// <param name="Given">The user's answer, or null.</param>
internal sealed record AskedQuestion(Sheet Sheet, ReadingQuestion Question, Answer? Given)
{
    /// <summary>Nothing can be saved or solved until it is answered.</summary>
    public bool IsOpen => Given is null && Question.Default is null;

    /// <summary>
    /// An open question goes on with its likeliest answer, so that the rest of the file can be checked.
    /// </summary>
    public Answer InForce =>
        Given ?? Question.Answers.FirstOrDefault(answer => answer.Value == Question.Default) ?? Question.Answers[0];

    /// <summary>The question for someone who has no buttons to press.</summary>
    public Problem AsProblem()
    {
        var ways = Question.Answers.Select(answer => $"\"{answer.Value}\" ({answer.Effect.TrimEnd('.')})");
        var message = IsOpen
            ? $"{Question.Text} Answer {string.Join(", or ", ways)}. In the mapping, write "
                + $"{Entry(Question.Answers[0])}."
            : $"{Question.Text} For now: {InForce.Effect} To change that, write {Entry(Other())} in the mapping.";
        return new(message, Sheet.Source, Question.Row, Question.Column);
    }

    private Answer Other() => Question.Answers.FirstOrDefault(answer => answer != InForce) ?? InForce;

    private string Entry(Answer answer)
    {
        var answers = Object(Question.Key, ImportMapping.JsonOf(answer.Value));
        return Object("sheets", Object(Sheet.Name, Object("answers", answers)));

        static string Object(string name, string value) => $"{{{ImportMapping.JsonOf(name)}: {value}}}";
    }
}
