using PortfolioWeb.Engine.Numerics;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Engine.Simulation;

internal sealed record Simulated(Trials Trials, IReadOnlyList<CorrelationBlock> Blocks, IReadOnlyList<string> Warnings);

/// <summary>
/// Turns a study's value descriptions into trials. Each project gets one value from every equal slice of its
/// distribution, and correlated normal scores decide which trial each value falls in.
/// </summary>
internal static class Simulator
{
    /// <param name="isBalanced">
    /// Uses <see cref="BalancedScores"/> where correlated values are all that needs trials. Without it, a seed gives
    /// the trials that it always has.
    /// </param>
    /// <exception cref="BadInputException">The correlations are impossible, or the trials would not fit.</exception>
    public static Simulated Run(
        Study study,
        bool repairCorrelations = false,
        bool isBalanced = false,
        CancellationToken cancel = default
    )
    {
        var warnings = new List<string>();
        var projects = study.Projects;
        var count = TrialCount(study, warnings);
        var weights = Probabilities(study.TrialWeights, count);
        var blocks = CorrelationBlocks.Of(study, repairCorrelations, warnings, cancel);

        var cores = Cores.All();
        var deviations = new double[projects.Count][];
        var none = new double[count];
        var strata = new Strata(study.Settings.Seed, count);
        cores.For(projects.Count, (i, _) => deviations[i] = FirstColumn(projects[i]));
        if (isBalanced && blocks.Count > 0)
            Balance(study, deviations, cancel);
        foreach (var block in blocks)
            Correlate(block, deviations, count, cores, cancel);

        var fields = projects.Select(FieldOf).OfType<OilAndGasValue>().ToList();
        var paths =
            fields.Count == 0
                ? null
                : new PricePaths(fields[0].Price, fields.Max(field => field.Production.Count), strata, weights);
        cores.For(projects.Count, (i, _) =>
        {
            cancel.ThrowIfCancellationRequested();
            if (!study.Correlations.Govern(projects[i]))
                return;
            var name = Names.Key(projects[i].Id);
            if (FieldOf(projects[i]) is null)
                new Marginals(name, strata, weights).ScoresToDeviations(projects[i].Value, deviations[i]);
            else
                paths!.ScoresToDeviations(projects[i].Value, name, deviations[i]);
        });
        SharedRiskTrials.AddTo(deviations, study, strata, weights);
        double[] means = [.. projects.Select(new Exposure(study).ExpectedNpv)];
        return new(new Trials(means, deviations, weights), blocks, warnings);

        // Independent normal scores for a project that is simulated, and the final deviations for any other.
        double[] FirstColumn(Project project)
        {
            if (study.Correlations.Govern(project))
                return strata.Normals(Names.Key(project.Id));
            return project.Value is UploadedValue uploaded ? Centred(uploaded) : none;
        }
    }

    public static bool IsGenerated(Project project) => Correlations.None.Govern(project);

    /// <summary>Whether anything in the study is drawn from the seed.</summary>
    public static bool Generates(Study study) => study.Projects.Any(IsGenerated) || study.UncertainRisks().Count > 0;

    private static OilAndGasValue? FieldOf(Project project) => project.Value.IfSuccessful() as OilAndGasValue;

    private static void Balance(Study study, double[][] scores, CancellationToken cancel)
    {
        if (study.Projects.Any(project => project.Value is UploadedValue || FieldOf(project) is not null))
            return;

        // Each project's scores are adjusted by the earlier ones, and the order of a sheet's rows should not matter.
        var generated = study
            .Projects.Index()
            .Where(project => study.Correlations.Govern(project.Item))
            .OrderBy(project => Names.Key(project.Item.Id), StringComparer.Ordinal)
            .Select(project => scores[project.Index])
            .ToArray();
        if (BalancedScores.Suit(generated.Length, generated[0].Length))
            BalancedScores.Balance(generated, cancel);
    }

    private static int TrialCount(Study study, List<string> warnings)
    {
        if (study.Projects.Select(project => project.Value).OfType<UploadedValue>().FirstOrDefault() is { } uploaded)
        {
            if (study.Settings.Trials is { } asked && asked != uploaded.Trials.Length)
            {
                warnings.Add(
                    $"The study has {uploaded.Trials.Length:N0} trials of its own, "
                        + $"so the setting of {asked:N0} trials is not used."
                );
            }
            return uploaded.Trials.Length;
        }

        if (!Generates(study))
            return 1;
        var count = study.Settings.Trials ?? StudySettings.DefaultTrials;
        if ((long)count * study.Projects.Count > SizeLimits.TrialCells)
        {
            throw new BadInputException(
                $"{count:N0} trials of {study.Projects.Count:N0} projects are more than "
                    + $"{SizeLimits.TrialCells:N0} values. "
                    + $"Use at most {SizeLimits.TrialCells / study.Projects.Count:N0} trials.",
                "trials"
            );
        }

        return count;
    }

    private static double[] Probabilities(IReadOnlyList<double>? weights, int count)
    {
        var total = weights?.Sum() ?? count;
        return [.. Enumerable.Range(0, count).Select(j => (weights?[j] ?? 1) / total)];
    }

    private static double[] Centred(UploadedValue uploaded)
    {
        var deviations = uploaded.Trials.ToArray();
        for (var j = 0; j < deviations.Length; j++)
            deviations[j] -= uploaded.Npv;
        return deviations;
    }

    // Multiplies the block's independent scores by its Cholesky factor. It takes a stretch of trials at a time, so that
    // the scores stay in the processor's cache.
    private static void Correlate(
        CorrelationBlock block,
        double[][] scores,
        int count,
        Cores cores,
        CancellationToken cancel
    )
    {
        const int Stretch = 128;
        var order = Enumerable.Range(0, block.Projects.Length).ToArray();
        var copies = new double[cores.Count][][];
        cores.For((count + Stretch - 1) / Stretch, (job, thread) =>
        {
            cancel.ThrowIfCancellationRequested();
            var start = job * Stretch;
            var length = Math.Min(Stretch, count - start);
            copies[thread] ??= [.. order.Select(_ => new double[Stretch])];
            var independent = copies[thread];
            foreach (var k in order)
            {
                var stretch = scores[block.Projects[k]].AsSpan(start, length);
                stretch.CopyTo(independent[k]);
                stretch.Clear();
                Kernels.AddColumns(stretch, independent, order.AsSpan(0, k + 1), block.Factor[k]);
            }
        });
    }
}
