using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PortfolioWeb.Tests.Support;

/// <summary>
/// Programs from Debian's packages: the machine's own, or else unpacked into a folder, which needs no privileges and
/// installs nothing.
/// </summary>
internal static class Debian
{
    /// <summary>
    /// The folder that stands for "/" where the package's files are. Null on a machine that has neither them nor apt.
    /// </summary>
    /// <param name="probe">A path that the package brings.</param>
    public static string RootOf(string package, string probe, string scratch)
    {
        if (Path.Exists($"/{probe}") && Environment.GetEnvironmentVariable("PORTFOLIOWEB_UNPACK") is null)
            return "/";
        if (!File.Exists("/usr/bin/apt-get"))
            return null;

        var lists = Folder("lists/partial").Parent;
        var cache = Folder("cache/archives/partial").Parent.Parent;
        var root = Folder("root").FullName;
        string[] own =
        [
            "-qq",
            "-o",
            $"Dir::State::lists={lists}",
            "-o",
            $"Dir::Cache={cache}",
            "-o",
            "Debug::NoLocking=1",
            "-o",
            $"APT::Sandbox::User={Environment.UserName}",
        ];
        Run(new("apt-get", [.. own, "update"]));
        string[] download = ["install", "--yes", "--download-only", "--reinstall", "--no-install-recommends"];
        Run(new("apt-get", [.. own, .. download, .. package.Split(' ')]));
        foreach (var archive in cache.GetFiles("*.deb", SearchOption.AllDirectories))
            Run(new("dpkg-deb", ["--extract", archive.FullName, root]));
        return root;

        DirectoryInfo Folder(string path) => Directory.CreateDirectory(Path.Combine(scratch, path));
    }

    public static ProcessStartInfo Program(string root, string path, params string[] arguments)
    {
        var libraries =
            root == "/" || !Directory.Exists(Path.Combine(root, "usr/lib"))
                ? []
                : Directory.GetDirectories(Path.Combine(root, "usr/lib"), "*-linux-*");
        return new(Path.Combine(root, path), arguments)
        {
            Environment = { ["LD_LIBRARY_PATH"] = string.Join(':', libraries) },
        };
    }

    public static string Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start);
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output.Result
            : throw new InvalidOperationException($"{start.FileName} failed: {output.Result}{errors.Result}");
    }

    /// <summary>For a program that cannot be told to choose one itself.</summary>
    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
