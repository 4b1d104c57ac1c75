using Npgsql;

namespace PortfolioWeb.Tests.Support;

/// <summary>A PostgreSQL server of the tests' own, on loopback.</summary>
public sealed class Postgres : IDisposable
{
    private const string Packages = "postgresql ^postgresql-[0-9]+$ ^postgresql-client-[0-9]+$";
    private const string Versions = "usr/lib/postgresql";

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-pg-").FullName;
    private readonly string password = Guid.NewGuid().ToString("N");
    private readonly int port = Debian.FreePort();
    private readonly string root;

    public Postgres()
    {
        var installed = Directory.Exists($"/{Versions}")
            ? Directory.GetFiles($"/{Versions}", "initdb", SearchOption.AllDirectories).FirstOrDefault()
            : null;
        if (OperatingSystem.IsWindows())
            return;
        root = Debian.RootOf(Packages, installed?[1..] ?? $"{Versions}/none", folder);
        if (root is null)
            return;

        File.WriteAllText(Path.Combine(folder, "password"), password);
        if (Environment.IsPrivilegedProcess)
            Debian.Run(new("chown", ["-R", "nobody", folder]));
        Tool(
            "initdb",
            "--pgdata",
            Data,
            "--username",
            "tests",
            "--pwfile",
            Path.Combine(folder, "password"),
            "--auth",
            "scram-sha-256",
            "--encoding",
            "UTF8",
            "--locale",
            "C",
            "--no-sync"
        );
        Control("start");
    }

    private string Data => Path.Combine(folder, "data");

    /// <summary>The connection string of a new, empty database.</summary>
    public string NewDatabase()
    {
        Assert.SkipWhen(
            root is null,
            "These tests run PostgreSQL from Debian's package, and this machine has neither it nor apt."
        );
        var name = $"test_{Guid.NewGuid():N}";
        Execute(For("postgres"), $"CREATE DATABASE {name}");
        return For(name);
    }

    public static void Execute(string connectionString, string sql)
    {
        using var connection = new NpgsqlConnection($"{connectionString};Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        command.ExecuteNonQuery();
    }

    /// <param name="verb">start or stop.</param>
    public void Control(string verb) =>
        Tool(
            "pg_ctl",
            verb,
            "--pgdata",
            Data,
            "--wait",
            "--mode",
            "fast",
            "--log",
            Path.Combine(folder, "log"),
            "-o",
            $"-p {port} -h 127.0.0.1 -k '' -c fsync=off -c jit=off"
        );

    public void Dispose()
    {
        if (root is not null)
            Control("stop");
        Directory.Delete(folder, recursive: true);
    }

    private string For(string database) =>
        $"Host=127.0.0.1;Port={port};Username=tests;Password={password};Database={database}";

    // PostgreSQL refuses to run as root.
    private void Tool(string name, params string[] arguments)
    {
        var newest = Directory.GetFiles(Path.Combine(root, Versions), "initdb", SearchOption.AllDirectories).Max();
        var start = Debian.Program(root, newest.Replace("initdb", name), arguments);
        start.UserName = Environment.IsPrivilegedProcess ? "nobody" : null;
        start.WorkingDirectory = folder;
        Debian.Run(start);
    }
}
