using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace PortfolioWeb.Storage.Tables;

internal sealed class PortfolioContext(DbContextOptions<PortfolioContext> options) : DbContext(options)
{
    public DbSet<StudyRow> Studies => Set<StudyRow>();

    public DbSet<VersionRow> StudyVersions => Set<VersionRow>();

    public DbSet<TrialColumnRow> TrialColumns => Set<TrialColumnRow>();

    public DbSet<ScenarioRow> Scenarios => Set<ScenarioRow>();

    public DbSet<RunRow> Runs => Set<RunRow>();

    public DbSet<PointRow> FrontierPoints => Set<PointRow>();

    public DbSet<DecisionRow> Decisions => Set<DecisionRow>();

    public DbSet<MappingRow> ImportMappings => Set<MappingRow>();

    // SQLite forgets that a time is in UTC, and JSON would then give it with no zone.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) => configurationBuilder.Properties<DateTime>().HaveConversion<UtcTime>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<VersionRow>().HasIndex(version => new { version.StudyId, version.Number }).IsUnique();
        modelBuilder.Entity<TrialColumnRow>().HasKey(column => new { column.VersionId, column.Position });
        modelBuilder.Entity<TrialColumnRow>().HasOne<VersionRow>().WithMany().HasForeignKey(column => column.VersionId);
        modelBuilder.Entity<RunRow>().HasOne<VersionRow>().WithMany().HasForeignKey(run => run.VersionId);
        modelBuilder.Entity<RunRow>().HasMany(run => run.Points).WithOne().HasForeignKey(point => point.RunId);
        modelBuilder.Entity<RunRow>().Property(run => run.State).HasConversion<string>();
        modelBuilder.Entity<RunRow>().HasIndex(run => run.State);
        modelBuilder.Entity<DecisionRow>().HasOne(decision => decision.Run).WithMany().OnDelete(DeleteBehavior.Restrict);
        modelBuilder.Entity<DecisionRow>().HasOne<RunRow>().WithMany().HasForeignKey(decision => decision.RerunId).OnDelete(DeleteBehavior.SetNull);
        modelBuilder.Entity<MappingRow>().HasKey(mapping => mapping.Header);
        modelBuilder.Entity<PointRow>().HasKey(point => new { point.RunId, point.Key });
    }
}

internal sealed class UtcTime() : ValueConverter<DateTime, DateTime>(time => time, stored => DateTime.SpecifyKind(stored, DateTimeKind.Utc));

/// <summary>Lets <c>dotnet ef</c> write migrations without starting the application.</summary>
internal sealed class DesignTimeContext : IDesignTimeDbContextFactory<PortfolioContext>
{
    public PortfolioContext CreateDbContext(string[] args) => new(new DbContextOptionsBuilder<PortfolioContext>().UseSqlite().Options);
}
