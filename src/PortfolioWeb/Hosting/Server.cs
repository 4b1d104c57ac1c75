using System.Net.Sockets;
using Microsoft.AspNetCore.DataProtection;
using MudBlazor.Services;
using PortfolioWeb.Api;
using PortfolioWeb.Jobs;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Shell;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Hosting;

internal static class Server
{
    private const string DefaultAddress = "http://127.0.0.1:5080";

    public static async Task<int> RunAsync(string[] args)
    {
        try
        {
            await using var app = Build(args);
            await app.StartAsync();
            Announce(app);
            Engine.WarmUp.Start();
            await app.WaitForShutdownAsync();
            return 0;
        }
        catch (Exception failure) when (failure is DataFolderException or SettingException or IOException or SocketException)
        {
            await Console.Error.WriteLineAsync($"error: {failure.Message}{(failure is IOException or SocketException ? " Choose another address with --urls." : "")}");
            return 1;
        }
    }

    public static WebApplication Build(string[] args)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { Args = args, ApplicationName = nameof(PortfolioWeb), ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseStaticWebAssets();
        if (((string[])["urls", "http_ports", "https_ports"]).All(key => string.IsNullOrEmpty(builder.Configuration[key])) && !builder.Configuration.GetSection("Kestrel:Endpoints").Exists())
            builder.WebHost.UseUrls(DefaultAddress);

        var settings = Settings.From(builder.Configuration);
        var services = builder.Services.AddSingleton(settings);
        services.AddSingleton(_ => new Database(settings.DataDirectory));
        services.AddSingleton<StudyStore>().AddSingleton<ScenarioStore>().AddSingleton<RunStore>().AddSingleton<RunQueue>().AddSingleton<MappingStore>().AddSingleton<DecisionStore>();
        services.AddSingleton<Samples>().AddSingleton<Uploads>().AddSingleton<StudyCache>().AddSingleton<Advice>().AddSingleton<Decisions>().AddScoped<ImportDraft>();
        services.AddSingleton<RunEvents>().AddSingleton<RunExecutor>().AddSingleton<RunDispatcher>().AddHostedService(all => all.GetRequiredService<RunDispatcher>());
        services.AddDataProtection().SetApplicationName(nameof(PortfolioWeb)).PersistKeysToFileSystem(new(Path.Combine(settings.DataDirectory, "keys")));

        // A browser that has vanished holds its connection open, and must not keep the runs from being put back.
        services.Configure<HostOptions>(host => (host.ShutdownTimeout, host.ServicesStopConcurrently) = (TimeSpan.FromSeconds(5), true));
        services.AddRazorComponents().AddInteractiveServerComponents();
        services.AddMudServices().AddScoped<Prompts>().AddApi();

        var app = builder.Build();
        app.Services.GetRequiredService<Database>();
        app.UseExceptionHandler();
        app.UseSecurityHeaders();
        app.UseWhen(Endpoints.IsApi, api => api.UseRefusals());
        app.UseWhen(WantsPage, pages => pages.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true));
        app.UseRouting();
        app.UseAntiforgery();
        app.MapStaticAssets();
        app.MapEndpoints();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
        return app;
    }

    private static bool WantsPage(HttpContext context) => !Endpoints.IsApi(context) && HttpMethods.IsGet(context.Request.Method) && context.Request.Headers.Accept.ToString().Contains("text/html");

    private static void Announce(WebApplication app)
    {
        foreach (var address in app.Urls)
        {
            Console.WriteLine($"PortfolioWeb is at {address}");
            if (Uri.TryCreate(address, UriKind.Absolute, out var uri) && !uri.IsLoopback)
                Console.WriteLine("warning: There is no sign-in. Anyone who can reach that address can read and delete every study.");
        }

        Console.WriteLine($"Its data is in {app.Services.GetRequiredService<Settings>().DataDirectory}. Ctrl+C stops it.");
    }
}
