using System.Net;

namespace PortfolioWeb.Hosting;

/// <summary>The addresses that the configuration makes the server listen on.</summary>
internal static class Listening
{
    public const string Default = "http://127.0.0.1:5080";

    /// <summary>Empty when none is set. Each source overrides the next, as in Kestrel.</summary>
    public static List<string> Configured(IConfiguration configuration)
    {
        var endpoints = configuration.GetSection("Kestrel:Endpoints").GetChildren();
        var httpPorts = Split("http_ports", configuration).Select(port => $"http://*:{port}");
        var httpsPorts = Split("https_ports", configuration).Select(port => $"https://*:{port}");
        List<List<string>> sources =
        [
            [.. endpoints.Select(endpoint => endpoint["Url"] ?? "")],
            [.. Split("urls", configuration)],
            [.. httpPorts, .. httpsPorts],
        ];
        return sources.Find(addresses => addresses.Count > 0) ?? [];
    }

    public static bool IsLoopbackOnly(IConfiguration configuration) =>
        Configured(configuration).TrueForAll(address => IsLoopback(Parse(address).Host));

    /// <summary>Kestrel listens everywhere for any name but "localhost".</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>Where this machine can reach a server that listens on the address.</summary>
    public static string FromHere(string address)
    {
        var parts = Parse(address);
        var listensEverywhere = IPAddress.TryParse(parts.Host, out var host)
            ? host.Equals(IPAddress.Any) || host.Equals(IPAddress.IPv6Any)
            : !IsLoopback(parts.Host);
        return listensEverywhere ? $"{parts.Scheme}://127.0.0.1:{parts.Port}" : address.TrimEnd('/');
    }

    private static BindingAddress Parse(string address)
    {
        try
        {
            return BindingAddress.Parse(address);
        }
        catch (FormatException)
        {
            throw new SettingException($"\"{address}\" is not an address to listen on. Write it like {Default}.");
        }
    }

    private static string[] Split(string key, IConfiguration configuration) =>
        (configuration[key] ?? "").Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
