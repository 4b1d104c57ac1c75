using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>
/// The recognisers meet each other's habits in any mixture, and none may crash on what another has left.
/// </summary>
public class JumbledListTests
{
    private static readonly string[] Headers = (
        "id;Project;name;npv;Expected NPV ($M);sd (%);Chance %;cost;Cost ($k);cost 2027;cost 2028;cost "
        + "2027-29;Future cost;"
        + "2027;2028;FY27-28;Capex P10;Capex P50;Investment;Investment 2027;Initial cost;CF0;CF1;Years 2-5;Cash "
        + "flow 2-3;"
        + "cash flow total;Status;Active;Year;Source;amount;Level;Parent;Type;Mutually exclusive;requires;benefit;"
        + "Yr 1 savings;Likelihood;Cost (a);Cost (b);;mandatory"
    ).Split(';');

    private static readonly string[] Cells =
        "A;B;Total;Average;Programme;Withdrawn;Done;Started;No;Bond;TBD;2027;1.1;1.2M;€3;-5;-;#REF!;1e400".Split(';');

    private static readonly string[] Limits =
    [
        "cost,,9",
        "cost,each,9",
        "Bond,each,5",
        "Capex,,9",
        "Investment,,1M",
        ",,",
    ];

    [Fact]
    public void Any_list_gives_a_study_with_finite_figures_or_a_problem() =>
        Given.ForEachSeed(
            seed => seed % 2 == 0,
            (_, random) =>
            {
                for (var turn = 0; turn < 4; turn++)
                    ReadWithAnyAnswers(ListOf(random), random.GetItems(Limits, 1)[0], random);
            },
            _ => "jumbled lists"
        );

    private static void ReadWithAnyAnswers(string list, string limit, Random random)
    {
        var reading = Reading.OfFlows(list, limit);
        for (
            var turn = 0;
            turn < 8 && reading.Inspection.Questions.FirstOrDefault(one => one.Given is null) is { } asked;
            turn++
        )
        {
            reading = reading.Answer(random.GetItems([.. asked.Question.Answers], 1)[0].Value, asked.IsOpen);
        }
        if (reading.Inspection is not { Problems.Count: 0, Study: var study })
            return;
        var figures = study.Projects.SelectMany(project => project.Use.Append(project.Value.Mean()));
        Assert.True(figures.All(double.IsFinite), list);
    }

    private static string ListOf(Random random)
    {
        var headers = random.GetItems(Headers, random.Next(1, 6)).ToList();
        if (random.Next(4) > 0)
            headers.InsertRange(0, random.Next(2) == 0 ? ["id"] : ["Project", "npv"]);
        var wordiness = random.Next(3) * 0.2;
        var rows = Given.Lines(random.Next(0, 6), row => string.Join(',', headers.Select((_, k) => CellOf(row, k))));
        return $"{string.Join(',', headers)}\n{rows}";

        string CellOf(int row, int column)
        {
            if (random.NextDouble() < wordiness)
                return random.Next(3) == 0 ? "" : random.GetItems(Cells, 1)[0];
            return column == 0 ? $"P{row}" : $"{random.Next(0, 6)}";
        }
    }
}
