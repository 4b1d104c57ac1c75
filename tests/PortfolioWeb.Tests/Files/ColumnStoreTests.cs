using PortfolioWeb.Files.Studies;

namespace PortfolioWeb.Tests.Files;

public class ColumnStoreTests
{
    [Fact]
    public void A_wrong_guess_at_the_rows_changes_nothing()
    {
        int[] counts = [0, 1, 255, 256, 257, 512, 600, 1_100];
        foreach (var (rows, guess) in counts.SelectMany(_ => counts, (rows, guess) => (rows, guess)))
        {
            var store = new ColumnStore(2, guess);
            double[] numbers = [.. Enumerable.Range(1, rows).Select(row => (double)row)];
            foreach (var number in numbers)
                new[] { number, -number }.CopyTo(store.NextRow());
            Assert.Equal([numbers, [.. numbers.Select(number => -number)]], store.Finish());
        }
    }
}
