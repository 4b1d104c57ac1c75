using System.Globalization;
using PortfolioWeb.Commands;
using PortfolioWeb.Hosting;

// Figures must read the same on every machine.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

return CommandLine.IsCommand(args) ? CommandLine.RunInConsole(args) : await Server.RunAsync(args);
