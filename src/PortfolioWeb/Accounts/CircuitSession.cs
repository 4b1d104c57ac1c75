using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server;
using Microsoft.AspNetCore.Components.Server.Circuits;
using PortfolioWeb.Storage.Accounts;
using PortfolioWeb.Storage.Databases;

namespace PortfolioWeb.Accounts;

/// <summary>
/// An open page sends no more cookies, so its person is looked up again and again. A session that has ended reloads it.
/// </summary>
internal sealed class CircuitSession(ILoggerFactory logs, Credentials credentials, Access access)
    : RevalidatingServerAuthenticationStateProvider(logs)
{
    protected override TimeSpan RevalidationInterval => TimeSpan.FromSeconds(3);

    protected override async Task<bool> ValidateAuthenticationStateAsync(
        AuthenticationState authenticationState,
        CancellationToken cancellationToken
    )
    {
        try
        {
            var user = authenticationState.User;
            var now = await credentials.CheckAsync(authenticationState.User);

            // A new role is taken up in place, since a reload would lose what the person has typed.
            if (now is not null && now != Callers.ActorOf(user))
            {
                access.Actor = now;
                var principal = Callers.PrincipalOf(now, Callers.Stamp, user.FindFirst(Callers.Stamp)!.Value);
                SetAuthenticationState(Task.FromResult(new AuthenticationState(principal)));
            }
            return now is not null;
        }
        catch (Exception failure) when (StorageFailure.Describe(failure) is not null)
        {
            // Nothing can be read meanwhile, so nothing can leak.
            return true;
        }
    }
}

/// <summary>Keeps an open page's <see cref="Access"/> in step with its session.</summary>
internal sealed class CircuitCaller(AuthenticationStateProvider session, Access access) : CircuitHandler
{
    public override Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        session.AuthenticationStateChanged += state => _ = FollowAsync(state);
        return FollowAsync(session.GetAuthenticationStateAsync());
    }

    private async Task FollowAsync(Task<AuthenticationState> state) =>
        access.Actor = Callers.ActorOf((await state).User);
}
