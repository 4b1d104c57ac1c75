using PortfolioWeb.Engine.Auditing;
using PortfolioWeb.Engine.Selection.Model;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Engine;

/// <summary>
/// Holds the places that know a kind of rule against each other, and takes in a new kind by itself. The audit of a run
/// notices rows that allow too much, but only these tests notice rows that allow too little.
/// </summary>
public class EveryRuleTests
{
    // A and D are all or nothing, B and C can be funded in part, and C and D can start late.
    private const string Projects = """
        projects.csv
        id,npv,cost 1,cost 2,max share,max delay,discount rate
        A,1,1,0,,,
        B,2,1,0,1,,
        C,3,1,0,1,1,10%
        D,4,1,0,,1,10%
        """;

    public static TheoryData<string> Kinds => [.. Enum.GetNames<RuleKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Its_rows_admit_just_the_plans_that_the_audit_passes(string kind)
    {
        foreach (var study in StudiesWith(kind))
        {
            var variables = new DecisionVariables(study);
            var requirements = Requirement.Of(study, variables);
            var rows = requirements.SelectMany(one => one.Rows).Concat(variables.Definitions()).ToList();
            var audit = new PortfolioAudit(study);
            foreach (var plan in AllPlans(study))
            {
                var point = variables.PointOf(plan);
                var isAdmitted = rows.TrueForAll(row => row.Admits(point));
                var passes = audit.Breaches(plan).Count == 0;
                Assert.True(isAdmitted == passes, $"{Describe(study, plan)}: rows {isAdmitted}, audit {passes}.");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void What_it_tells_the_heuristics_holds_for_every_plan_that_keeps_it(string kind)
    {
        foreach (var study in StudiesWith(kind))
        {
            var audit = new PortfolioAudit(study);
            foreach (var plan in AllPlans(study).Where(plan => audit.Breaches(plan).Count == 0))
            {
                Assert.True(study.Preselected().All(plan.Funds), Describe(study, plan));
                Assert.DoesNotContain(study.Needs(), need => plan.Funds(need.Project) && !plan.Funds(need.Needed));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void It_survives_storage_and_an_export(string kind)
    {
        foreach (var study in StudiesWith(kind))
        {
            Assert.Equal(Enum.Parse<RuleKind>(kind), Assert.Single(study.Rules).Kind);
            Assert.Equivalent(study.Rules, Documents.Read<Study>(Documents.Write(study)).Rules, strict: true);
            Assert.Equivalent(study.Rules, Given.Study(ApiClient.TablesOf(study)).Rules, strict: true);
        }
    }

    private static IEnumerable<Study> StudiesWith(string kind)
    {
        var syntax = RuleSyntax.Of(Enum.Parse<RuleKind>(kind));
        string[] values = syntax.Value switch
        {
            RuleValue.None => [""],
            RuleValue.Count => ["0", "1", "2", "3"],
            RuleValue.Npv => ["-1", "2"],
            RuleValue.Total => ["1", "1.5"],
        };
        foreach (var members in new[] { "A;B;C", "B;D", "C;D;B", "D;C" })
        {
            foreach (var value in values)
                yield return Given.Study(Projects, $"rules.csv\nrule,projects,value\n{syntax.Word},{members},{value}");
        }
    }

    /// <summary>Each project left out, or funded in full or by half, at each of its starts.</summary>
    private static List<Plan> AllPlans(Study study)
    {
        List<Plan> plans = [Plan.Of([])];
        foreach (var project in study.Projects)
        {
            double[] shares = project.Share is null ? [1] : [0.5, 1];
            var funded =
                from plan in plans
                from share in shares
                from delay in new Timetable(study).DelaysOf(project)
                select plan.WithShare(study, project.Id, share).WithDelay(project.Id, delay);
            plans = [.. plans, .. funded];
        }

        return plans;
    }

    private static string Describe(Study study, Plan plan)
    {
        var funded = string.Join(", ", plan.Shares.Keys.Select(id => id + plan.Terms(id)));
        return $"Under \"{study.Rules[0].Describe()}\", funding [{funded}]";
    }
}
