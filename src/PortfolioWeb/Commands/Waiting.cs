namespace PortfolioWeb.Commands;

/// <summary>Who waits for a command, and for how long before it must stop or say why it goes on.</summary>
/// <param name="IsAtTerminal">A person reads the output as it comes. Otherwise a script or a file takes it.</param>
internal sealed record Waiting(bool IsAtTerminal, TimeSpan Patience)
{
    /// <summary>As long as a scenario's page allows by default.</summary>
    public const int UsualSeconds = 60;

    public static Waiting InAScript { get; } = new(IsAtTerminal: false, TimeSpan.FromSeconds(UsualSeconds));

    public static Waiting OfConsole() =>
        InAScript with
        {
            IsAtTerminal = !Console.IsOutputRedirected && !Console.IsErrorRedirected,
        };
}
