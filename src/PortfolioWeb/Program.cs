using System.Globalization;
using PortfolioWeb.Commands;
using PortfolioWeb.Hosting;
using PortfolioWeb.Jobs.Solvers;

// Figures must read the same on every machine.
CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;

if (args is [SolverProgram.Verb])
    return SolverProgram.Run();
if (CommandLine.IsCommand(args))
    return CommandLine.RunInConsole(args);
return await Server.RunAsync(args);
