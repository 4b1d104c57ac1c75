using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace PortfolioWeb.Storage.Tables;

/// <summary>
/// The same tables with migrations of their own, and the keys that every machine needs to read the same cookies.
/// </summary>
internal sealed class PostgresContext(DbContextOptions<PostgresContext> options)
    : PortfolioContext(options),
        IDataProtectionKeyContext
{
    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();
}

/// <summary>Lets <c>dotnet ef</c> write migrations without starting the application.</summary>
internal sealed class DesignTimeContexts
    : IDesignTimeDbContextFactory<PortfolioContext>,
        IDesignTimeDbContextFactory<PostgresContext>
{
    PortfolioContext IDesignTimeDbContextFactory<PortfolioContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PortfolioContext>().UseSqlite().Options);

    PostgresContext IDesignTimeDbContextFactory<PostgresContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PostgresContext>().UseNpgsql().Options);
}
