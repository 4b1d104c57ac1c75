using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>Choosing projects by label in the limits and the rules, and what is said when that goes wrong.</summary>
public class SelectorTests
{
    private const string Projects = """
        projects.csv
        id,npv,cost 1,cost 2,Department (lead),district,group
        A,1,1,1,IT,1,G
        B,1,1,1,IT; Fleet,2,G
        C:1,1,1,1,Fleet,2,
        D,1,1,1,-,3,
        """;

    private const string LimitsHeader = "limits.csv\nresource,period,max,projects,min share,max share,carry over,sd\n";

    [Theory]
    [InlineData("department:it", "A B")]
    [InlineData("Department : Fleet", "B C:1")]
    [InlineData("district:2", "B C:1")]
    [InlineData("D; group:G", "D A B")]
    [InlineData("C:1", "C:1")]
    [InlineData("*", "A B C:1 D")]
    public void A_rule_takes_any_label(string cell, string ids) =>
        Assert.Equal(ids.Split(' '), Assert.Single(Read(Rules($"at most,{cell},1")).Study.Rules).Projects);

    [Fact]
    public void Each_stands_for_a_rule_for_each_value()
    {
        var rules = Read(Rules("at least,department:each,1")).Study.Rules;
        Assert.Equal(["A B", "B C:1"], rules.Select(rule => string.Join(' ', rule.Projects)));
    }

    [Theory]
    [InlineData("together,department:each,", "only for limits")]
    [InlineData("at most,A;department:each,1", "must be alone")]
    [InlineData("at most,department:Flet,1", "Did you mean \"Fleet\"?")]
    [InlineData("requires,department:IT;D,", "starts with the one project")]
    public void A_wrong_rule_is_located(string row, string words)
    {
        var problem = Assert.Single(Given.Problems(Projects, Rules(row)));
        Assert.Equal((2, "projects"), (problem.Row, problem.Column));
        Assert.Contains(words, problem.Message);
    }

    [Theory]
    [InlineData("cost,,5,IT,,,,", "projects", "Did you mean \"Department (lead):IT\"?")]
    [InlineData("cost,,5,region:North,,,,", "projects", "no label \"region\"")]
    [InlineData("cost,,5,district:9,,,,", "projects", "Use one of: 1, 2 and 3")]
    [InlineData("cost,,,A,55,,,", "min share", "Write 40% as")]
    [InlineData("cost,,,,,40%,,", "max share", "Name them")]
    [InlineData("cost,,,A,60%,40%,,", "max share", "Swap")]
    [InlineData("cost,,,A,60%,,,2", "min share", "Clear the sd")]
    [InlineData("cost,,5,,,,yes,", "carry over", "no next period")]
    [InlineData("cost,1,,A,10%,,yes,", "carry over", "Give a max")]
    [InlineData("cost,each,5,,,,yes,\ncost,2,7,*,,,,", "carry over", "two ceilings")]
    public void A_wrong_limit_is_located(string rows, string column, string words)
    {
        var problem = Assert.Single(Given.Problems(Projects, LimitsHeader + rows));
        Assert.Equal((2, column), (problem.Row, problem.Column));
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void Projects_that_a_limit_on_each_value_misses_are_named() =>
        Assert.Contains("no such label: D.", Read(LimitsHeader + "cost,,5,department:each,,,,").Notes);

    [Fact]
    public void Only_a_label_that_nothing_names_is_said_to_have_no_effect()
    {
        Assert.Contains("does not affect the choice", Read(Rules("at most,*,1")).Notes);
        Assert.DoesNotContain("does not affect the choice", Read(Rules("at most,department:IT,1")).Notes);
    }

    [Fact]
    public void A_column_of_departments_in_the_limits_can_choose_the_projects()
    {
        var study = Read("limits.csv\nresource,max,Department\ncost,5,IT\ncost,9,").Answer("label").Study;
        Assert.Equal(["Department:IT", null], study.Limits.Select(limit => limit.Projects));
    }

    [Theory]
    [InlineData("500000", true)]
    [InlineData("$2", true)]
    [InlineData("5", false)]
    public void A_count_that_looks_like_money_is_questioned(string value, bool isQuestioned) =>
        Assert.Equal(isQuestioned, Read(Rules($"at most,department:IT,{value}")).Notes.Contains("looks like money"));

    [Fact]
    public void Scaling_a_resource_that_has_only_shares_is_refused()
    {
        var study = Given.Study(Projects, LimitsHeader + "cost,,,A,10%,,,");
        var whatIf = new WhatIf { ScaleLimits = new Dictionary<string, double> { ["cost"] = 0.5 } };
        Assert.Contains("not scaled", Assert.Throws<BadInputException>(() => whatIf.ApplyTo(new(), study)).Message);
    }

    private static string Rules(string row) => $"rules.csv\nrule,projects,value\n{row}";

    private static Reading Read(string table) => new(Given.Files(Projects, table), new());
}
