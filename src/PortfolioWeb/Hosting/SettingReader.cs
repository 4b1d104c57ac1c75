using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Hosting;

internal sealed class SettingException(string message) : Exception(message);

/// <summary>
/// Reads settings, and remembers which were asked for, so that a misspelt one is refused and not ignored.
/// </summary>
internal sealed class SettingReader(IConfiguration configuration)
{
    private readonly HashSet<string> known = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// The framework would pass over a setting with no value, and one in a section that nothing reads.
    /// </summary>
    public static void CheckCommandLine(string[] args)
    {
        string[] sections = ["Auth", "Data", "Proxy", "Runs", "Logging", "Kestrel", "hostBuilder"];
        if (args is [.., var last] && last.StartsWith("--", StringComparison.Ordinal) && !last.Contains('='))
            throw new SettingException($"{last} has no value. Give one after it.");
        var given = new ConfigurationBuilder()
            .AddCommandLine(args)
            .Build()
            .GetChildren()
            .Where(section => section.GetChildren().Any());
        var unknown = given
            .Select(section => section.Key)
            .FirstOrDefault(key => !sections.Contains(key, StringComparer.OrdinalIgnoreCase));
        if (unknown is not null)
        {
            throw new SettingException(
                $"No setting begins with \"{unknown}:\".{Names.Suggestion(unknown, sections)} "
                    + "docs/administration.md lists them all."
            );
        }
    }

    public string? Text(string key)
    {
        known.Add(key);
        return configuration[key]?.Trim() is { Length: > 0 } text ? text : null;
    }

    public int? Whole(string key, int least, int most)
    {
        if (Text(key) is not { } text)
            return null;
        if (!int.TryParse(text, out var number) || number < least || number > most)
            throw Wrong(key, $"Give a whole number from {least:N0} to {most:N0}.");
        return number;
    }

    public T? Choice<T>(string key)
        where T : struct, Enum
    {
        if (Text(key) is not { } text)
            return null;
        if (!Enum.GetNames<T>().Contains(text, StringComparer.OrdinalIgnoreCase))
            throw Wrong(key, $"Give one of: {string.Join(", ", Enum.GetNames<T>())}.");
        return Enum.Parse<T>(text, ignoreCase: true);
    }

    public Uri? Address(string key)
    {
        if (Text(key) is not { } text)
            return null;
        if (
            Uri.TryCreate(text, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", Query: "", Fragment: "" }
        )
        {
            return uri;
        }
        throw Wrong(key, "Give an address that starts with https://.");
    }

    /// <summary>The setting itself, or the file that the setting with "File" on its end names.</summary>
    public string? Secret(string key)
    {
        var direct = Text(key);
        var filed = FileText($"{key}File");
        if (direct is not null && filed is not null)
            throw new SettingException($"Both {key} and {key}File are set. Keep one.");
        return direct ?? filed;
    }

    public string? FileText(string key)
    {
        if (Text(key) is not { } path)
            return null;

        try
        {
            var text = File.ReadAllText(path).TrimEnd('\r', '\n');
            return text.Length > 0 ? text : throw Wrong(key, "That file is empty.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Wrong(key, "That file cannot be read. Check its path, and that the server's user may read it.");
        }
    }

    public SettingException Wrong(string key, string mend) => new($"{key} is \"{configuration[key]}\". {mend}");

    /// <summary>Call it last.</summary>
    public void RefuseOthers()
    {
        var given = known
            .Select(key => key.Split(':')[0])
            .Distinct()
            .SelectMany(section => configuration.GetSection(section).AsEnumerable());
        var unknown = given
            .Where(setting => setting.Key.Contains(':') && !string.IsNullOrEmpty(setting.Value))
            .Select(setting => setting.Key)
            .FirstOrDefault(key => !known.Contains(key));
        if (unknown is not null)
        {
            throw new SettingException(
                $"{unknown} is not a setting.{Names.Suggestion(unknown, known)} docs/administration.md lists them all."
            );
        }
    }
}
