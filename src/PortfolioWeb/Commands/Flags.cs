using System.CommandLine;
using System.Globalization;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Sheets;

namespace PortfolioWeb.Commands;

/// <summary>
/// The flags that every command on a study has, and the reading of any other. Collects every problem with them.
/// </summary>
internal class Flags(ParseResult parsed)
{
    private static readonly Argument<string[]> Studies = new("STUDY")
    {
        Description = "A workbook, CSV files, a folder or a zip.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string> TimeLimit = Flag(
        "--time-limit",
        "SECONDS|none",
        "Stop then, with the best found so far. Ctrl+C does the same. "
            + $"By default {Waiting.UsualSeconds} at a terminal, and none in a script."
    );
    public static readonly Option<string> Mapping = Flag(
        "--mapping",
        "FILE",
        "How to read files with their own column names; the upload preview writes one."
    );
    private static readonly Option<string> Out = Flag(
        "--out",
        "FILE",
        "Also writes the result as a workbook (.xlsx), a table (.csv) or a board pack (.html)."
    );
    public static readonly Option<bool> Json = new("--json")
    {
        Description = "Prints one JSON document in place of the table.",
    };

    public IReadOnlyList<string> Paths => parsed.GetRequiredValue(Studies);

    public string? OutPath => Value(Out);

    /// <summary>Also when it is "none".</summary>
    public bool HasTimeLimit => Has(TimeLimit);

    public bool WantsJson => Value(Json);

    public List<Problem> Problems { get; } =
    [
        .. parsed
            .GetRequiredValue(Studies)
            .Where(path => path.StartsWith("--", StringComparison.Ordinal))
            .Select(flag => new Problem(
                $"This version has no such flag. See {parsed.CommandResult.Command.Name} --help.",
                flag
            )),
    ];

    public static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static void AddTo(Command command, IEnumerable<Option> own)
    {
        command.Add(Studies);
        foreach (var option in own.Concat([TimeLimit, Mapping, Out, Json]))
            command.Add(option);
    }

    public T? Value<T>(Option<T> option) => parsed.GetValue(option);

    public bool Has(Option option) => parsed.GetResult(option) is { Implicit: false };

    public void ThrowIfWrong() => BadInputException.ThrowIfAny(Problems);

    public double? ReadTimeLimit() => Names.Same(Value(TimeLimit), "none") ? null : Number(TimeLimit);

    public ImportMapping? ReadMapping() => MappingAt(Value(Mapping));

    public static ImportMapping? MappingAt(string? path)
    {
        if (path is null)
            return null;
        if (!File.Exists(path))
            throw new BadInputException("There is no such file. Check the path.", path);
        return ImportMapping.Parse(File.ReadAllText(path), path);
    }

    public double? Number(Option<string> option)
    {
        if (Value(option) is not { } text)
            return null;
        var number = text.Any(char.IsDigit) ? NumberText.Parse(text, DecimalMark.Point) : null;
        if (number is null)
            Problems.Add(new($"\"{text}\" is not a number. Write it like 1250.5.", option.Name));
        return number;
    }

    public int? Whole(Option<string> option)
    {
        if (Value(option) is not { } text)
            return null;
        if (!int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
            Problems.Add(new($"\"{text}\" is not a whole number. Write it like 50.", option.Name));
        return number;
    }
}
