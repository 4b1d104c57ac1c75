namespace PortfolioWeb.Hosting;

internal sealed class SettingException(string message) : Exception(message);

/// <summary>What an administrator can set, in appsettings.json, the environment or on the command line.</summary>
internal sealed record Settings(string DataDirectory, int RunsAtOnce)
{
    public static Settings From(IConfiguration configuration)
    {
        var directory = configuration["Data:Directory"] is { Length: > 0 } given
            ? given
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), nameof(PortfolioWeb));
        return int.TryParse(configuration["Runs:AtOnce"] ?? "2", out var atOnce) && atOnce is >= 1 and <= 64
            ? new(Path.GetFullPath(directory), atOnce)
            : throw new SettingException($"Runs:AtOnce is \"{configuration["Runs:AtOnce"]}\". Give a whole number from 1 to 64.");
    }
}
