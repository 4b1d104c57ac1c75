using System.CommandLine;

namespace PortfolioWeb.Benchmarks.Comparing;

/// <summary>Alternates this build's <c>solve</c> with another build's, and fails if speed or a proof is lost.</summary>
internal static class Comparison
{
    private static readonly Option<string> Other = new("--other")
    {
        Description = "The command that starts the other build, such as \"dotnet /path/PortfolioWeb.dll\".",
        Required = true,
    };

    private static readonly Option<string?> This = new("--this")
    {
        Description = "The command that starts this build; by default the one beside the benchmark.",
    };

    private static readonly Option<string[]> Only = new("--only")
    {
        Description = "Only the rows whose names contain one of these.",
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<int> Rounds = new("--rounds")
    {
        Description = "How often each build solves a row. Long rows get fewer rounds.",
        DefaultValueFactory = _ => 3,
    };

    private static readonly Option<double> Cap = new("--cap")
    {
        Description = "Seconds for each solve.",
        DefaultValueFactory = _ => 30,
    };

    private static readonly Option<DirectoryInfo?> Keep = new("--keep")
    {
        Description = "A folder in which the studies and rows.tsv are kept, and reused.",
    };

    private static readonly Option<DirectoryInfo> FrenchFolder = new Option<DirectoryInfo>("--french")
    {
        Description = "Holds Kenneth French's daily file of 30 industries, to add rows on it.",
    }.AcceptExistingOnly();

    public static Command Verb()
    {
        var verb = new Command("compare", "Times this build's solve command against another build's.")
        {
            Other,
            This,
            Only,
            Rounds,
            Cap,
            Keep,
            FrenchFolder,
        };
        verb.SetAction(Run);
        return verb;
    }

    private static int Run(ParseResult parsed)
    {
        var kept = parsed.GetValue(Keep);
        var folder = kept ?? Directory.CreateTempSubdirectory("portfolioweb-compare-");
        try
        {
            var matches = PlayAll(parsed, folder);
            if (matches.Count > 0)
                return Print(matches);
            Console.Error.WriteLine("No row's name contains any of the texts of --only.");
            return 2;
        }
        finally
        {
            if (kept is null)
                folder.Delete(recursive: true);
        }
    }

    private static List<Match> PlayAll(ParseResult parsed, DirectoryInfo folder)
    {
        var thisBuild = new Build(parsed.GetValue(This) ?? Build.ThisCommand, parsed.GetValue(Cap));
        var otherBuild = new Build(parsed.GetRequiredValue(Other), parsed.GetValue(Cap));
        var rows = new RowFolder(folder.FullName, otherBuild);
        var wanted = parsed.GetValue(Only) ?? [];
        List<Match> matches = [];
        foreach (var one in Catalogue.All(parsed.GetValue(FrenchFolder)))
        {
            foreach (var ask in one.Asks.Where(ask => IsWanted(one.NameOf(ask), wanted)))
            {
                var match = new Match(one.NameOf(ask), rows.Prepare(one, ask));
                match.Play(thisBuild, otherBuild, parsed.GetValue(Rounds));
                Console.Error.WriteLine(string.Join('\t', Cells(match)));
                matches.Add(match);
            }
        }

        return matches;
    }

    private static bool IsWanted(string name, string[] wanted) =>
        wanted.Length == 0 || wanted.Any(text => name.Contains(text, StringComparison.OrdinalIgnoreCase));

    private static string[] Cells(Match match) =>
        [
            match.Name,
            $"{match.OurSeconds:0.000}",
            $"{match.TheirSeconds:0.000}",
            match.IsUndecided ? "–" : $"{match.Ratio:0.00}×",
            match.OurProof,
            match.TheirProof,
        ];

    private static int Print(List<Match> matches)
    {
        Report.Table(
            "This build against the other, in seconds; a ratio above 1 means that this is faster",
            ["Row", "This", "Other", "Ratio", "This proof", "Other proof"],
            matches.Select(Cells)
        );

        var timed = matches.FindAll(match => !match.IsUndecided);
        var mean = timed.Count == 0 ? 1 : Math.Exp(timed.Average(match => Math.Log(match.Ratio)));
        Console.WriteLine($"- Geometric mean: {mean:0.00}× over {timed.Count} rows.");
        if (timed.Where(match => match.IsLong).MinBy(match => match.Ratio) is { } worst)
        {
            Console.WriteLine(
                $"- Worst among rows over {Match.ShortRow * 1_000} ms: {worst.Ratio:0.00}× ({worst.Name})."
            );
        }

        (string Title, List<Match> Rows)[] faults =
        [
            ($"More than {Match.MostSlowdown} times slower", timed.FindAll(match => match.IsTooSlow)),
            ("Proven by the other but not by this", matches.FindAll(match => match.LostProof)),
            ("This build's bound beaten by the other's portfolio", matches.FindAll(match => match.OurBoundIsBeaten)),
            ("The other's bound beaten by this build's portfolio", matches.FindAll(match => match.TheirBoundIsBeaten)),
        ];
        foreach (var (title, rows) in faults)
        {
            var names = rows.Select(match => match.Name).DefaultIfEmpty("none");
            Console.WriteLine($"- {title}: {string.Join("; ", names)}.");
        }

        return mean >= 1 && faults.All(fault => fault.Rows.Count == 0) ? 0 : 1;
    }
}
