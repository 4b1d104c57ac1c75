using System.Globalization;
using System.Runtime.CompilerServices;

namespace PortfolioWeb.Tests.Support;

internal static class TestCulture
{
    /// <summary>As the application's own start-up does.</summary>
    [ModuleInitializer]
    internal static void Pin()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
    }
}
