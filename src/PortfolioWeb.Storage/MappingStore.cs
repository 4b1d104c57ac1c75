using Microsoft.EntityFrameworkCore;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Storage;

/// <summary>Remembers how files were read, by their header, for the next upload of the same layout.</summary>
internal sealed class MappingStore(Database database)
{
    private const int Kept = 200;

    /// <summary>The most recently used first.</summary>
    public async Task<List<(string Header, string Mapping)>> ListAsync()
    {
        await using var context = database.Open();
        var rows = await context.ImportMappings.AsNoTracking().OrderByDescending(row => row.UsedAt).ToListAsync();
        return rows.ConvertAll(row => (row.Header, row.Document));
    }

    /// <param name="mapping">Null forgets the header.</param>
    public async Task SaveAsync(string header, string? mapping)
    {
        await using var context = database.Open();
        await using var transaction = await context.Database.BeginTransactionAsync();
        var oldest = context.ImportMappings.OrderByDescending(row => row.UsedAt).Skip(Kept).Select(row => row.Header);
        await context
            .ImportMappings.Where(row => row.Header == header || oldest.Contains(row.Header))
            .ExecuteDeleteAsync();
        if (mapping is not null)
            context.Add(new MappingRow { Header = header, Document = mapping });
        await context.SaveChangesAsync();
        await transaction.CommitAsync();
    }
}
