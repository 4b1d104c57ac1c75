namespace PortfolioWeb.Hosting;
internal static class Server { public static Task<int> RunAsync(string[] args) => Task.FromResult(args.Length); }
