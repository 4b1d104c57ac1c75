using System.Security.Claims;
using PortfolioWeb.Storage.Accounts;

namespace PortfolioWeb.Accounts;

/// <summary>
/// Between the framework's principals and the stores' actors. A principal carries its credential, so that it can be
/// checked again.
/// </summary>
internal static class Callers
{
    public const string Stamp = "AspNet.Identity.SecurityStamp";
    public const string Token = "token";
    public const string Local = "local";

    public static ClaimsPrincipal PrincipalOf(Actor actor, string kind, string credential = "")
    {
        Claim[] claims =
        [
            new(ClaimTypes.NameIdentifier, $"{actor.Id}"),
            new(ClaimTypes.Name, actor.Name),
            new(ClaimTypes.Role, $"{actor.Role}"),
            new(kind, credential),
        ];
        return new(new ClaimsIdentity(claims, kind));
    }

    /// <summary>As it was when it was last checked.</summary>
    public static Actor ActorOf(ClaimsPrincipal? user) =>
        Enum.TryParse<Role>(user?.FindFirstValue(ClaimTypes.Role), out var role)
            ? new(IdOf(user!), user!.Identity!.Name!, role)
            : Actor.Nobody;

    /// <summary>As it is now. Null once the credential no longer stands.</summary>
    public static async Task<Actor?> CheckAsync(this Credentials credentials, ClaimsPrincipal user)
    {
        if (user.Identity?.AuthenticationType == Local)
            return Actor.Local;
        if (user.FindFirstValue(Token) is { } digest)
            return await credentials.OfTokenAsync(digest);
        if (IdOf(user) is { } id && user.FindFirstValue(Stamp) is { } stamp)
            return await credentials.OfSessionAsync(id, stamp);
        return null;
    }

    public static void UseCaller(this IApplicationBuilder app) =>
        app.Use(
            (context, next) =>
            {
                context.RequestServices.GetRequiredService<Access>().Actor = ActorOf(context.User);
                return next(context);
            }
        );

    private static Guid? IdOf(ClaimsPrincipal user) =>
        Guid.TryParse(user.FindFirstValue(ClaimTypes.NameIdentifier), out var id) ? id : null;
}
