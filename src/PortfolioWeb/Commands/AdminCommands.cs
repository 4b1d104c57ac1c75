using System.CommandLine;
using Microsoft.Data.Sqlite;
using PortfolioWeb.Accounts;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Commands;

/// <summary>An administrator's commands. They take the server's settings, from the same places.</summary>
internal sealed class AdminCommands(string[] settingArgs, TextWriter output, TextWriter errors)
{
    private static readonly Argument<string> File = new("FILE");
    private static readonly Argument<string> Name = new("NAME") { Description = "The account." };
    private static readonly Option<bool> Create = new("--create")
    {
        Description = "Makes the account if there is none of that name.",
    };
    private static readonly Option<bool> Replace = new("--replace") { Description = "Replaces what is there." };

    private IConfiguration Configuration => Settings.Configuration(settingArgs);

    /// <summary>The parser would split --Data:Directory at its colon, so settings are taken out first.</summary>
    public static (string[] Command, string[] Settings) Split(string[] args)
    {
        if (args is [var verb, ..] && CommandLine.SolvesAStudy(verb))
            return (args, []);

        var command = new List<string>();
        var settings = new List<string>();
        var remaining = new Queue<string>(args);
        while (remaining.TryDequeue(out var argument))
        {
            var name = argument.Split('=')[0];
            var isSetting = name.StartsWith("--", StringComparison.Ordinal) && (name.Contains(':') || name == "--urls");
            if (!isSetting)
            {
                command.Add(argument);
                continue;
            }

            settings.Add(argument);
            if (!argument.Contains('=') && remaining.TryDequeue(out var value))
                settings.Add(value);
        }

        return ([.. command], [.. settings]);
    }

    public IEnumerable<Command> All()
    {
        var backup = new Command("backup", "Writes everything to one file, even while servers are running.")
        {
            File,
            Replace,
        };
        var restore = new Command(
            "restore",
            "Restores a backup into a data folder whose server is stopped, or into an empty PostgreSQL database."
        )
        {
            File,
            Replace,
        };
        var move = new Command(
            "move-to-postgres",
            "Copies the data folder's SQLite database into the empty one that Data:ConnectionString names. "
                + "Stop the server first."
        );
        var link = new Command(
            "admin-link",
            "Makes someone an administrator, and prints a one-time link that sets their password."
        )
        {
            Name,
            Create,
        };
        var health = new Command("health", "Exits with 0 if the server on this machine is ready, otherwise 1.");
        var worker = new Command(Server.WorkerVerb, "Solves runs for the web servers on the same PostgreSQL database.");
        return [Of(backup, Backup), Of(restore, Restore), Of(move, Move), Of(link, Link), Of(health, Health), worker];
    }

    private static bool IsExpected(Exception failure) =>
        failure
            is DatabaseException
                or SettingException
                or UnauthorizedAccessException
                or HttpRequestException
                or TaskCanceledException
        || StorageFailure.Describe(failure) is not null;

    private static string SqlitePath(Settings settings)
    {
        var path = Path.Combine(settings.DataDirectory, SqliteDatabase.FileName);
        if (!System.IO.File.Exists(path))
        {
            throw new DatabaseException(
                $"There is no database in {settings.DataDirectory}. Name its folder with --Data:Directory."
            );
        }
        return path;
    }

    private static Database Existing(Settings settings) =>
        settings.ConnectionString is { } postgres
            ? new PostgresDatabase(postgres)
            : new SqliteDatabase(SqlitePath(settings), SqliteOpenMode.ReadWrite);

    private Command Of(Command command, Func<ParseResult, Settings, string> run)
    {
        command.SetAction(parsed =>
        {
            try
            {
                output.WriteLine(run(parsed, new(Configuration)));
                return 0;
            }
            catch (Exception failure) when (IsExpected(failure))
            {
                var cause = failure is DatabaseException or SettingException ? failure : failure.GetBaseException();
                errors.WriteLine($"error: {cause.Message}");
                return 1;
            }
        });
        return command;
    }

    private string Backup(ParseResult parsed, Settings settings)
    {
        var file = Path.GetFullPath(parsed.GetRequiredValue(File));
        if (
            Path.GetFileName(file).StartsWith(SqliteDatabase.FileName, StringComparison.OrdinalIgnoreCase)
            && Path.GetDirectoryName(file) == Path.TrimEndingDirectorySeparator(settings.DataDirectory)
        )
        {
            throw new DatabaseException("That is the database itself. Give the backup another name.");
        }
        if (System.IO.File.Exists(file) && !parsed.GetValue(Replace))
            throw new DatabaseException($"{file} exists. Choose another name, or add --replace.");

        if (!Directory.Exists(Path.GetDirectoryName(file)))
        {
            throw new DatabaseException(
                $"There is no folder {Path.GetDirectoryName(file)}. Make it, or choose another."
            );
        }
        using var database = Existing(settings);
        Backups.Write(database, file);
        return $"Backed up to {file}, and checked.";
    }

    private string Restore(ParseResult parsed, Settings settings)
    {
        var file = parsed.GetRequiredValue(File);
        if (settings.ConnectionString is not { } postgres)
        {
            var kept = Backups.Restore(file, settings.DataDirectory, parsed.GetValue(Replace));
            var note = kept is null ? "" : $" What was there is kept as {kept}.";
            return $"Restored into {settings.DataDirectory}.{note}";
        }

        if (parsed.GetValue(Replace))
        {
            throw new DatabaseException(
                "A PostgreSQL database is never replaced. Make an empty one, and leave out --replace."
            );
        }

        Backups.Restore(file, postgres, settings.DataDirectory);
        return "Restored into PostgreSQL.";
    }

    private string Move(ParseResult parsed, Settings settings)
    {
        var path = SqlitePath(settings);
        var postgres = settings.ConnectionString
            ?? throw new SettingException("Name the PostgreSQL database with --Data:ConnectionString.");

        // A server that went on writing would have its later work left behind.
        using var claim = SqliteDatabase.Claim(settings.DataDirectory);
        Backups.Restore(path, postgres, settings.DataDirectory);
        return "Copied to PostgreSQL. Start the server with Data:ConnectionString from now on; "
            + $"everyone signs in again. {path} is unchanged, and no longer used then.";
    }

    private string Link(ParseResult parsed, Settings settings)
    {
        using var database = Existing(settings);
        (database as PostgresDatabase)?.DemandCurrent();
        if (database is SqliteDatabase sqlite && sqlite.IsOutdated())
        {
            throw new DatabaseException(
                "The database belongs to an older PortfolioWeb. Start the server once to upgrade it."
            );
        }

        var people = new PeopleStore(database.Unrestricted);
        var name = parsed.GetRequiredValue(Name);
        var everyone = people.ListAsync().GetAwaiter().GetResult();
        var known = everyone.Find(person => PeopleStore.Normalised(person.Name) == PeopleStore.Normalised(name));
        if (known is null && everyone.Count > 0 && !parsed.GetValue(Create))
        {
            var suggestion = Names.Suggestion(name, everyone.Select(person => person.Name));
            throw new DatabaseException($"No account is called \"{name}\".{suggestion} Add --create to make it.");
        }

        var id = FirstAdministrator.AppointAsync(people, name).GetAwaiter().GetResult();
        var secret = people.AddLinkAsync(id).GetAwaiter().GetResult();
        if (known?.Role != Role.Administrator)
        {
            errors.WriteLine(
                known is null
                    ? $"Made the account {name}, as an administrator."
                    : $"{known.Name} is now an administrator."
            );
        }
        return $"{settings.PublicUrl?.AbsoluteUri.TrimEnd('/') ?? Here()}/{Passwords.LinkTo(secret)}";
    }

    private string Health(ParseResult parsed, Settings settings)
    {
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            Timeout = TimeSpan.FromSeconds(40),
        };
        errors.WriteLine($"Asking {Here()}/healthz/ready");
        using var response = http.Send(new(HttpMethod.Get, $"{Here()}/healthz/ready"));
        var answer = new StreamReader(response.Content.ReadAsStream()).ReadToEnd();
        return response.IsSuccessStatusCode ? answer : throw new HttpRequestException(answer);
    }

    private string Here() =>
        Listening.FromHere(
            Listening.Configured(Configuration).Order(StringComparer.Ordinal).FirstOrDefault(Listening.Default)
        );
}
