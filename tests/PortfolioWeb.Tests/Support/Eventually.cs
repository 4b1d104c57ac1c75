using System.Runtime.CompilerServices;

namespace PortfolioWeb.Tests.Support;

internal static class Eventually
{
    /// <summary>The limit is only there so that a fault cannot hang the tests.</summary>
    public static async Task Async(Func<Task<bool>> holds, [CallerArgumentExpression(nameof(holds))] string what = "")
    {
        var start = DateTime.UtcNow;
        while (!await holds())
        {
            if (DateTime.UtcNow - start > TimeSpan.FromMinutes(2))
                throw new TimeoutException($"Never true: {what}");
            await Task.Delay(50);
        }
    }

    public static Task Async(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "") =>
        Async(() => Task.FromResult(holds()), what);
}
