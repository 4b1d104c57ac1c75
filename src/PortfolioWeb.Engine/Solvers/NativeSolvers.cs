using System.Reflection;
using System.Runtime.InteropServices;

namespace PortfolioWeb.Engine.Solvers;

/// <summary>Finds the solvers that the OR-Tools package ships, whose file names carry their versions.</summary>
internal static class NativeSolvers
{
    private static readonly Lazy<bool> Resolver = new(() =>
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeSolvers).Assembly, Resolve);
        return true;
    });

    public static void Prepare() => _ = Resolver.Value;

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath)
    {
        var folders = (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
            .Split(Path.PathSeparator)
            .Append(AppContext.BaseDirectory);
        var files = folders.Where(Directory.Exists).SelectMany(folder => Directory.GetFiles(folder, $"*{name}.*"));
        foreach (var file in files)
        {
            if (NativeLibrary.TryLoad(file, out var library))
                return library;
        }

        return 0;
    }
}
