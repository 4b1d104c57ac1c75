using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Backtests;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Backtests;

public class SeriesHabitTests
{
    private const int Days = 30;

    private static readonly string[] Shares = ["OAK", "LOW"];

    [Theory]
    [InlineData("Date,Ticker,Close", "{d},{n},{p}")]
    [InlineData("symbol,volume,adj_close,close,date", "{n},{v},{p},{h},{d}")]
    [InlineData("Kurs,Land,Wertpapier,Datum", "{p},DE,{n},{d}")]
    [InlineData("sector,which,when,level", "Wood,{n},{d},{p}")]
    public void A_row_for_each_date_and_name_is_turned_wide(string header, string row)
    {
        var byName = Shares.SelectMany(share => Enumerable.Range(0, Days).Reverse().Select(t => Fill(row, t, share)));
        AssertPlain(Read($"long.csv\n{header}\n{string.Join('\n', byName)}"));
    }

    [Fact]
    public void A_long_table_is_known_for_a_backtest_and_its_faults_keep_their_rows()
    {
        var text = Table("Date,Name,Close", "{d},OAK,{OAK}\n{d},LOW,{LOW}");
        Assert.IsType<BacktestStudy>(Given.Study(text).Analysis);
        var problem = Assert.Single(Inspect($"{text}\n{Fill("{d},OAK,7", 3)}").Problems);
        Assert.Equal(2 + (2 * Days), problem.Row);
        Assert.Contains("Row 8 has the same date", problem.Message);
        Assert.Contains(Inspect($"{text}\n{Fill("{d},OKA,7", 3)}").Notes, note => note.Contains("OKA in row 62"));
    }

    [Fact]
    public void Two_unknown_columns_of_a_long_table_are_asked_about_or_mapped()
    {
        var text = Table("Date,Fund,x,y", "{d},OAK,{v},{OAK}\n{d},LOW,{v},{LOW}");
        Assert.Contains("Which column", Inspect(text).Problems[0].Message);
        AssertPlain(Read(text, """{"answers": {"column of figures": "y"}}"""));
        AssertPlain(Read(text, """{"widen": {"names": ["Fund"], "values": "y"}}"""));
    }

    [Theory]
    [InlineData("Price,Adj Close,Adj Close,Close,Close\nTicker,OAK,LOW,OAK,LOW\nDate,,,,", "{d},{OAK},{LOW},{h},{h}")]
    [InlineData(",OAK,,LOW,\nDatum,Schluss,Volumen,Schluss,Volumen", "{d},{OAK},{v},{LOW},{v}")]
    [InlineData("Date,OAK.Open,OAK.Adjusted,LOW.Open,LOW.Adjusted", "{d},{h},{OAK},{h},{LOW}")]
    [InlineData("Date,Close_OAK,Close_LOW,Volume_OAK,Volume_LOW", "{d},{OAK},{LOW},{v},{v}")]
    [InlineData("Fecha,OAK,OAK Volumen,LOW", "{d},{OAK},{v},{LOW}")]
    [InlineData(",Close,Low,Open,RSI,Close,Low,Open\n,OAK,OAK,OAK,OAK,LOW,LOW,LOW", "{d},{OAK},1,2,{h},{LOW},1,2")]
    [InlineData("Date,OAK,LOW,Volume", "{d},{OAK},{LOW},{v}")]
    [InlineData("Date,OAK,LOW", "{d} 00:00,{OAK},\n{d} 05:00,,{LOW}")]
    [InlineData("Date,Ticker,Close", "{d} 16:00,OAK,{OAK}\n{d} 17:30,LOW,{LOW}")]
    public void A_download_gives_one_price_a_day_for_each_asset(string header, string row) =>
        AssertPlain(Read(Table(header, row)));

    [Fact]
    public void Prices_through_the_day_stay_apart() =>
        Assert.Equal(
            (2 * Days) - 1,
            Read(Table("Date,A,B", "{d} 09:00,{OAK},{LOW}\n{d} 15:00,{h},{LOW}")).Dates.Length
        );

    [Fact]
    public void Files_of_one_asset_each_are_joined_and_one_alone_is_refused()
    {
        var oak = Table("Date,Open,High,Low,Close,Adj Close,Volume", "{d},{h},{h},{h},{h},{OAK},{v}", "OAK.csv");
        var low = Table("Date,Symbole,Clôture,Volume", "{d},LOW,{LOW},{v}", "export.csv");
        AssertPlain((BacktestStudy)Given.Study(oak, low).Analysis);
        Assert.Contains("Volume", Assert.Single(Given.Problems(oak)).Message);
    }

    [Fact]
    public void Portfolios_called_low_and_high_are_assets() =>
        Assert.Equal(3, Read(Table("Date,Low,High,Return", "{d},{r},{r},{r}")).Assets.Count);

    [Fact]
    public void A_volume_or_a_bar_under_unknown_headers_is_asked_about()
    {
        var text = Table("Date,OAK,LOW,Vaihto", "{d},{OAK},{LOW},{v}");
        Assert.Equal("Vaihto", Assert.Single(Inspect(text).Problems).Column);
        AssertPlain(Read(text, """{"answers": {"volume: Vaihto": "volume"}}"""));

        var bars = Given.Lines(Days, t => $"{Day(t)},{Price("OAK", t - 1)},11.2,9.9,{Price("OAK", t)}");
        var problem = Inspect($"p.csv\nDate,Avaus,Ylin,Alin,Loppu\n{bars}").Problems[0];
        Assert.Contains("Only Loppu is read", problem.Message);
    }

    [Theory]
    [InlineData("Date,OAK log return,LOW log return")]
    [InlineData("Date,logret_OAK,logret_LOW")]
    [InlineData("Date,ln(OAK),ln(LOW)")]
    [InlineData("Stetige Renditen\nDate,OAK,LOW")]
    [InlineData("Rendements logarithmiques\n\nDate,OAK,LOW")]
    public void Log_returns_become_plain_ones_once(string header)
    {
        var study = Given.Study(Returns(header, Day, Math.Log));
        AssertPlain((BacktestStudy)study.Analysis);
        var again = StudyReader.Inspect(StudyTables.Of(study), BacktestStudy.Name).Result().Study;
        AssertPlain((BacktestStudy)again.Analysis);
    }

    [Fact]
    public void London_shares_are_no_logarithms_and_a_doubtful_title_is_asked_about()
    {
        var london = Read(Returns("Date,OAK LN return,LOW LN return", Day, growth => growth - 1));
        Assert.Equal(Growth("OAK", 1) - 1, london.Assets[0].Values[0]);
        var text = Returns("Simple returns (not log returns)\nDate,OAK,LOW", Day, growth => growth - 1);
        Assert.Contains("log returns?", Assert.Single(Inspect(text).Problems).Message);
        AssertPlain(Read(text, """{"answers": {"log returns": "plain"}}"""));
    }

    [Theory]
    [InlineData(10, 100)]
    [InlineData(10, 0.001)]
    [InlineData(0, 10)]
    [InlineData(Days - 1, 100)]
    public void A_bad_tick_is_named_and_the_rest_are_still_prices(int at, double factor)
    {
        var rows = Given.Lines(Days, t => $"{Day(t)},{Price("OAK", t) * (t == at ? factor : 1)},{Price("LOW", t)}");
        var text = $"p.csv\nDate,OAK,LOW\n{rows}";
        var problem = Assert.Single(Inspect(text).Problems);
        Assert.Equal((at + 2, "OAK"), (problem.Row, problem.Column));
        var study = Read(text, """{"answers": {"odd prices": "missing"}}""");
        Assert.Equal(Growth("OAK", 5) - 1, study.Assets[0].Values[4].Value, 12);
        Assert.Single(study.Assets[0].Values, value => value is null);
    }

    [Theory]
    [InlineData(",OAK,LOW", "")]
    [InlineData("Period,OAK,LOW", "T")]
    public void Numbered_rows_are_read_with_a_warning(string header, string prefix)
    {
        var text = Returns(header, t => $"{prefix}{t}", growth => growth - 1);
        AssertPlain(Read(text), isDated: false);
        Assert.Contains(Inspect(text).Notes, note => note.Contains("no dates"));
        Assert.Equal(12, Read(text, """{"answers": {"row length": "month"}}""").RowsPerYear(), 0.1);
    }

    [Fact]
    public void Row_numbers_that_reach_those_of_years_are_not_years()
    {
        var rows = Given.Lines(2_500, t => $"{t},0.0{t % 3},-0.0{t % 2}");
        Assert.Equal(2_500, Read($"r.csv\n,A,B\n{rows}").Dates.Length);
    }

    [Fact]
    public void A_mapping_applies_to_the_only_sheet_and_can_scale_and_leave_out()
    {
        var text = Returns("Date,OAK,LOW,Index,Status", Day, growth => 1e4 * (growth - 1), ",1,final");
        const string Entry = """
            {"columns": {"Index": "ignore"}, "scale": {"OAK": 0.0001, "LOW": 0.0001}, "leaveOut": {"Status": ["Draft"]}}
            """;
        AssertPlain(Read($"{text}\n{Day(3)},5,5,1,draft", Entry));
    }

    [Theory]
    [InlineData("""{"numberRows": true}""", "no ids")]
    [InlineData("""{"idFrom": ["OAK"]}""", "no ids")]
    [InlineData("""{"scale": {"ELM": 2}}""", "\"ELM\"")]
    [InlineData("""{"scale": {"OAK": 1e300}}""", "too large")]
    [InlineData("""{"leaveOut": {"ELM": ["x"]}}""", "\"ELM\"")]
    [InlineData("""{"widen": {"names": [], "values": "OAK"}}""", "names a column")]
    [InlineData("""{}, "other": {}""", "no sheet or file called")]
    public void An_entry_that_cannot_apply_is_refused(string entry, string words) =>
        Assert.Contains(words, Inspect(Table("Date,OAK,LOW", "{d},{OAK},{LOW}"), entry).Problems[0].Message);

    [Fact]
    public void A_hidden_sheet_and_hidden_rows_are_read_with_warnings()
    {
        var lines = Table("Date,OAK,LOW", "{d},{OAK},{LOW}").Split('\n')[1..];
        var sheet = HidingCursor.Sheet("prices", lines, hiddenRow: 4) with { IsHidden = true };
        var report = new Report();
        var tables = new NamedTables([sheet], new(), report);
        AssertPlain((BacktestStudy)new BacktestReader().Read(tables));
        Assert.Equal(2, report.Warnings.Count(warning => warning.Contains("idden")));
    }

    [Fact]
    public void A_loggers_row_for_each_time_and_signal_is_turned_wide()
    {
        var wide = Given.Study(Table("time,cost,flow", "{d},{OAK},{LOW}", "readings.csv"));
        var tall = Given.Study(
            Table("Tag,time,Quality,Value", "cost,{d},192,{OAK}\nflow,{d},192,{LOW}", "readings.csv")
        );
        var expected = (SensorStudy)wide.Analysis;
        var found = (SensorStudy)tall.Analysis;
        Assert.Equal(expected.Times, found.Times);
        Assert.Equal(expected.Cost.Values, found.Cost.Values);
        Assert.Equal(expected.Signals[0].Values, Assert.Single(found.Signals).Values);
    }

    private static string Day(int t) => $"{new DateTime(2025, 1, 1).AddDays(t):yyyy-MM-dd}";

    private static double Price(string share, int t) =>
        Math.Round(share == "OAK" ? 10.5 + (0.1 * Math.Sin(2 * t)) : 20 + (0.2 * Math.Cos(t)), 4);

    private static double Growth(string share, int t) => Price(share, t) / Price(share, t - 1);

    /// <summary>With a date, a name, its price, each share's price, another price, a volume and a return.</summary>
    private static string Fill(string row, int t, string share = "OAK") =>
        row.Replace("{d}", Day(t))
            .Replace("{n}", share)
            .Replace("{p}", $"{Price(share, t)}")
            .Replace("{OAK}", $"{Price("OAK", t)}")
            .Replace("{LOW}", $"{Price("LOW", t)}")
            .Replace("{h}", $"{10.6 + (t / 100.0)}")
            .Replace("{v}", $"{100_000 + (t * 37_171 % 90_000)}")
            .Replace("{r}", $"{Growth(share, t) - 1}");

    private static string Table(string header, string row, string file = "data.csv") =>
        $"{file}\n{header}\n{Given.Lines(Days, t => Fill(row, t))}";

    private static string Returns(string header, Func<int, string> label, Func<double, double> of, string rest = "") =>
        $"data.csv\n{header}\n"
        + Given.Lines(Days - 1, t => $"{label(t + 1)},{of(Growth("OAK", t + 1))},{of(Growth("LOW", t + 1))}{rest}");

    private static Inspection Inspect(string text, string entry = "{}") =>
        StudyReader.Inspect(
            Given.Files(text),
            ImportMapping.Parse($$"""{"kind": "backtest", "sheets": {"last month": {{entry}} } }""")
        );

    private static BacktestStudy Read(string text, string entry = "{}") =>
        (BacktestStudy)Inspect(text, entry).Result().Study.Analysis;

    private static void AssertPlain(BacktestStudy study, bool isDated = true)
    {
        Assert.Equal(Shares, study.Assets.Select(asset => asset.Name));
        var days = Enumerable.Range(1, Days - 1).ToList();
        if (isDated)
            Assert.Equal(days.Select(t => DateTime.Parse(Day(t))), study.Dates);
        foreach (var asset in study.Assets)
        {
            Assert.Equal(
                days.Select(t => Growth(asset.Name, t) - 1),
                asset.Values.Select(value => value.Value),
                (a, b) => Math.Abs(a - b) < 1e-12
            );
        }
    }
}
