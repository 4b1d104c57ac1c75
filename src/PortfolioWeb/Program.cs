using System.Globalization;
using PortfolioWeb.Commands;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs.Solvers;

// Figures must read the same on every machine.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;

return args is [SolverProgram.Verb] ? SolverProgram.Run()
    : CommandLine.IsCommand(args) ? CommandLine.RunInConsole(args)
    : await Server.RunAsync(args);
