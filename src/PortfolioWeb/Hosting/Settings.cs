using System.Net;
using PortfolioWeb.Accounts;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Hosting;

/// <summary>What an administrator can set, in appsettings.json, the environment or on the command line.</summary>
internal sealed class Settings
{
    private const long Megabyte = 1 << 20;

    /// <exception cref="SettingException">One is unknown, out of range, or at odds with another.</exception>
    public Settings(IConfiguration configuration)
    {
        var read = new SettingReader(configuration);
        var memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        DataDirectory = Path.GetFullPath(read.Text("Data:Directory") ?? DefaultDataDirectory());
        ConnectionString = read.Secret("Data:ConnectionString");
        DatabaseBytes = read.Whole("Data:MostMegabytes", 1, 4_000_000) * Megabyte;
        CacheBytes = read.Whole("Data:CacheMegabytes", 1, 4_000_000) * Megabyte ?? memory / 6;
        if (ConnectionString is not null && DatabaseBytes is not null)
        {
            throw read.Wrong(
                "Data:MostMegabytes",
                "It caps SQLite's file, and this server uses PostgreSQL. Remove it."
            );
        }

        if (ConnectionString is null && read.Text("Runs:AtOnce") == "0")
        {
            throw read.Wrong(
                "Runs:AtOnce",
                "Only with PostgreSQL can other processes do the solving. Give a number from 1 to 64."
            );
        }
        RunsAtOnce = read.Whole("Runs:AtOnce", ConnectionString is null ? 1 : 0, 64) ?? 2;
        SolverBytes =
            read.Whole("Runs:MemoryMegabytes", 128, 4_000_000) * Megabyte
            ?? Math.Max(512 * Megabyte, memory * 6 / 10 / Math.Max(1, RunsAtOnce));
        Queue = new(
            read.Whole("Runs:MostQueued", 1, 10_000) ?? 100,
            read.Whole("Runs:MostQueuedEach", 1, 10_000) ?? 25
        );
        Failover = TimeSpan.FromSeconds(read.Whole("Runs:FailoverSeconds", 2, 3_600) ?? 20);

        PublicUrl = read.Address("Proxy:PublicUrl");
        TrustedProxies = ReadTrustedProxies(read);
        Auth = new(
            read,
            Listening.IsLoopbackOnly(configuration),
            isProxied: PublicUrl is not null || TrustedProxies.Count > 0
        );
        LogsJson = string.Equals(
            configuration["Logging:Console:FormatterName"],
            "json",
            StringComparison.OrdinalIgnoreCase
        );
        read.RefuseOthers();
    }

    public string DataDirectory { get; }

    /// <summary>To PostgreSQL; null for SQLite in the data folder.</summary>
    public string? ConnectionString { get; }

    public long? DatabaseBytes { get; }

    public long CacheBytes { get; }

    /// <summary>0 leaves the solving to other processes.</summary>
    public int RunsAtOnce { get; }

    public long SolverBytes { get; }

    public QueueLimits Queue { get; }

    /// <summary>How long a process may be silent before the others take over its runs.</summary>
    public TimeSpan Failover { get; }

    /// <summary>The address that people type, when a proxy stands between.</summary>
    public Uri? PublicUrl { get; }

    public IReadOnlyList<IPNetwork> TrustedProxies { get; }

    public AuthSettings Auth { get; }

    public bool LogsJson { get; }

    /// <summary>For a command, from the same places as the server would read them.</summary>
    public static IConfiguration Configuration(string[] args) =>
        new ConfigurationBuilder()
            .AddEnvironmentVariables("ASPNETCORE_")
            .AddEnvironmentVariables("DOTNET_")
            .SetBasePath(AppContext.BaseDirectory)
            .AddJsonFile("appsettings.json", optional: true)
            .AddJsonFile($"appsettings.{EnvironmentName()}.json", optional: true)
            .AddEnvironmentVariables()
            .AddCommandLine(args)
            .Build();

    private static string EnvironmentName() =>
        Environment.GetEnvironmentVariable("DOTNET_ENVIRONMENT")
        ?? Environment.GetEnvironmentVariable("ASPNETCORE_ENVIRONMENT")
        ?? Environments.Production;

    private static string DefaultDataDirectory()
    {
        var applications = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Combine(applications, nameof(PortfolioWeb));
    }

    private static List<IPNetwork> ReadTrustedProxies(SettingReader read)
    {
        const string Key = "Proxy:Trusted";
        var entries = (read.Text(Key) ?? "").Split(
            [';', ','],
            StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
        );
        var networks = new List<IPNetwork>();
        foreach (var entry in entries)
        {
            // A single address is a network whose prefix has every bit.
            var allBits = entry.Contains(':') ? 128 : 32;
            if (!IPNetwork.TryParse(entry.Contains('/') ? entry : $"{entry}/{allBits}", out var network))
                throw read.Wrong(Key, "Give addresses or networks, like 10.0.0.5;172.16.0.0/12.");
            networks.Add(network);
        }

        return networks;
    }
}
