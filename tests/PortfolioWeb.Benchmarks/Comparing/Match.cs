namespace PortfolioWeb.Benchmarks.Comparing;

/// <summary>One row, solved by both builds in turn.</summary>
internal sealed class Match(string name, string[] arguments)
{
    /// <summary>Below this many seconds, a row's own ratio is mostly noise, and it counts only in the mean.</summary>
    public const double ShortRow = 0.05;

    /// <summary>How many times slower than the other build this one may be on any longer row.</summary>
    public const double MostSlowdown = 1.5;

    /// <summary>A row starts no further round once it has taken this many seconds of solving.</summary>
    private const double SecondsPerRow = 3;

    /// <summary>The relative rounding that is forgiven when a portfolio is held against a bound.</summary>
    private const double Rounding = 1e-6;

    private readonly List<Answer> ours = [];
    private readonly List<Answer> theirs = [];

    public string Name => name;

    public double OurSeconds => Median(ours);

    public double TheirSeconds => Median(theirs);

    /// <summary>Above 1 when this build is faster.</summary>
    public double Ratio => TheirSeconds / OurSeconds;

    public bool IsLong => Math.Max(OurSeconds, TheirSeconds) > ShortRow;

    public bool IsTooSlow => IsLong && Ratio < 1 / MostSlowdown;

    public bool LostProof => theirs.TrueForAll(answer => answer.IsProven) && ours.Exists(answer => !answer.IsProven);

    /// <summary>Neither build proved it, so the times are those of the cap and say nothing of speed.</summary>
    public bool IsUndecided => !ours.Concat(theirs).Any(answer => answer.IsProven);

    public bool OurBoundIsBeaten => IsBeaten(ours, theirs);

    public bool TheirBoundIsBeaten => IsBeaten(theirs, ours);

    public string OurProof => ProofOf(ours);

    public string TheirProof => ProofOf(theirs);

    public void Play(Build thisBuild, Build otherBuild, int rounds)
    {
        do PlayRound(thisBuild, otherBuild);
        while (ours.Count < rounds && ours.Concat(theirs).Sum(answer => answer.Seconds) < SecondsPerRow);

        // One slow spell of the machine should not fail the comparison, so a slow row gets all of its rounds.
        while (ours.Count < rounds && IsTooSlow && !LostProof)
            PlayRound(thisBuild, otherBuild);
    }

    // The builds take turns to go first, so that neither always finds the files in the cache.
    private void PlayRound(Build thisBuild, Build otherBuild)
    {
        if (ours.Count % 2 == 0)
        {
            theirs.Add(otherBuild.Solve(arguments));
            ours.Add(thisBuild.Solve(arguments));
        }
        else
        {
            ours.Add(thisBuild.Solve(arguments));
            theirs.Add(otherBuild.Solve(arguments));
        }
    }

    private bool IsBeaten(List<Answer> bounded, List<Answer> rivals)
    {
        var rivalPoints = rivals.SelectMany(answer => answer.Points).ToList();
        return bounded
            .SelectMany(answer => answer.Points)
            .Any(point => rivalPoints.Exists(rival => Beats(rival, point)));
    }

    private bool Beats(AnswerPoint rival, AnswerPoint point)
    {
        if (point.Bound is not { } bound)
            return false;
        var slack = Rounding * Math.Max(1, Math.Abs(bound));
        if (arguments.Contains("--max-risk"))
            return rival.ExpectedNpv > bound + slack;

        // On a frontier, a point's bound speaks only of portfolios with at least its NPV.
        var isCovered = arguments.Contains("--target") || rival.ExpectedNpv >= point.ExpectedNpv;
        return isCovered && rival.Risk < bound - slack;
    }

    private static string ProofOf(List<Answer> answers)
    {
        if (answers.Find(answer => !answer.IsProven) is not { } unproven)
            return "proven";
        return unproven.Points.Max(point => point.Gap) is { } gap ? $"gap {gap:0.0%}" : unproven.Status;
    }

    private static double Median(List<Answer> answers) =>
        MathNet.Numerics.Statistics.Statistics.Median(answers.Select(answer => answer.Seconds));
}
