namespace PortfolioWeb.Files.Tables;

/// <summary>A table's name and its columns.</summary>
internal sealed record TableShape(string Name, string[] Known, string[] Keys)
{
    /// <param name="needed">How many of the columns, from the first, it must have.</param>
    public TableShape(string name, string[] known, int needed = 1)
        : this(name, known, known[..1]) => Needed = known[..needed];

    /// <summary>A header must have one of <see cref="Keys"/> to be found, and then all of these.</summary>
    public string[] Needed { get; } = [];

    /// <summary>It has columns of the user's naming too.</summary>
    public bool IsOpen { get; init; }

    public static TableShape Of(TableKind kind) =>
        new(Vocabulary.NameOf(kind), Vocabulary.ColumnsOf(kind), Vocabulary.KeysOf(kind));
}
