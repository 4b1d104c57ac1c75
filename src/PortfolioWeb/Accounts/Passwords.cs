using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Storage.Tables;

namespace PortfolioWeb.Accounts;

/// <summary>Signing in and setting passwords, within one HTTP request.</summary>
internal sealed partial class Passwords(
    SignInManager<UserRow> signIn,
    Credentials credentials,
    Database database,
    Telemetry telemetry,
    ILogger<Passwords> log
)
{
    public const int MostFailures = 5;
    public const string LinkPath = "account/password";

    public static readonly TimeSpan Lockout = TimeSpan.FromMinutes(15);

    // Identity counts failures by reading and then writing, so guesses made at once would count as one.
    private static readonly SemaphoreSlim OneAtATime = new(1);

    public static string LinkTo(string secret) => $"{LinkPath}?code={secret}";

    public static string Hash(string password) => new PasswordHasher<UserRow>().HashPassword(new(), password);

    /// <summary>A wrong name, a wrong password and a locked account all look alike, and take as long.</summary>
    public async Task<bool> SignInAsync(HttpContext context, string name, string password)
    {
        if (await CheckAsync(PeopleStore.Normalised(name), password) is not { } user)
            return false;
        await BeginSessionAsync(context, user, "with a password");
        return true;
    }

    public async Task BeginSessionAsync(HttpContext context, UserRow user, string how)
    {
        await context.SignInAsync(
            IdentityConstants.ApplicationScheme,
            Callers.PrincipalOf(new(user.Id, user.UserName!, user.Role), Callers.Stamp, user.SecurityStamp!)
        );
        telemetry.SignIn(true);
        await NoteAsync(context, user.UserName!, "signed in", how);
    }

    /// <summary>Null when the link is unknown, used or expired.</summary>
    public Task<Actor?> OwnerOfAsync(string code) => credentials.OfTokenAsync(Secrets.Digest(code), isLink: true);

    /// <summary>
    /// Either a link's code or the current password proves who it is. They are then signed in here, and nowhere else.
    /// </summary>
    /// <exception cref="BadInputException">The proof is wrong, or the password too short.</exception>
    public async Task SetAsync(HttpContext context, Actor actor, string password, string? code, string current)
    {
        var hasGoodLength = password.Length is >= AuthSettings.ShortestPassword and <= 1_000;
        if (!hasGoodLength || password.Distinct().Count() < 5 || Names.Same(password, actor.Name))
        {
            throw new BadInputException(
                $"Use {AuthSettings.ShortestPassword} characters or more, at least five of them different, "
                    + "and not your name. A few unrelated words work well."
            );
        }
        if (code is null && await CheckAsync(PeopleStore.Normalised(actor.Name), current) is null)
            throw new BadInputException("Your current password is wrong, or the account is locked.");

        var people = new PeopleStore(new(database) { Actor = actor });
        await people.SetPasswordAsync(Hash(password), code is null ? null : Secrets.Digest(code));
        await using var stored = database.Open();
        var user = await stored.Users.FindAsync(actor.Id);
        await BeginSessionAsync(context, user!, "with a new password");
    }

    [LoggerMessage(LogLevel.Warning, "The audit log could not record that {Who} {Action}.")]
    private static partial void LogUnrecorded(ILogger logger, Exception failure, string who, string action);

    private async Task<UserRow?> CheckAsync(string name, string password)
    {
        await OneAtATime.WaitAsync();
        try
        {
            var user = await signIn.UserManager.FindByNameAsync(name);
            var mayTry =
                user is { Role: not Role.None, PasswordHash: not null }
                && !await signIn.UserManager.IsLockedOutAsync(user);

            // Hashing anyway makes a refusal take as long as a wrong password does.
            if (!mayTry)
                Hash(password);
            var result = mayTry
                ? await signIn.CheckPasswordSignInAsync(user!, password, lockoutOnFailure: true)
                : SignInResult.Failed;
            if (result.Succeeded)
                return user;

            telemetry.SignIn(false);

            // An unknown name is not logged: it is often a password typed into the wrong box.
            if (user is not null)
            {
                var action = result.IsLockedOut ? "was locked out" : "failed to sign in";
                var how = mayTry ? "with a wrong password" : "as the account is locked, shut out or has no password";
                await NoteAsync(signIn.Context, user.UserName!, action, how);
            }

            return null;
        }
        finally
        {
            OneAtATime.Release();
        }
    }

    // On a full disk, someone must still be able to come in and make room.
    private async Task NoteAsync(HttpContext context, string who, string action, string how)
    {
        try
        {
            var audit = new AuditLog(new(database) { Actor = new(null, who, Role.None) });
            await audit.NoteAsync(action, $"{how}, from {context.Connection.RemoteIpAddress}");
        }
        catch (Exception failure) when (StorageFailure.IsFull(failure))
        {
            LogUnrecorded(log, failure, who, action);
        }
    }
}
