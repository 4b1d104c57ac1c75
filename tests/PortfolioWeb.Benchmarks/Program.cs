using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using PortfolioWeb.Benchmarks;
using PortfolioWeb.Benchmarks.Comparing;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

// The benchmark starts itself with these verbs, to measure in a process of its own.
if (args is [Measurement.Verb, var request])
{
    Console.WriteLine(JsonSerializer.Serialize(Measurement.Here(JsonSerializer.Deserialize<Request>(request)!)));
    return 0;
}

if (args is [Import.Verb, var folder])
{
    Console.WriteLine(Import.Here(folder));
    return 0;
}

if (args is [Ordinary.Verb, var run])
{
    Console.WriteLine(Ordinary.Here(run));
    return 0;
}

var quick = new Option<bool>("--quick") { Description = "27 and 100 projects, 1,000 trials and a 5 s cap." };
var psplib = new Option<DirectoryInfo>("--psplib")
{
    Description = "A folder of ProGen/max .sch files, to add the paper's construction.",
}.AcceptExistingOnly();
var only = new Option<string[]>("--family")
{
    Description = "Only these families.",
    AllowMultipleArgumentsPerToken = true,
}.AcceptOnlyFromAmong("market", "wildcat", "hedged", "psplib");
var cap = new Option<double?>("--cap") { Description = "Seconds for each solve; 60 by default." };
var root = new RootCommand("Times the solver beside the paper's methods, and prints Markdown tables.")
{
    quick,
    psplib,
    only,
    cap,
};
root.SetAction(parsed =>
{
    var isQuick = parsed.GetValue(quick);
    int[] sizes = isQuick ? [27, 100] : [27, 100, 200, 1_000];
    int[] trialCounts = isQuick ? [1_000] : [1_000, 10_000];
    string[] families = ["market", "wildcat", "hedged"];
    var synthetic = families.SelectMany(_ => sizes, (family, size) => new Instance(family, size, 0));
    var files = parsed.GetValue(psplib)?.GetFiles("*.sch") ?? [];
    var scheduled = files
        .Select(file => new Instance("psplib", Psplib.Projects(file.FullName), 0, File: file.FullName))
        .Where(instance => instance.Projects <= sizes[^1])
        .OrderBy(instance => instance.Projects);
    var wanted = parsed.GetValue(only) ?? [];
    var instances = synthetic
        .Concat(scheduled)
        .Where(instance => wanted.Length == 0 || wanted.Contains(instance.Family))
        .SelectMany(_ => trialCounts, (instance, trials) => instance with { Trials = trials });
    var suite = new Suite(parsed.GetValue(cap) ?? (isQuick ? 5 : 60));
    Instance[] matrices = [new("market", 100, 1_000), new("market", 1_000, 10_000)];
    Report.Print(
        [.. instances.Select(suite.Measure)],
        [.. matrices.Select(matrix => (matrix, MatrixPass.ShareOfPlainSum(matrix)))]
    );
    suite.Failures.ForEach(failure => Console.WriteLine($"Failed: {failure}"));
    return suite.Failures.Count == 0 ? 0 : 1;
});

var few = new Option<bool>("--quick") { Description = "Only 60 projects with one budget, and the correlated study." };
var ordinary = new Command("ordinary", "Times frontiers of like-sized projects with described values.") { cap, few };
ordinary.SetAction(parsed => Ordinary.Print(parsed.GetValue(cap) ?? 60, parsed.GetValue(few)));
root.Add(ordinary);

var departments = new Command("departments", "Times a frontier with and without a cap on each department.") { cap };
departments.SetAction(parsed => Departments.Print(parsed.GetValue(cap) ?? 60));
root.Add(departments);

var rank = new Command("rank", "Times a five-tier priority list of 200 projects.") { cap };
rank.SetAction(parsed => PriorityLists.Print(parsed.GetValue(cap) ?? 60));
root.Add(rank);

var import = new Command("import", "Times the reading of a large trials table.");
import.SetAction(_ => Import.Print());
root.Add(import);

var study = new Argument<DirectoryInfo>("STUDY").AcceptExistingOnly();
var whatIf = new Command("what-if", "Times what-ifs against new runs.") { study };
whatIf.SetAction(parsed => WhatIfs.Print(parsed.GetRequiredValue(study)));
root.Add(whatIf);

var follow = new Command("follow", "Times funding down a ranking of 5,000 projects against one of 500.");
follow.SetAction(_ => Rankings.Print());
root.Add(follow);

var stress = new Command("stress", "Times what-ifs that move costs or benefits against those that move a budget.");
stress.SetAction(_ => Stresses.Print());
root.Add(stress);

var load = new Command("load", "Times pages and what-ifs for fifty people, with and without a full queue of runs.");
load.SetAction((_, _) => Load.PrintAsync());
root.Add(load);

var french = new Argument<DirectoryInfo>("FOLDER")
{
    Description = "Holds Kenneth French's daily files of 30 industries and 100 portfolios.",
}.AcceptExistingOnly();
var alone = new Option<bool>("--alone") { Description = "Leaves the general solvers out." };
var tails = new Command("var", "Times value at risk beside the full MILP and iterated CVaR.") { french, cap, alone };
tails.SetAction(parsed =>
    Tails.Print(parsed.GetRequiredValue(french), parsed.GetValue(cap) ?? 60, parsed.GetValue(alone))
);
root.Add(tails);

var funding = new Command("funding", "Times partial funding, and holds the simheuristic against the automatic method.")
{
    cap,
};
funding.SetAction(parsed => Funding.Print(parsed.GetValue(cap) ?? 60));
root.Add(funding);

var staged = new Command("staged", "Times staged studies beside the solvers of OR-Tools on the paper's formulation.")
{
    cap,
    alone,
};
staged.SetAction(parsed => Staged.Print(parsed.GetValue(cap) ?? 60, parsed.GetValue(alone)));
root.Add(staged);

var returns = new Argument<FileInfo?>("FILE")
{
    Description = "Daily returns of 30 assets; made up by default.",
    Arity = ArgumentArity.ZeroOrOne,
};
var backtest = new Command("backtest", "Times all nine strategies on 14,000 days, with warm starts and without.")
{
    returns,
};
backtest.SetAction(parsed => Backtests.Print(parsed.GetValue(returns)));
root.Add(backtest);

var sensors = new Command("sensors", "Times 40 sensors against 400.");
sensors.SetAction(_ => Sensors.Print());
root.Add(sensors);

root.Add(Comparison.Verb());
return root.Parse(args).Invoke();
