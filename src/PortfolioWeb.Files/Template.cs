using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Studies;

namespace PortfolioWeb.Files;

/// <summary>A small workbook that shows every table filled in, and can be uploaded as it is.</summary>
internal static class Template
{
    public const string HelpSheet = "how to fill this in";

    public static byte[] Workbook()
    {
        List<MemoryTable> workbook = [];
        Add(
            workbook,
            "projects",
            [
                "id",
                "name",
                "group",
                "npv",
                "sd",
                "min",
                "mode",
                "max",
                "chance",
                "failure npv",
                "capex 2027",
                "capex 2028",
                "mandatory",
                "requires",
                "exclusive group",
            ],
            ["A", "Safety upgrade", "Plant", -5, null, null, null, null, null, null, 10, null, "yes"],
            ["B", "Small extension", "Plant", 30, 8, null, null, null, null, null, 20, 10, null, null, "Extension"],
            ["C", "Large extension", "Plant", 55, 25, null, null, null, null, null, 35, 25, null, null, "Extension"],
            ["D", "New warehouse", "Logistics", null, null, -5, 12, 35, null, null, 15, 5],
            ["E", "Automated picking", "Logistics", null, null, 0, 15, 40, null, null, null, 20, null, "D"],
            ["F", "New product", "Research", 120, 30, null, null, null, 0.35, -20, 10, 10]
        );
        Add(
            workbook,
            "limits",
            ["resource", "period", "min", "max"],
            ["capex", "each", null, 60],
            ["capex", null, null, 105]
        );
        Add(workbook, "rules", ["rule", "projects", "value"], ["at most", "*", 5]);
        Add(workbook, "correlations", ["a", "b", "correlation"], ["group:Plant", "group:Plant", 0.7], ["D", "E", 0.5]);
        Add(workbook, "settings", ["setting", "value"], ["currency", "$M"], ["default correlation", 0.2]);
        Add(
            workbook,
            HelpSheet,
            ["Sheet", "How to fill it in"],
            ["all", "The figures here are made up. Replace them with your own. Only the projects sheet is needed."],
            ["projects", "One row for each project, with its own id."],
            [
                "projects",
                "Give its value as npv (certain), as npv and sd, as min, mode and max, as P10, P50 and P90, or as "
                    + "cash flow 2027, cash flow 2028 and so on. Add a chance and a failure npv if it may fail.",
            ],
            [
                "projects",
                "Add a column for each resource it uses, with the period if you have one: "
                    + "cost, capex 2027, production 2031.",
            ],
            [
                "projects",
                "requires: ids separated by semicolons. exclusive group: "
                    + "at most one project with the same label is funded.",
            ],
            [
                "projects",
                "To let a project start late, add a column max delay with the number of periods, "
                    + "and the setting discount rate.",
            ],
            [
                "projects",
                "To fund a project in part, add min share and max share. To make a use uncertain, "
                    + "add its sd in a column such as capex 2027 sd; a limit can have an sd too.",
            ],
            [
                "limits",
                "A min, a max or both on a resource: "
                    + "in one period, in each period, or in total when the period is blank. "
                    + "Optional columns: projects (such as department:IT or department:each), min share, max share "
                    + "and carry over.",
            ],
            [
                "rules",
                $"{RulesThatRestrict()}, or synergy (the value is NPV gained "
                    + "when all are funded). Name projects by id, by a label such as group:NAME, or * for all.",
            ],
            [
                "correlations",
                "From -1 to 1, between two projects or groups. "
                    + "Other pairs take the default correlation from the settings.",
            ],
            [
                "trials",
                "If you have your own simulation, add a sheet called trials: "
                    + "a column for each id and a row for each trial.",
            ]
        );
        return Written(workbook);
    }

    /// <summary>A list of costs, savings and ratings. The preview asks for the rest.</summary>
    public static byte[] RequestList()
    {
        List<MemoryTable> workbook = [];
        Add(
            workbook,
            "projects",
            [
                "Id",
                "Name",
                "Department",
                "Mandatory",
                "Capex 2027 ($)",
                "Capex 2028 ($)",
                "Annual benefit ($)",
                "Life",
                "Risk rating",
            ],
            ["R1", "Fire doors", "Estates", "yes", 150_000, 0, 0, 20, "Low"],
            ["R2", "Heat pumps", "Estates", "no", 400_000, 200_000, 120_000, 15, "Medium"],
            ["R3", "Online booking", "IT", "no", 250_000, 100_000, 140_000, 5, "High"],
            ["R4", "Electric vans", "Transport", "no", 0, 300_000, 70_000, 8, "Low"]
        );
        Add(
            workbook,
            HelpSheet,
            ["Column", "How to fill it in"],
            ["all", "The figures here are made up. Replace them with your own, one row for each request."],
            ["all", "When you upload it, you are asked for the discount rate and for each year's budget."],
            ["Capex", "What the request costs in that year. Add a column for each further year."],
            ["Annual benefit", "What it saves or earns in each year, from the year after its last cost."],
            ["Life", "For how many years it does so."],
            ["Risk rating", "Low, Medium or High: how far the figures may be off. You choose the ranges later."],
            ["Mandatory", "yes if it must be funded, whatever it brings."]
        );
        return Written(workbook);
    }

    /// <summary>A list with no money value, and the weights of its scores.</summary>
    public static byte[] ScoredList()
    {
        List<MemoryTable> workbook = [];
        Add(
            workbook,
            "projects",
            ["Id", "Name", "Mandatory", "Cost ($)", "Safety", "People served", "Months to deliver"],
            ["S1", "School crossing", "yes", 80_000, 5, 900, 4],
            ["S2", "Library roof", "no", 350_000, 3, 4_000, 9],
            ["S3", "Cycle path", "no", 500_000, 4, 6_500, 18],
            ["S4", "Play area", "no", 120_000, 2, 1_500, 6]
        );
        Add(
            workbook,
            "criteria",
            ["criterion", "weight", "worst", "best", "weight min", "weight max"],
            ["Safety", 50, 0, 5, 40, 60],
            ["People served", 35, 0, 10_000, 25, 45],
            ["Months to deliver", 15, 24, 0, 5, 20]
        );
        Add(
            workbook,
            HelpSheet,
            ["Sheet", "How to fill it in"],
            ["all", "The figures here are made up. Replace them with your own. You are asked for the budget later."],
            ["projects", "One row for each project, with its cost and a column for each thing that you judge it by."],
            ["criteria", "One row for each of those columns. The weights need not add up to 100."],
            ["criteria", "The worst figure scores 0 and the best 100. Where less is better, the worst is the larger."],
            ["criteria", "weight min and weight max are optional: how far people disagree about the weight."]
        );
        return Written(workbook);
    }

    private static byte[] Written(List<MemoryTable> workbook)
    {
        using var stream = new MemoryStream();
        WorkbookWriter.Write(stream, workbook);
        return stream.ToArray();
    }

    private static string RulesThatRestrict()
    {
        var kinds = Enum.GetValues<RuleKind>().Where(kind => kind != RuleKind.Synergy);
        return string.Join(", ", kinds.Select(kind => RuleSyntax.Of(kind).Word));
    }

    private static void Add(List<MemoryTable> workbook, string name, params object?[][] rows) =>
        workbook.Add(
            new(name, rows.Select(row => Array.ConvertAll(row, cell => cell is int whole ? (double)whole : cell)))
        );
}
