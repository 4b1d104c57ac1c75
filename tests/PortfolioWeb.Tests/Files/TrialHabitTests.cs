using MathNet.Numerics.Statistics;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

public class TrialHabitTests
{
    private const string Projects = "projects.csv\nid,cost\nMill,5\nPier,5";
    private const int Count = 24;

    private static readonly double[] Mill = Column(t => 30 + (9 * Math.Sin(t * t)));
    private static readonly double[] Pier = Column(t => 20 + (4 * Math.Cos(3 * t)));

    [Theory]
    [InlineData("Trial,Mill,Pier\n{numbered}\n\nMean,{mean}\nStd. Dev.,{sd}\nMin,{min}\nMax,{max}\nMode,---,---")]
    [InlineData("Lauf,Mill,Pier\nMittelwert,{mean}\n5%,{min}\n95. Perzentil,{max}\n{numbered}")]
    [InlineData(",Mill,Pier\n{blank}\nÉcart-type,{sd}\nMoyenne,{mean}\nP90,{max}")]
    [InlineData("Run,Mill,Pier\n{numbered}\nÁtlag,{mean}\nSzórás,{sd}")]
    [InlineData("Mill,Pier\n{bare}\n{mean}\n{sd}\n{min}\n{median}\n{max}")]
    [InlineData("Mill,Pier\n{mean}\n{sd}\n\n{bare}")]
    [InlineData("Mill,Pier\n{bare}\n{mean}")]
    [InlineData("Mill,Pier\n{bare}\n\n{mean}\n{sd}\n-0.31,0.12")]
    [InlineData("Mill,Pier\n{bare}\n\n{min}\n{max}")]
    [InlineData("Name,Mill / NPV,NPV (Pier)\nDescription,Output,Output\nIteration / Cell,$F$9,$G$9\n{numbered}")]
    [InlineData("Statistics,Mill,Pier\nTrials,24,24\nBase Case,1,2\nMean,{mean}\n\nTrial values,Mill,Pier\n{numbered}")]
    [InlineData("Trial,Mill,Pier\n{numbered}\nStatistic,Mill,Pier\nMax,{max}")]
    [InlineData("CSV,,,,\nSLURP,,name,Ports,\n,,count,2,\nSIP,,name,Mill,Pier\n,,count,24,24\n,,Own,7,8\nSIPs{sips}")]
    public void Only_the_trials_are_read(string layout) => AssertTrials(Given.Study(Projects, Trials(layout)));

    [Fact]
    public void An_export_is_found_under_any_name_and_other_outputs_are_left_out()
    {
        var rows = Given.Lines(Count, t => $"{t + 1},4,{Mill[t]},{Pier[t]}");
        AssertTrials(Given.Study(Projects, $"data.csv\nResults\nIteration,Mill / Cost,Mill / NPV,Pier / NPV\n{rows}"));
    }

    [Theory]
    [InlineData("Case,Mill,Pier,weight\nP10,1,2,0.3\nP50,2,3,0.4\nP90,4,5,0.3", 3)]
    [InlineData("Case,Mill,Pier\nMin,1,2\nBase,2,3\nMax,3,4", 3)]
    [InlineData("Case,Mill,Pier\nMin,1,2\nMin,1,3\nMin,2,2\nRun 1,2,3\nMax,3,4", 5)]
    [InlineData("Mill,Pier\n0,0\n0,0\n0,0\n0,0\n3,2\n0,0\n0,0\n0,0\n0,0\n0,0\n0,0\n0,0", 12)]
    public void Scenarios_are_not_statistics(string table, int count) =>
        Assert.Equal(count, ValuesOf(Given.Study(Projects, $"trials.csv\n{table}"), 0).Length);

    [Fact]
    public void Random_trials_are_never_taken_for_statistics() =>
        Given.ForEachSeed(
            _ => true,
            (seed, random) =>
            {
                var count = random.Next(10, 200);
                var rows = Given.Lines(count, _ => Row(seed, random));
                Assert.Equal(count, ValuesOf(Given.Study(Projects, $"trials.csv\nMill,Pier\n{rows}"), 0).Length);
            },
            seed => $"kind {seed % 4}"
        );

    [Fact]
    public void A_base_case_amid_even_scenarios_stays_with_a_warning()
    {
        var rows = Given.Lines(10, t => $"{10.03125 + ((t - 4.5) * 8)},{20.09375 + ((t - 4.5) * 4)}");
        var (study, notes) = StudyReader.Read(
            Given.Files(Projects, $"trials.csv\nMill,Pier\n10.03125,20.09375\n{rows}")
        );
        Assert.Equal(11, ValuesOf(study, 0).Length);
        Assert.Contains(notes, note => note.Contains("rows like statistics"));
    }

    [Theory]
    [InlineData("leave out", Count)]
    [InlineData("trials", Count + 1)]
    public void A_worded_row_among_numbered_ones_is_asked_about(string answer, int count)
    {
        var trials = Trials("Trial,Mill,Pier\nStress,-50,90\n{numbered}");
        Assert.Equal(2, Assert.Single(Given.Problems(Projects, trials)).Row);
        var entry = new SheetMapping { Answers = new() { ["rows without a number"] = answer } };
        var read = StudyReader.Read(Given.Files(Projects, trials), new() { Sheets = { ["trials"] = entry } });
        Assert.Equal(count, ValuesOf(read.Study, 0).Length);
    }

    [Theory]
    [InlineData("Trial,Mill,Pier\n{numbered}\nTrial,Mill,Pier\n{numbered}", "second table")]
    [InlineData("Stat,Mill,Pier\nMean,{mean}\nTrial,Pier,Mill\n{numbered}", "another order")]
    [InlineData("Trial,Mill,Pier\n{numbered}\n25,oops,oops", "not a number")]
    [InlineData("CSV,,,,\nSIP,,name,Mill,Pier\n,,count,30,30\nSIPs{sips}", "has 30 trials")]
    public void What_is_not_plainly_a_description_is_refused(string layout, string words) =>
        Assert.Contains(words, Given.Problems(Projects, Trials(layout))[0].Message);

    [Fact]
    public void The_limit_counts_projects_that_have_no_column()
    {
        var projects = $"projects.csv\nid,npv,sd\n{Given.Lines(1_000, k => $"P{k},1,1")}";
        var problem = Assert.Single(Given.Problems(projects, $"trials.csv\nP0\n{Given.Lines(50_001, t => $"{t}")}"));
        Assert.Equal(50_002, problem.Row);
        Assert.Contains("Keep the first 50,000", problem.Message);
    }

    [Fact]
    public void Hidden_trials_are_read_with_a_warning()
    {
        var sheet = HidingCursor.Sheet("trials", ["Mill,Pier", "1,2", "3,4"], hiddenRow: 3);
        var report = new Report();
        var table = new TableLoader(
            sheet,
            new(),
            TableKind.Trials,
            id => id is "Mill" or "Pier",
            _ => false,
            report
        ).Load();
        var trials = TrialsReader.Read(table, new(["Mill", "Pier"]), 2, CancellationToken.None);
        Assert.Equal(2, trials.Values["Mill"].Trials.Length);
        Assert.Contains(report.Warnings, warning => warning.Contains("Hidden rows were read as trials: 3"));
    }

    /// <summary>Smooth values, dice, rare successes, or one column that copies the other.</summary>
    private static string Row(int seed, Random random)
    {
        var one = 20 * random.NextDouble();
        var other = 20 * random.NextDouble();
        return (seed % 4) switch
        {
            0 => $"{one:0.0},{other:0.0}",
            1 => $"{one / 4:0},{other / 4:0}",
            2 => $"{(one > 18 ? one : 0):0},{(other > 18 ? other : 0):0}",
            _ => $"{one:0.0},{3 * one:0.0}",
        };
    }

    private static double[] Column(Func<int, double> value) =>
        [.. Enumerable.Range(0, Count).Select(t => Math.Round(value(t), 1))];

    private static string Both(Func<double[], double> statistic) => $"{statistic(Mill):0.###},{statistic(Pier):0.###}";

    private static string Trials(string layout) =>
        $"trials.csv\n{layout}"
            .Replace("{numbered}", Given.Lines(Count, t => $"{t + 1},{Mill[t]},{Pier[t]}"))
            .Replace("{blank}", Given.Lines(Count, t => $",{Mill[t]},{Pier[t]}"))
            .Replace("{sips}", Given.Lines(Count, t => $",,,{Mill[t]},{Pier[t]}"))
            .Replace("{bare}", Given.Lines(Count, t => $"{Mill[t]},{Pier[t]}"))
            .Replace("{mean}", Both(values => values.Average()))
            .Replace("{sd}", Both(values => values.StandardDeviation()))
            .Replace("{median}", Both(values => values.Median()))
            .Replace("{min}", Both(values => values.Min()))
            .Replace("{max}", Both(values => values.Max()));

    private static double[] ValuesOf(Study study, int project) =>
        ((UploadedValue)study.Projects[project].Value).Trials.ToArray();

    private static void AssertTrials(Study study)
    {
        Assert.Equal(Mill, ValuesOf(study, 0));
        Assert.Equal(Pier, ValuesOf(study, 1));
    }
}
