using System.Net.Sockets;
using PortfolioWeb.Accounts;
using PortfolioWeb.Api;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Jobs.Solvers;
using PortfolioWeb.Pages.Shell;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Hosting;

internal static class Server
{
    /// <summary>
    /// Solves runs for the web servers on the same PostgreSQL database, and serves nothing but its health.
    /// </summary>
    public const string WorkerVerb = "worker";

    public static async Task<int> RunAsync(string[] args)
    {
        try
        {
            await using var app = Build(args);
            var auth = app.Services.GetRequiredService<Settings>().Auth;
            var link =
                auth.UsesAccounts && !IsWorker(args)
                    ? await FirstAdministrator.EnsureAsync(app.Services.GetRequiredService<Database>(), auth)
                    : null;
            await app.StartAsync();
            Greeting.Say(app, IsWorker(args), link);
            app.Services.GetRequiredService<SolverPool>().Warm();
            Engine.WarmUp.Start();
            await app.WaitForShutdownAsync();
            return 0;
        }
        catch (Exception failure)
            when (failure
                    is DatabaseException
                        or SettingException
                        or BadInputException
                        or IOException
                        or SocketException
            )
        {
            var advice = failure is IOException or SocketException ? " Choose another address with --urls." : "";
            await Console.Error.WriteLineAsync($"error: {failure.Message}{advice}");
            return 1;
        }
    }

    public static WebApplication Build(string[] args)
    {
        var isWorker = IsWorker(args);
        SettingReader.CheckCommandLine(args);
        var builder = WebApplication.CreateBuilder(
            new WebApplicationOptions
            {
                Args = isWorker ? args[1..] : args,
                ApplicationName = nameof(PortfolioWeb),
                ContentRootPath = AppContext.BaseDirectory,
            }
        );
        builder.WebHost.UseStaticWebAssets().ConfigureKestrel(kestrel => kestrel.AddServerHeader = false);
        var settings = new Settings(builder.Configuration);
        if (Listening.Configured(builder.Configuration).Count == 0)
            builder.WebHost.UseUrls(isWorker ? "http://127.0.0.1:0" : Listening.Default);
        if (isWorker && (settings.ConnectionString is null || settings.RunsAtOnce == 0))
        {
            throw new SettingException(
                "A worker needs Data:ConnectionString, and Runs:AtOnce of 1 or more. "
                    + "With SQLite, the server does its own solving."
            );
        }

        // A browser that has vanished holds its connection open, and must not keep the runs from being put back.
        builder.Services.Configure<HostOptions>(host =>
        {
            host.ShutdownTimeout = TimeSpan.FromSeconds(5);
            host.ServicesStopConcurrently = true;
        });
        builder.Services.AddSingleton(settings).AddStorage(settings).AddRuns(settings);
        Telemetry.AddTo(builder.Services, builder.Configuration);

        // Accounts come after pages, whose own session provider they replace.
        if (!isWorker)
        {
            builder
                .Services.AddKeys(settings)
                .AddPages()
                .AddAccounts(settings.Auth)
                .AddRateLimits(settings.Auth)
                .AddApi();
        }

        var app = builder.Build();

        // Asking for the database opens and migrates it, so that a fault there stops the start.
        app.Services.GetRequiredService<Database>();
        if (!isWorker)
            Serve(app, settings);
        Health.Map(app.MapGroup("/healthz"));
        return app;
    }

    private static bool IsWorker(string[] args) => args is [WorkerVerb, ..];

    private static void Serve(WebApplication app, Settings settings)
    {
        app.Services.GetRequiredService<Library.Uploads>().ClearLeftovers();
        app.UseSecurityHeaders();
        if (settings.Auth.UsesAccounts)
            app.UseProxy(settings);
        app.UseRequestGuard(settings.Auth);
        app.UseExceptionHandler();
        app.UseWhen(WantsPage, pages =>
            pages.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true)
        );
        app.UseWhen(
            context =>
                Endpoints.IsApi(context)
                || (context.Request.Path.StartsWithSegments("/downloads") && !WantsPage(context)),
            api => api.UseStatusCodePages()
        );
        app.UseRefusals();
        app.UseRouting();
        app.UseAuthentication();
        app.UseRateLimiter();
        app.UseAuthorization();
        app.UseCaller();
        app.UseAntiforgery();
        app.MapStaticAssets().AllowAnonymous().ShortCircuit();
        app.MapEndpoints();
        app.MapAccounts(settings.Auth);
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
    }

    private static bool WantsPage(HttpContext context) =>
        !Endpoints.IsApi(context)
        && HttpMethods.IsGet(context.Request.Method)
        && context.Request.Headers.Accept.ToString().Contains("text/html");
}
