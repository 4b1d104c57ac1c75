namespace PortfolioWeb.Tests.Support;

internal static class Eventually
{
    /// <summary>The limit is only there so that a fault cannot hang the tests.</summary>
    public static async Task Async(
        Func<Task<bool>> holds,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(holds))] string what = ""
    )
    {
        for (var start = DateTime.UtcNow; !await holds(); await Task.Delay(50))
        {
            if (DateTime.UtcNow - start > TimeSpan.FromMinutes(2))
                throw new TimeoutException($"Never true: {what}");
        }
    }

    public static Task Async(
        Func<bool> holds,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(holds))] string what = ""
    ) => Async(() => Task.FromResult(holds()), what);
}
