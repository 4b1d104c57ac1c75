using System.Reflection;

namespace PortfolioWeb.Tests.Architecture;

/// <summary>
/// An order of the folders under one namespace, lowest first. A folder may use itself and the layers before its own.
/// The files directly in the namespace come last, and may use every folder.
/// </summary>
internal sealed class Layers(string root, string[][] order)
{
    private const string Root = "";

    public IEnumerable<string> Breaches(Code code) =>
        code
            .Uses.Where(IsBreach)
            .Select(use => $"{use.FromNamespace}.{use.From} uses {use.ToNamespace}.{use.To}")
            .Order();

    /// <summary>The folders that the order forgot, and that would otherwise go unchecked.</summary>
    public IEnumerable<string> Unplaced(Assembly assembly) =>
        assembly
            .GetTypes()
            .Select(type => FolderOf(type.Namespace ?? ""))
            .OfType<string>()
            .Distinct()
            .Where(folder => LayerOf(folder) < 0)
            .Order();

    private bool IsBreach(Use use)
    {
        var from = FolderOf(use.FromNamespace);
        var to = FolderOf(use.ToNamespace);
        return from is not null && to is not null && from != to && LayerOf(to) >= LayerOf(from);
    }

    /// <summary>Null for a namespace outside the root.</summary>
    private string FolderOf(string name)
    {
        if (name == root)
            return Root;
        return name.StartsWith($"{root}.", StringComparison.Ordinal) ? name[(root.Length + 1)..].Split('.')[0] : null;
    }

    private int LayerOf(string folder) =>
        folder == Root ? order.Length : Array.FindIndex(order, layer => layer.Contains(folder));
}
