using Microsoft.AspNetCore.DataProtection;
using MudBlazor.Services;
using PortfolioWeb.Jobs;
using PortfolioWeb.Jobs.Cluster;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Storage;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Hosting;

/// <summary>Whatever acts for one person is scoped, and gets that person's <see cref="Access"/>.</summary>
internal static class Services
{
    public static IServiceCollection AddStorage(this IServiceCollection services, Settings settings) =>
        services
            .AddSingleton<Database>(_ =>
                settings.ConnectionString is { } postgres
                    ? PostgresDatabase.Serve(postgres)
                    : SqliteDatabase.Serve(settings.DataDirectory, settings.DatabaseBytes)
            )
            .AddSingleton(settings.Queue)
            .AddSingleton<RunQueue>()
            .AddSingleton<MappingStore>()
            .AddSingleton<Credentials>()
            .AddSingleton<StudyCache>()
            .AddScoped<Access>()
            .AddScoped<StudyStore>()
            .AddScoped<ScenarioStore>()
            .AddScoped<RunStore>()
            .AddScoped<DecisionStore>()
            .AddScoped<PeopleStore>()
            .AddScoped<TokenStore>()
            .AddScoped<SharingStore>()
            .AddScoped<AuditLog>();

    public static IServiceCollection AddRuns(this IServiceCollection services, Settings settings)
    {
        services
            .AddSingleton<RunEvents>()
            .AddSingleton<SolverPool>()
            .AddSingleton<RunExecutor>()
            .AddSingleton<Health>()
            .AddScoped<RunDispatcher>();
        return settings.ConnectionString is null
            ? services
                .AddSingleton<IRunSlots, LocalSlots>()
                .AddHostedService(all => (LocalSlots)all.GetRequiredService<IRunSlots>())
            : services.AddCluster(settings);
    }

    public static IServiceCollection AddPages(this IServiceCollection services)
    {
        services.AddRazorComponents().AddInteractiveServerComponents();
        return services
            .AddSingleton<Uploads>()
            .AddSingleton<Advice>()
            .AddScoped<Samples>()
            .AddScoped<UpgradeStudies>()
            .AddScoped<Decisions>()
            .AddScoped<Replanning>()
            .AddScoped<Library.Versions.Versioning>()
            .AddScoped<ImportDraft>()
            .AddScoped<Variations>()
            .AddScoped<Prompts>()
            .AddMudServices();
    }

    /// <summary>
    /// With the data, so that a replaced container still reads its cookies, and so does every other machine.
    /// </summary>
    public static IServiceCollection AddKeys(this IServiceCollection services, Settings settings)
    {
        var keys = services.AddDataProtection().SetApplicationName(nameof(PortfolioWeb));
        if (settings.ConnectionString is null)
        {
            keys.PersistKeysToFileSystem(new(Path.Combine(settings.DataDirectory, "keys")));
        }
        else
        {
            keys.PersistKeysToDbContext<PostgresContext>()
                .Services.AddScoped(all => (PostgresContext)all.GetRequiredService<Database>().Open());
        }
        return services;
    }
}
