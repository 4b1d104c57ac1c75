using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Files;

/// <summary>Who is reading the files, which decides what they can be asked.</summary>
internal enum Audience
{
    /// <summary>The command or the API, where a question is an error.</summary>
    Script,

    /// <summary>The preview, where a question has buttons.</summary>
    Preview,

    /// <summary>The grid, which shows a study in the product's own words. Its tables are read as they stand.</summary>
    Editor,
}

/// <summary>Collects what reading finds, so that the user hears of every problem at once.</summary>
internal sealed class Report(Audience audience = Audience.Script)
{
    // The grid marks each cell that is wrong, so it needs a problem for each.
    private readonly ProblemList problems = new(joinsAlike: audience != Audience.Editor);

    public Audience Audience => audience;

    /// <summary>Everything that was skipped or assumed, so that neither happens silently.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The notes that may mean a wrong answer. They are among <see cref="Notes"/> too.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>The notes that say what was left out. They are among <see cref="Notes"/> too.</summary>
    public List<string> Omissions { get; } = [];

    /// <summary>Answered or not.</summary>
    public List<AskedQuestion> Questions { get; } = [];

    /// <summary>They are among the problems too.</summary>
    public Dictionary<Gap, Problem> Gaps { get; } = [];

    /// <summary>Open questions count.</summary>
    public int ProblemCount => problems.Count + Questions.Count(asked => asked.IsOpen);

    public void Add(Problem problem) => problems.Add(problem);

    public void Add(Gap gap, Problem problem)
    {
        Gaps[gap] = problem;
        Add(problem);
    }

    public void Note(string source, string note) => Notes.Add($"{source}: {note}");

    public void Warn(string source, string warning)
    {
        Note(source, warning);
        Warnings.Add(Notes[^1]);
    }

    public void Omit(string source, string what)
    {
        Note(source, what);
        Omissions.Add(Notes[^1]);
    }

    /// <summary>The value of the answer to go on with. See <see cref="AskedQuestion.InForce"/>.</summary>
    public string Ask(Sheet sheet, SheetMapping mapping, ReadingQuestion question)
    {
        var written = mapping.AnswerTo(question.Key);
        var given = question.Answers.FirstOrDefault(answer => Names.Same(answer.Value, written));

        // An answer that does not fit must not pass for the default.
        if (written is not null && given is null)
        {
            question = question with
            {
                Default = null,
                Text = $"{question.Text} \"{written}\" is not one of its answers.",
            };
        }
        var asked = new AskedQuestion(sheet, question, given);
        Questions.Add(asked);
        if (given is not null)
        {
            Note(sheet.Source, $"You answered \"{given.Value}\" for \"{question.Key}\". {given.Effect}");
        }
        else if (!asked.IsOpen && audience == Audience.Script)
        {
            Notes.Add(asked.AsProblem().ToString());
            Warnings.Add(Notes[^1]);
        }
        else if (!asked.IsOpen)
        {
            // The preview shows the question itself, with its buttons.
            Notes.Add($"{sheet.Source}: {question.Text} Assumed:  {asked.InForce.Effect}");
        }

        return asked.InForce.Value;
    }

    /// <summary>The open questions come first, since their answers may mend the rest.</summary>
    public List<Problem> Problems() =>
        [.. Questions.Where(asked => asked.IsOpen).Select(asked => asked.AsProblem()), .. problems.Sorted()];
}
