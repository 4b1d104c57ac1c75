using PortfolioWeb.Tests.Architecture.Example.High;

namespace PortfolioWeb.Tests.Architecture.Example.Low;

// Each type but the first uses the folder above it, in a way of its own, for LayersTests to find.
internal static class Innocent
{
    public static int Value() => 1;
}

internal static class InSignature
{
    public static void Take(Above _) { }
}

internal static class InTypeArgument
{
    public static object Make() => new List<Above[]>();
}

internal static class InCall
{
    public static int Value() => Above.Value();
}

internal static class InLambda
{
    public static Func<int> Make() => () => Above.Value() + 1;
}

internal static class InClosure
{
    public static Func<Func<int>> Make(int offset) => () => () => Above.Value() + offset;
}

internal static class InAsyncMethod
{
    public static async Task<int> ValueAsync()
    {
        await Task.Yield();
        return Above.Value();
    }
}

internal static class InAsyncLambda
{
    public static Func<Task<int>> Make() =>
        async () =>
        {
            await Task.Yield();
            return Above.Value();
        };
}

internal static class InIterator
{
    public static IEnumerable<int> Values()
    {
        yield return Above.Value();
    }
}

internal static class InLocalFunction
{
    public static int Value()
    {
        return Inner();

        static int Inner() => Above.Value();
    }
}
