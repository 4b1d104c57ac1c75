using Google.OrTools.LinearSolver;
using PortfolioWeb.Engine.Staged;

namespace PortfolioWeb.Benchmarks;

/// <summary>
/// Mean-LSAD at an aversion of 0.5, to a 0.5% gap, on one core. Each time includes building the model.
/// </summary>
internal static class Staged
{
    private const double Gap = 0.005;
    private const int Seeds = 5;

    public static int Print(double cap, bool alone)
    {
        var clashes = 0;
        for (var seed = 0; seed < 10; seed++)
            Ours(StagedFamily.Build(10, 3, 5, seed), relax: seed == 0, cap);
        Table(
            "Whole actions",
            alone ? [] : ["SCIP", "CBC", "HIGHS", "CP_SAT"],
            relax: false,
            [(40, 3, 5), (100, 3, 5), (250, 3, 5)]
        );
        Table(
            "LP relaxation",
            alone ? [] : ["GLOP", "CLP", "HIGHS_LP"],
            relax: true,
            [(100, 3, 5), (250, 3, 5), (100, 5, 6), (50, 5, 9)]
        );
        Console.WriteLine($"Bounds beaten by another solver's strategy: {clashes}.");
        return clashes == 0 ? 0 : 1;

        void Table(string title, string[] peers, bool relax, (int Projects, int Stages, int Periods)[] sizes)
        {
            var rows = new List<string[]>();
            foreach (var (projects, stages, periods) in sizes)
            {
                var studies = Enumerable
                    .Range(1, Seeds)
                    .Select(seed => StagedFamily.Build(projects, stages, periods, seed))
                    .ToList();
                var ours = studies.ConvertAll(study => Measurement.Timed(() => Ours(study, relax, cap)));
                var ourTime = MeanTime(ours.Select(run => run.Seconds), cap);
                var widestGap = ours.Max(run => run.Result.Gap());
                List<string> row = [$"{projects}", $"{stages}", $"{periods}", ourTime, $"{widestGap:0.00%}"];
                foreach (var peer in peers)
                {
                    var theirs = studies.ConvertAll(study =>
                        Measurement.Timed(() => Plain(new(study), peer, relax, cap))
                    );
                    clashes += theirs
                        .Zip(ours)
                        .Count(pair => pair.First.Result > pair.Second.Result.Bound * (1 + 1e-6));
                    row.Add(MeanTime(theirs.Select(run => run.Seconds), cap));
                }

                Console.Error.WriteLine(string.Join('\t', row));
                rows.Add([.. row]);
            }

            Report.Table(
                $"{title}, geometric mean of {Seeds} studies, {cap} s cap",
                ["Projects", "Stages", "Periods", "Ours", "Widest gap", .. peers],
                rows
            );
        }
    }

    private static string MeanTime(IEnumerable<double> times, double cap)
    {
        var atLeast = times.Any(time => time >= cap) ? "≥ " : "";
        var mean = Math.Exp(times.Average(time => Math.Log(Math.Min(time, cap))));
        return $"{atLeast}{mean:0.000} s";
    }

    private static Strategy Ours(StagedStudy study, bool relax, double cap)
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(cap));
        var choices = new StagedChoices
        {
            Gap = Gap,
            Relax = relax,
            Points = 0,
            Flexibility = false,
        };
        var solution = study.Solve(choices, _ => { }, stop.Token);
        return ((StagedResult)solution.Result!).Best;
    }

    // A variable for every action, surplus and deviation, as in the paper's section 4.
    private static double? Plain(FullStudy study, string name, bool relax, double cap)
    {
        using var solver = Solver.CreateSolver(name);
        var tree = study.Tree;
        var taken = study.Actions.ToDictionary(action => action.Id, action => solver.MakeVar(0, 1, !relax, ""));
        foreach (var decision in study.Decisions)
        {
            Equal(
                decision[0].After is null ? 1 : 0,
                [
                    .. decision.Select(action => (taken[action.Id], 1.0)),
                    .. new[] { decision[0].After }.OfType<string>().Select(parent => (taken[parent], -1.0)),
                ]
            );
        }
        var left = study.Resources.ConvertAll(_ => tree.All.Select(_ => solver.MakeNumVar(0, 1e5, "")).ToArray());
        var flows = study
            .Actions.SelectMany(action => action.Flows, (action, flow) => (action, flow))
            .ToLookup(one => (one.flow.Resource, one.flow.State), one => (taken[one.action.Id], -one.flow.Value));
        foreach (var (r, s) in study.Resources.SelectMany((_, r) => tree.All.Select(s => (r, s))))
        {
            var cell = (study.Resources[r], tree.States[s].Id);
            Equal(
                study.Study.Endowments.Where(given => (given.Resource, given.State) == cell).Sum(given => given.Value),
                [
                    (left[r][s], 1),
                    .. flows[cell],
                    .. tree.Path(s).Skip(1).Take(1).Select(parent => (left[r][parent], -study.Rates[r][s])),
                ]
            );
        }

        foreach (var leaf in tree.Leaves)
        {
            var over = solver.MakeNumVar(0, 1e5, "");
            var under = solver.MakeNumVar(0, 1e5, "");
            Equal(
                0,
                [
                    (over, -1),
                    (under, 1),
                    .. tree.Leaves.Select(other => (left[0][other], (other == leaf ? 1 : 0) - tree.Chances[other])),
                ]
            );
            solver.Objective().SetCoefficient(left[0][leaf], tree.Chances[leaf]);
            solver.Objective().SetCoefficient(under, -0.5 * tree.Chances[leaf]);
        }

        solver.Objective().SetMaximization();
        solver.SetTimeLimit((long)(1_000 * cap));
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, Gap);

        // HiGHS and CP-SAT ignore that parameter, and take the gap only as an option of their own.
        solver.SetSolverSpecificParametersAsString(
            name switch
            {
                "HIGHS" or "HIGHS_LP" => $"mip_rel_gap={Gap}\noutput_flag=false\nthreads=1",
                "CP_SAT" => $"relative_gap_limit:{Gap} num_workers:1 mip_var_scaling:1000",
                _ => "",
            }
        );
        return solver.Solve(parameters) is Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE
            ? solver.Objective().Value()
            : null;

        void Equal(double value, List<(Variable Variable, double Factor)> terms)
        {
            var row = solver.MakeConstraint(value, value);
            terms.ForEach(term => row.SetCoefficient(term.Variable, term.Factor));
        }
    }
}
