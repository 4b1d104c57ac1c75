using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;

namespace PortfolioWeb.Tests.Support;

/// <summary>A request list as it is read, with ways to answer its questions and to look at the result.</summary>
internal sealed class Reading(List<InputFile> files, ImportMapping mapping, Audience audience = Audience.Script)
{
    public Inspection Inspection { get; } = StudyReader.Inspect(files, mapping, audience);

    /// <summary>Fails if there is a problem or an open question, or if the study would not survive an edit.</summary>
    public Study Study
    {
        get
        {
            var study = Inspection.Result().Study;
            var again = StudyReader.Inspect(StudyTables.Of(study)).Result().Study;
            Assert.Equal(study.Resources.ToHashSet(), [.. again.Resources]);
            Assert.Equal(MeansOf(study), MeansOf(again));
            return study;
        }
    }

    public string[] Ids => [.. Study.Projects.Select(project => project.Id)];

    public double[] Npvs => MeansOf(Study);

    public string Notes => string.Join('\n', Inspection.Notes);

    /// <param name="limits">The rows of the limits table, as "resource,period,max".</param>
    public static Reading Of(string projects, string limits = null, string mapping = "{}")
    {
        string[] others = limits is null ? [] : [$"limits.csv\nresource,period,max\n{limits}"];
        return new(Given.Files([$"projects.csv\n{projects}", .. others]), ImportMapping.Parse(mapping));
    }

    /// <summary>The same at a discount rate of 10%.</summary>
    public static Reading OfFlows(string projects, string limits = null) =>
        Of(projects, limits, """{"settings": {"discount rate": "10%"}}""");

    /// <summary>Answers the first question that has no answer, which must offer this one and stand as said.</summary>
    public Reading Answer(string value, bool isOpen = true)
    {
        var asked = Inspection.Questions.First(one => one.Given is null);
        Assert.Equal(isOpen, asked.IsOpen);
        Assert.Contains(asked.Question.Answers, answer => answer.Value == value);
        var own = mapping.Sheets.GetValueOrDefault(asked.Sheet.Name) ?? new();
        var answered = own with { Answers = new(own.Answers ?? []) { [asked.Question.Key] = value } };
        var changed = mapping with { Sheets = new(mapping.Sheets) { [asked.Sheet.Name] = answered } };
        return new(files, ImportMapping.Parse(changed.ToJson()), audience);
    }

    /// <summary>Each project's use of a resource, in one period or in all.</summary>
    public double[] Use(string resource, string period = null)
    {
        var study = Study;
        var columns = study.ColumnsOf(new(resource, period, null, null));
        Assert.NotEmpty(columns);
        return [.. study.Projects.Select(project => columns.Sum(column => project.Use[column]))];
    }

    public Reading WithNoQuestion()
    {
        Assert.Empty(Inspection.Questions.Select(asked => asked.Question.Text));
        return this;
    }

    private static double[] MeansOf(Study study) =>
        [.. study.Projects.Select(project => Math.Round(project.Value.Mean(), 4))];
}
