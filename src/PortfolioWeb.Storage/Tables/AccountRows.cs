using Microsoft.AspNetCore.Identity;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Storage.Tables;

internal sealed class UserRow : IdentityUser<Guid>
{
    public Role Role { get; set; }

    /// <summary>An administrator took the role away, and the identity provider may not give it back.</summary>
    public bool IsShutOut { get; set; }
}

/// <summary>An API token, or a one-time link for setting a password.</summary>
internal sealed class TokenRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public Guid UserId { get; init; }

    public UserRow User { get; init; } = null!;

    public bool IsLink { get; init; }

    public required string Name { get; init; }

    public required string Digest { get; init; }

    public Role Role { get; init; }

    public DateTime CreatedAt { get; init; } = DateTime.UtcNow;

    public DateTime? ExpiresAt { get; init; }
}

internal sealed class MemberRow
{
    public Guid StudyId { get; init; }

    public Guid UserId { get; init; }

    public UserRow User { get; init; } = null!;
}

/// <summary>Names things in words and has no foreign key, so that it outlasts them.</summary>
internal sealed class AuditRow
{
    public Guid Id { get; init; } = Guid.CreateVersion7();

    public DateTime At { get; init; } = DateTime.UtcNow;

    public required string Who { get; init; }

    public required string Action { get; init; }

    public required string Detail { get; init; }

    public Guid? StudyId { get; init; }
}
