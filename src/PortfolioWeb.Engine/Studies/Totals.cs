namespace PortfolioWeb.Engine.Studies;

/// <summary>The things that add up over a portfolio's projects, and so can be made great or kept low.</summary>
internal static class Totals
{
    public const string Npv = "npv";
    public const string Score = "score";

    /// <summary>
    /// How many projects are funded, where no column has this name. A share counts as its part of one.
    /// </summary>
    public const string Count = "count";

    /// <summary>The names that a study has a total for.</summary>
    public static List<string> In(Study study)
    {
        List<string> names = study.LacksNpv == true ? [] : [Npv];
        if (study.Criteria is not null)
            names.Add(Score);
        var resources = study.Resources.Select(column => column.Resource);
        return [.. names.Concat(resources).Append(Count).Distinct(Names.Comparer)];
    }

    /// <summary>What is made greatest unless another is asked for. Null for expected NPV.</summary>
    public static string? UsualObjective(Study study) => study is { LacksNpv: true, Criteria: not null } ? Score : null;

    /// <summary>By project. A name of <see cref="In"/>; for NPV these are the projects' own, on time.</summary>
    public static double[] AmountsOf(Study study, string name)
    {
        if (Names.Same(name, Npv))
            return [.. study.Projects.Select(new Exposure(study).ExpectedNpv)];
        return Names.Same(name, Score) && study.Criteria is { } criteria
            ? Scores(study, criteria)
            : UsesOf(study, name);
    }

    /// <summary>By project: its score on one criterion, before the weight.</summary>
    public static double[] ScoresOn(Study study, Criterion criterion)
    {
        // A criterion may be a column that is itself called "score".
        var figures = Names.Same(criterion.Name, Npv) ? AmountsOf(study, Npv) : UsesOf(study, criterion.Name);
        return Array.ConvertAll(figures, criterion.ScoreOf);
    }

    private static double[] UsesOf(Study study, string resource)
    {
        var columns = study.ColumnsOf(new(resource, null, null, null));
        if (columns.Length == 0 && Names.Same(resource, Count))
            return [.. study.Projects.Select(_ => 1.0)];
        return [.. study.Projects.Select(project => columns.Sum(column => project.Use[column]))];
    }

    private static double[] Scores(Study study, IReadOnlyList<Criterion> criteria)
    {
        var weights = criteria.Sum(criterion => criterion.Weight);
        var scores = new double[study.Projects.Count];
        foreach (var criterion in criteria)
        {
            var own = ScoresOn(study, criterion);
            for (var i = 0; i < scores.Length; i++)
                scores[i] += criterion.Weight * own[i] / weights;
        }

        return scores;
    }
}
