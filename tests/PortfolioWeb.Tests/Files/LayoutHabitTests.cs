using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Files;

/// <summary>Rows that are no projects, headers that are not one plain row, and the mapping's own changes.</summary>
public class LayoutHabitTests
{
    [Theory]
    [InlineData("id,name,Outline level,npv,cost\nH,Harbour,1,60,45\nA,a,2,35,25\nB,b,2,25,20")]
    [InlineData("id,name,WBS,npv,cost\nH,Harbour,1,60,45\nA,a,1.1,35,25\nB,b,1.2,25,20")]
    [InlineData("id,name,Type,npv,cost\nA,a,Project,35,25\nB,b,Project,25,20\nH,Harbour,Programme,60,45")]
    [InlineData("id,name,Parent,npv,cost\nA,a,H,35,25\nB,b,H,25,20\nH,Harbour,,60,45")]
    public void A_row_that_adds_up_the_level_below_it_is_no_project(string list)
    {
        var reading = Reading.Of(list, "cost,,100").WithNoQuestion();

        Assert.Equal(["A", "B"], reading.Ids);
        Assert.Equal("Harbour", reading.Study.Projects[0].Attributes["part of"]);
    }

    [Theory]
    [InlineData("id,Level,npv,cost\nH,1,99,45\nA,2,35,25\nB,2,25,20")]
    [InlineData("id,name,npv,cost\nH,Harbour programme,6,4\nA,a,4,1\nB,b,2,3")]
    [InlineData("id,npv,cost\nA,1234.5,871.2\nB,2111.1,333.3\nH,3345.6,1204.5")]
    public void A_doubtful_roll_up_is_asked_about(string list)
    {
        var reading = Reading.Of(list, "cost,,100");

        Assert.Equal(["A", "B"], reading.Answer("parts").Ids);
        Assert.Equal(["H"], reading.Answer("wholes").Ids);
        Assert.Equal(3, reading.Answer("all").Ids.Length);
    }

    [Fact]
    public void Two_rows_that_add_up_their_neighbours_are_beyond_chance()
    {
        var reading = Reading.Of(
            "id,npv,cost\nH,60,45\nA,35,24\nB,25,21\nX,9,9\nY,36,90\nC,22,53\nD,14,37",
            "cost,,99"
        );

        Assert.Equal(["A", "B", "X", "C", "D"], reading.Answer("parts").Ids);
    }

    [Theory]
    [InlineData("id,name,npv,cost\nA,a,4,1\nB,b,2,3\nT,Subtotal parks,6,4")]
    [InlineData("id,npv,cost\nA,4,1\nB,2,3\nAverage,3,2\nMax,4,3")]
    [InlineData("id,npv,cost\nA,4,1\nB,2,3\nTotal,6,4\nAvailable budget,,9")]
    [InlineData("id,npv,cost\nTotal,6,4\nA,4,1\nB,2,3")]
    [InlineData("id,npv,cost\nParks total,6,4\nA,4,1\nB,2,3")]
    public void A_total_is_left_out_wherever_it_stands(string list) =>
        Assert.Equal(["A", "B"], Reading.Of(list, "cost,,100").WithNoQuestion().Ids);

    [Fact]
    public void Sums_that_small_numbers_give_by_chance_lose_no_row_and_stop_no_import() =>
        Given.ForEachSeed(
            seed => seed < 200,
            (_, random) =>
            {
                var count = random.Next(3, 60);
                var rows = Given.Lines(count, i =>
                    $"P{i},{random.Next(1, 30)},{random.Next(1, 12)},{random.Next(1, 4)}"
                );
                var reading = Reading.Of($"id,npv,cost,priority level\n{rows}", "cost,,50");
                Assert.Equal(count, reading.Ids.Length);
            },
            _ => "a random list"
        );

    [Theory]
    [InlineData("Status", "Withdrawn", "Completed", "Under construction")]
    [InlineData("Statut", "Annulé", "Terminé", "En cours")]
    [InlineData("Stand", "Zurückgezogen", "abgeschlossen", "im Bau")]
    public void Each_word_for_a_closed_or_started_row_is_asked_about(
        string header,
        string gone,
        string done,
        string begun
    )
    {
        var reading = Reading.Of(
            $"id,{header},npv,requires\nA,{gone},1,\nB,{done},1,\nC,{begun},1,\nD,Not started,1,B"
        );

        var study = reading.Answer("leave out").Answer("leave out").Answer("fund").Study;

        Assert.Equal(3, reading.Inspection.Problems.Count);
        Assert.Equal([("C", true), ("D", false)], study.Projects.Select(project => (project.Id, project.Mandatory)));
        Assert.Empty(study.Projects[1].Requires);
    }

    [Theory]
    [InlineData("id,Active,npv\nA,No,1\nB,Yes,1")]
    [InlineData("id,Cancelled?,npv\nA,yes,1\nB,no,1")]
    [InlineData("id,name,npv\nA,Stadium (withdrawn),1\nB,Valve (closed),1")]
    public void A_flag_or_a_word_in_brackets_may_close_a_row(string list) =>
        Assert.Equal(["B"], Reading.Of(list).Answer("leave out").Ids);

    [Theory]
    [InlineData("Exclusive of VAT", "Yes", "Yes")]
    [InlineData("Permit status", "Complete", "Pending")]
    [InlineData("Future jobs", "4", "7")]
    [InlineData("Status", "Approved", "Design complete")]
    public void An_innocent_column_changes_nothing(string header, string first, string second)
    {
        var study = Reading
            .Of($"id,npv,cost 2027,{header}\nTotal station,3,1,{first}\nMax,1,2,{second}", "cost,,9")
            .Study;

        Assert.Equal([1, 2], study.Projects.Select(project => project.Use[0]));
        Assert.Single(study.ColumnsOf(study.Limits[0]));
        Assert.All(study.Projects, project => Assert.Null(project.ExclusiveGroup));
    }

    [Fact]
    public void A_limit_may_spell_a_header_whose_brackets_are_part_of_its_name()
    {
        var reading = Reading.Of("id,npv,Cost (capital),Cost (revenue)\nA,1,2,3", "Cost (revenue),,9");

        Assert.Equal([3], reading.Use(reading.Study.Limits[0].Resource));
    }

    [Fact]
    public void What_needs_a_withdrawn_project_says_why_it_is_missing()
    {
        var reading = Reading.Of("id,status,npv,requires\nA,Withdrawn,1,\nB,New,1,A").Answer("leave out");

        Assert.Contains("left out because they are \"Withdrawn\"", Assert.Single(reading.Inspection.Problems).Message);
    }

    [Fact]
    public void Headings_become_a_label_and_a_funding_line_is_dropped()
    {
        var reading = Reading.Of(
            "name,npv,cost\nWater,,\nWell,5,6\n--- funding line ---,,\nMains,9,4\nRoads,,\nRamp,8,5"
        );

        var sections = reading.WithNoQuestion().Study.Projects.Select(project => project.Attributes["section"]);
        Assert.Equal(["Water", "Water", "Roads"], sections);
    }

    [Fact]
    public void A_bare_name_in_a_list_with_no_headings_is_a_project_with_no_value()
    {
        var problem = Assert.Single(Reading.Of("name,npv,cost\nWell,5,6\nMains,,\nRamp,8,5").Inspection.Faults);

        Assert.StartsWith("Mains has no value", problem.Message);
    }

    [Theory]
    [InlineData("id,npv,year,source,amount\nA,12,2027,Bond,40\nA,12,2028,Bond,20\nA,12,2027,Grant,30\nB,9,2027,Bond,5")]
    [InlineData("Fund,FY,amount,id,npv\nBond,2028,20,A,12\nbond,2027,5,B,9\nGrant,2027,30,A,\nBond,2027,40,A,")]
    [InlineData("id,npv,Jahr,Quelle,amount\nA,12,2027,Bond,40\n,,2028,Bond,20\n,,2027,Grant,30\nB,9,2027,Bond,5")]
    [InlineData("id,npv,source,amount 2027,amount 2028\nA,12,Bond,40,20\nA,12,Grant,30,\nB,9,Bond,5,")]
    public void The_rows_of_one_project_are_folded_and_each_source_is_a_resource(string list)
    {
        var reading = Reading.Of(list, "Bond,each,60\nGrant,each,40").WithNoQuestion();

        Assert.Equal([12, 9], reading.Npvs);
        Assert.Equal([40, 5], reading.Use("Bond", "2027"));
        Assert.Equal([30, 0], reading.Use("Grant"));
        Assert.Equal([90, 5], reading.Use("amount"));
    }

    [Fact]
    public void A_project_that_is_spelt_in_two_ways_is_warned_of()
    {
        var reading = Reading.Of(
            "name,npv,year,cost\nLibrary roof,12,2027.0,1\nLibrary rooof,12,2028,2\nPool,9,2027,3\nPool,9,2028,3"
        );

        Assert.Contains("spell it alike", Assert.Single(reading.Inspection.Warnings));
        Assert.Equal([1, 0, 3], reading.Use("cost", "2027"));
    }

    [Fact]
    public void The_size_limit_counts_projects_and_not_rows()
    {
        var rows = Given.Lines(12_000, i => $"P{i / 4},7,{2027 + (i % 4)},1");

        Assert.Equal(
            3_000,
            Reading.Of($"id,npv,year,cost\n{rows}", "cost,each,9").Inspection.Result().Study.Projects.Count
        );
    }

    [Fact]
    public void A_repeated_name_is_told_apart_by_another_column_and_a_repeated_id_is_refused()
    {
        const string Rows = "\nFire,Roofs,6\nParks,Roofs,5\nFire,Doors,4";

        Assert.Equal(["Fire / Roofs", "Parks / Roofs", "Doors"], Reading.Of($"Agency,Name,npv{Rows}").Ids);
        Assert.Contains("idFrom", Assert.Single(Reading.Of($"Agency,id,npv{Rows}").Inspection.Problems).Message);
    }

    [Fact]
    public void A_list_in_another_language_needs_no_mapping()
    {
        var reading = Reading
            .Of("Vorhaben;Kapitalwert in T€;Kosten\nWerk;1.200,5;900", "Kosten,,1000")
            .WithNoQuestion();

        Assert.Equal(["Werk"], reading.Ids);
        Assert.Equal([1200.5], reading.Npvs);
    }

    [Theory]
    [InlineData("Project,Capex,,NPV\n,2027,2028,")]
    [InlineData("Project,Capex,Capex,NPV\n,2027,2028,")]
    [InlineData(",Capex,,Results\nProject,2027,2028,NPV")]
    [InlineData(",2027,2028,\nProject,Capex,Capex,NPV")]
    public void A_header_may_take_two_rows(string header)
    {
        var reading = Reading.Of($"{header}\nPool,60,5,30", "capex,each,100").WithNoQuestion();

        Assert.Equal([5], reading.Use("capex", "2028"));
        Assert.Equal([30], reading.Npvs);
    }

    [Fact]
    public void Words_in_a_column_do_harm_only_if_it_is_used()
    {
        const string List = "id,npv,cost,staff\nA,1,1,3\nB,1,1,4\nC,1,1,many";

        Assert.Equal("many", Reading.Of(List, "cost,,2").Study.Projects[2].Attributes["staff"]);
        Assert.Equal(4, Assert.Single(Reading.Of(List, "cost,,2\nstaff,,5").Inspection.Problems).Row);
    }

    [Theory]
    [InlineData("No")]
    [InlineData("0")]
    [InlineData("nein")]
    public void No_is_a_group_only_under_the_documented_header(string no)
    {
        var rows = $"\nA,1,x\nB,1,x\nC,1,{no}\nD,1,{no}";
        var documented = Reading.Of($"id,npv,exclusive group{rows}");

        Assert.Equal(["x", "x", null, null], Groups(Reading.Of($"id,npv,Mutually exclusive{rows}").WithNoQuestion()));
        Assert.Equal(["x", "x", no, no], Groups(documented));
        Assert.Single(documented.Inspection.Warnings);

        static IEnumerable<string> Groups(Reading reading) => reading.Study.Projects.Select(one => one.ExclusiveGroup);
    }

    [Theory]
    [InlineData("Mutually exclusive", "B,A,")]
    [InlineData("Conflicts with", "Bridge,,")]
    [InlineData("Mutually exclusive", "Yes - with B,Yes - with A,")]
    public void A_column_that_names_the_rival_becomes_a_rule(string header, string cells)
    {
        var rivals = cells.Split(',');
        var study = Reading
            .Of($"id,name,npv,{header}\nA,Tunnel,1,{rivals[0]}\nB,Bridge,1,{rivals[1]}\nC,Ferry,1,")
            .Study;

        var rule = Assert.Single(study.Rules);
        Assert.Equal((RuleKind.AtMost, 1, "A B"), (rule.Kind, rule.Count, string.Join(' ', rule.Projects)));
    }

    [Fact]
    public void An_unknown_column_of_the_limits_is_a_question_and_notes_are_not()
    {
        Assert.Single(Read("Applies to").Answer("remark").Study.Limits);
        Read("Notes").WithNoQuestion();

        static Reading Read(string header) =>
            new(
                Given.Files("projects.csv\nid,npv,cost\nA,1,1", $"limits.csv\nresource,max,{header}\ncost,5,IT"),
                new()
            );
    }

    [Theory]
    [InlineData("""{"numberRows": true}""", "2 3 4", 15)]
    [InlineData("""{"idFrom": ["unit", "id"]}""", "x / A y / A x / B", 15)]
    [InlineData("""{"leaveOut": {"unit": ["Y"]}, "scale": {"npv": -2}}""", "A B", -20)]
    public void A_mapping_can_make_ids_leave_rows_out_and_scale(string entry, string ids, double total)
    {
        var reading = Reading.Of("unit,id,npv\nx,A,4\ny,A,5\nx,B,6", null, $$"""{"sheets": {"any": {{entry}} } }""");

        Assert.Equal(ids, string.Join(' ', reading.Ids));
        Assert.Equal(total, reading.Npvs.Sum());
    }

    [Fact]
    public void A_mapping_can_turn_a_long_table_wide()
    {
        const string Mapping = """{"sheets": {"projects": {"widen": {"names": ["trade"], "values": "hours"}}}}""";

        var reading = Reading.Of("id,npv,trade,hours\nA,1,Joiner,4\nA,1,Mason,5\nB,2,Mason,6", null, Mapping);

        Assert.Equal([5, 6], reading.Use("Mason"));
    }

    [Fact]
    public void A_question_names_the_mapping_entry_that_answers_it_and_a_wrong_answer_is_refused()
    {
        const string List = "id,npv,cost\nA,1,-5";
        var message = Assert.Single(Reading.Of(List, "cost,,9").Inspection.Problems).Message;
        var entry = message[message.IndexOf('{')..^1];

        Assert.Equal([5], Reading.Of(List, "cost,,9", entry).Use("cost"));
        Assert.Single(Reading.Of(List, "cost,,9", entry.Replace("spent", "maybe")).Inspection.Problems);
        Assert.Contains("do not raise \"negative cost\"", Reading.Of("id,npv,cost\nA,1,5", "cost,,9", entry).Notes);
    }

    [Fact]
    public void One_cause_is_one_message()
    {
        var valueless = Reading.Of("id,cost,merit\n" + Given.Lines(60, i => $"P{i},5,{i}"), "cost,,9");
        var worded = Reading.Of("id,npv\n" + Given.Lines(60, i => $"P{i},about {i}"));

        Assert.Matches(
            "^60 projects have no value: P0 .*\"merit\"",
            Assert.Single(valueless.Inspection.Problems).Message
        );
        Assert.EndsWith("13, 14 and 47 more.", Assert.Single(worded.Inspection.Problems).Message);
    }

    [Fact]
    public void More_trials_than_can_be_generated_are_refused_at_upload()
    {
        var list = "id,npv,sd\n" + Given.Lines(600, i => $"P{i},5,1");

        var reading = Reading.Of(list, null, """{"settings": {"trials": 100000}}""");

        Assert.Contains("at most 83,333 trials", Assert.Single(reading.Inspection.Problems).Message);
    }
}
