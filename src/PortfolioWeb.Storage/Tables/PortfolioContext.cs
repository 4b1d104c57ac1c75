using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Storage.Tables;

internal class PortfolioContext(DbContextOptions options) : IdentityUserContext<UserRow, Guid>(options)
{
    /// <summary>Every query is filtered to the studies that this person may see.</summary>
    public Actor Reader { get; set; } = Actor.Server;

    public DbSet<StudyRow> Studies => Set<StudyRow>();

    public DbSet<VersionRow> StudyVersions => Set<VersionRow>();

    public DbSet<TrialColumnRow> TrialColumns => Set<TrialColumnRow>();

    public DbSet<ScenarioRow> Scenarios => Set<ScenarioRow>();

    public DbSet<RunRow> Runs => Set<RunRow>();

    public DbSet<PointRow> FrontierPoints => Set<PointRow>();

    public DbSet<DecisionRow> Decisions => Set<DecisionRow>();

    public DbSet<MappingRow> ImportMappings => Set<MappingRow>();

    public DbSet<TokenRow> Tokens => Set<TokenRow>();

    public DbSet<MemberRow> StudyMembers => Set<MemberRow>();

    public DbSet<AuditRow> AuditEntries => Set<AuditRow>();

    private bool SeesAll => Reader.Role == Role.Administrator;

    private bool SeesAny => Reader.Role != Role.None;

    private Guid? ReaderId => Reader.Id;

    // SQLite forgets that a time is in UTC, and JSON would then give it with no zone.
    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcTime>();

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder
            .Entity<StudyRow>()
            .HasQueryFilter(study =>
                SeesAll || (SeesAny && (!study.IsRestricted || study.Members.Any(member => member.UserId == ReaderId)))
            );
        builder
            .Entity<VersionRow>()
            .HasQueryFilter(version => SeesAll || Studies.Any(study => study.Id == version.StudyId));
        builder
            .Entity<ScenarioRow>()
            .HasQueryFilter(scenario => SeesAll || StudyVersions.Any(version => version.Id == scenario.VersionId));
        builder
            .Entity<RunRow>()
            .HasQueryFilter(run => SeesAll || StudyVersions.Any(version => version.Id == run.VersionId));
        builder.Entity<DecisionRow>().HasQueryFilter(decision => SeesAll || Runs.Any(run => run.Id == decision.RunId));

        builder.Entity<StudyRow>().HasMany(study => study.Members).WithOne().HasForeignKey(member => member.StudyId);
        builder.Entity<MemberRow>().HasKey(member => new { member.StudyId, member.UserId });
        builder.Entity<TokenRow>().HasIndex(token => token.Digest).IsUnique();
        builder.Entity<AuditRow>().HasIndex(entry => entry.At);
        builder.Entity<RunRow>().HasIndex(run => new { run.OwnerId, run.StartedAt });
        builder.Entity<VersionRow>().HasIndex(version => new { version.StudyId, version.Number }).IsUnique();
        builder.Entity<TrialColumnRow>().HasKey(column => new { column.VersionId, column.Position });
        builder.Entity<TrialColumnRow>().HasOne<VersionRow>().WithMany().HasForeignKey(column => column.VersionId);
        builder.Entity<RunRow>().HasOne<VersionRow>().WithMany().HasForeignKey(run => run.VersionId);
        builder.Entity<RunRow>().HasMany(run => run.Points).WithOne().HasForeignKey(point => point.RunId);
        builder.Entity<RunRow>().Property(run => run.State).HasConversion<string>();
        builder.Entity<RunRow>().HasIndex(run => run.State);
        builder.Entity<DecisionRow>().HasOne(decision => decision.Run).WithMany().OnDelete(DeleteBehavior.Restrict);
        builder
            .Entity<DecisionRow>()
            .HasOne<RunRow>()
            .WithMany()
            .HasForeignKey(decision => decision.RerunId)
            .OnDelete(DeleteBehavior.SetNull);
        builder.Entity<MappingRow>().HasKey(mapping => mapping.Header);
        builder.Entity<PointRow>().HasKey(point => new { point.RunId, point.Key });
    }
}

internal sealed class UtcTime()
    : ValueConverter<DateTime, DateTime>(time => time, stored => DateTime.SpecifyKind(stored, DateTimeKind.Utc));
