using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.BrowserTests;

/// <summary>
/// The project's own docker/nginx.conf in a real nginx on loopback, with a certificate made for the occasion.
/// </summary>
internal sealed class Nginx : IDisposable
{
    private const string Program = "usr/sbin/nginx";

    private readonly string folder = Directory.CreateTempSubdirectory("portfolioweb-nginx-").FullName;
    private readonly int port = Debian.FreePort();
    private Process process;

    public string Site => $"https://127.0.0.1:{port}/plans";

    public async Task StartAsync(string upstream)
    {
        var root = OperatingSystem.IsWindows() ? null : Debian.RootOf("nginx", Program, folder);
        Assert.SkipWhen(
            root is null,
            "This test runs nginx from Debian's package, and this machine has neither it nor apt."
        );
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        await File.WriteAllTextAsync(Path.Combine(folder, "tls_certificate"), certificate.ExportCertificatePem());
        await File.WriteAllTextAsync(Path.Combine(folder, "tls_key"), key.ExportPkcs8PrivateKeyPem());

        var site = (await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "nginx.conf")))
            .Replace("web1:8080", new Uri(upstream).Authority)
            .Replace("server web2:8080;", "")
            .Replace("8443", $"127.0.0.1:{port}")
            .Replace("/run/secrets", folder);
        var scratch = string.Concat(
            ((string[])["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]).Select(kind =>
                $"{kind}_temp_path {folder}/{kind};\n"
            )
        );
        await File.WriteAllTextAsync(
            Path.Combine(folder, "nginx.conf"),
            $"daemon off; master_process off; pid {folder}/pid; events {{}}\nhttp {{ access_log off;\n{scratch}{site}}}"
        );
        process = Process.Start(
            Debian.Program(root, Program, "-e", "stderr", "-p", folder, "-c", Path.Combine(folder, "nginx.conf"))
        );
        await Eventually.Async(() =>
            process.HasExited
            || System
                .Net.NetworkInformation.IPGlobalProperties.GetIPGlobalProperties()
                .GetActiveTcpListeners()
                .Contains(new(IPAddress.Loopback, port))
        );
    }

    public void Dispose()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        Directory.Delete(folder, recursive: true);
    }
}
