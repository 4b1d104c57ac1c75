using System.Net;
using PortfolioWeb.Engine.Backtests;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files;
using PortfolioWeb.Files.Export;
using PortfolioWeb.Files.TimeSeries;
using PortfolioWeb.Storage;
using PortfolioWeb.Tests.Support;

namespace PortfolioWeb.Tests.Backtests;

public class ReturnsFileTests
{
    private const string Plain = """
        date,A,B
        2024-01-15,0.015,-0.02
        2024-02-15,-0.011,
        2024-03-15,0.02,0.007
        2024-04-15,0.004,0.031
        2024-05-15,-0.03,0.012
        2024-06-15,0.01,-0.016
        """;

    [Theory]
    [InlineData("20240403")]
    [InlineData("2024/4/3")]
    [InlineData("2024-04-03T00:00:00Z")]
    [InlineData("2024-04-03 00:00:00-05:00")]
    [InlineData("3-Apr-24")]
    [InlineData("3rd April 2024")]
    [InlineData("Wed, Apr 3, 2024 12:00 AM")]
    [InlineData("03APR2024")]
    [InlineData("45385")]
    [InlineData("1712102400")]
    [InlineData("1712102400000")]
    public void The_usual_spellings_of_a_date_are_read(string text) =>
        Assert.Equal(
            (new DateTime(2024, 4, 3), new DateTime(2024, 4, 3)),
            (DateText.Read(text).DayFirst, DateText.Read(text).MonthFirst)
        );

    [Theory]
    [InlineData("202404")]
    [InlineData("2024-04")]
    [InlineData("04/2024")]
    [InlineData("Apr-24")]
    [InlineData("2024M04")]
    [InlineData("2024 Q2")]
    public void So_are_those_of_a_month(string text) =>
        Assert.Equal(new DateTime(2024, 4, 1), DateText.Read(text).DayFirst);

    [Theory]
    [InlineData(
        """
            Date;A;B
            15.06.2024;1%;-1,6%
            15.05.2024;-3%;1,2%
            15.04.2024;0,4%;3,1%
            15.03.2024;2%;0,7%
            15.02.2024;-1,1%;n/a
            15.01.2024;1,5%;-2%
            """,
        "bottom up"
    )]
    [InlineData(
        "Made up, for a test.\n\n"
            + "  Monthly\n"
            + ",A ,B\n"
            + "20240115, 1.5, -2\n"
            + "20240215, -1.1,-99.99\n"
            + "20240315, 2, 0.7\n"
            + "20240415, 0.4, 3.1\n"
            + "20240515, -3, 1.2\n"
            + "20240615, 1, -1.6\n\n"
            + "  Annual\n"
            + ",A ,B\n"
            + "  2024, 1, 2\n\n"
            + "Copyright",
        "only \"Monthly\""
    )]
    [InlineData(
        """
            ,Date,A,B
            ,,x,x
            0,1/15/2024,0.015,-0.02
            1,2/15/2024,-0.011,NaN
            2,3/15/2024,0.02,0.007
            ,Date,A,B
            3,4/15/2024,0.004,0.031
            4,5/15/2024,-0.03,0.012
            5,6/15/2024,0.01,-0.016
            ,Average,1,1
            """,
        "month first"
    )]
    [InlineData(
        """
            A,Date,B,Remarks
            0.015,2024-01-15,-0.02,
            -0.011,2024-02-15,,closed
            0.02,2024-03-15,0.007
            0.004,2024-04-15,0.031
            -0.03,2024-05-15,0.012
            0.01,2024-06-15,-0.016
            """,
        "no figures: Remarks"
    )]
    public void A_download_reads_as_the_plain_table_does(string text, string note)
    {
        var (study, notes) = StudyReader.Read(Given.Files($"download.csv\n{text}"));
        Assert.Equal(Documents.Write(Given.Study($"returns.csv\n{Plain}")), Documents.Write(study));
        Assert.Contains(notes, one => one.Contains(note));
        Assert.Equal(
            Documents.Write(study),
            Documents.Write(StudyReader.Inspect(StudyTables.Of(study), BacktestStudy.Name).Result().Study)
        );
    }

    [Fact]
    public void Prices_become_returns_across_gaps_and_late_starts()
    {
        var study = (BacktestStudy)
            Given
                .Study(
                    "prices.csv\ndate,A,7203\n2019,100,\n2020,110,40\n2021,,50\n2022,121,55\n2023,121,44\n2024,108.9,44"
                )
                .Analysis;
        Assert.Equal(
            [0.1, null, 0.1, 0, -0.1, null, 0.25, 0.1, -0.2, 0],
            study
                .Assets.SelectMany(asset => asset.Values)
                .Select(value => value is null ? null : (double?)Math.Round(value.Value, 12))
        );
        Assert.Equal(2020, study.Dates[0].Year);
    }

    [Fact]
    public void Closed_days_are_no_gaps_and_weekend_returns_move_to_monday()
    {
        var days = Enumerable
            .Range(0, 43)
            .Select(t => (Day: new DateTime(2024, 1, 1).AddDays(t), Coin: 100 + (t * t / 10.0)))
            .ToList();
        string Row(int t)
        {
            var share = t % 7 < 5 ? $"{50 + t}" : "";
            var isHoliday = t == 9;
            return $"{days[t].Day:yyyy-MM-dd}," + (isHoliday ? "," : $"{share},{days[t].Coin}");
        }

        var file = $"prices.csv\ndate,Share,Coin\n{Given.Lines(days.Count, Row)}\n";
        var (study, notes) = StudyReader.Read(Given.Files(file));
        var read = (BacktestStudy)study.Analysis;
        var open = days.Where((_, t) => t % 7 < 5 && t != 9).ToList();
        Assert.Equal(open.Skip(1).Select(one => one.Day), read.Dates);
        Assert.All(read.Assets[1].Values.Index(), one =>
            Assert.Equal((open[one.Index + 1].Coin / open[one.Index].Coin) - 1, one.Item.Value, 12)
        );
        Assert.Contains(notes, note => note.Contains("at weekends for Share"));
    }

    [Fact]
    public void A_percent_in_a_header_is_heeded_and_a_column_on_another_scale_is_named()
    {
        static string Rows(string header, Func<int, string> cells) =>
            $"data.csv\ndate,{header}\n"
            + string.Concat(
                Enumerable
                    .Range(0, 24)
                    .Select(t => $"{new DateTime(2024, 1, 1).AddDays(7 * t):yyyy-MM-dd},{cells(t)}\n")
            );
        var study = Given.Study(Rows("A (%),B", t => $"0.0{1 + (t % 5)},-0.0{1 + (t % 3)}"));
        Assert.Equal([0.0001, -0.01], ((BacktestStudy)study.Analysis).Assets.Select(asset => asset.Values[0].Value));
        Assert.Equal(
            Documents.Write(study),
            Documents.Write(StudyReader.Inspect(StudyTables.Of(study), BacktestStudy.Name).Result().Study)
        );
        Assert.Equal(
            "Bills",
            Assert.Single(Given.Problems(Rows("A,B,Bills", t => $"0.0{1 + (t % 2)},-0.01,4.{t}"))).Column
        );
        Assert.Contains(
            StudyReader.Read(Given.Files(Rows("A,B", t => $"{100 + t},{(t < 10 ? 200 : 100)}"))).Notes,
            note => note.Contains("B in row 12 (−50%)")
        );
    }

    [Fact]
    public void Day_and_month_are_never_guessed()
    {
        var text =
            "returns.csv\ndate,A,B\n"
            + string.Concat(Enumerable.Range(1, 6).Select(k => $"01/0{k}/2024,0.0{k},-0.01\n"));
        Assert.Contains("could be 1 February or 2 January", Assert.Single(Given.Problems(text)).Message);
        Assert.Equal(
            new DateTime(2024, 6, 1),
            ((BacktestStudy)Given.Study(text, "settings.csv\nsetting,value\ndate order,dmy").Analysis).Dates[^1]
        );
        Assert.Contains(
            "cannot have its day first, as row 2 does",
            Assert.Single(Given.Problems(text.Replace("01/01", "13/01").Replace("01/06", "06/13"))).Message
        );
    }

    [Theory]
    [InlineData("2024-03-15", "2024-02-30", 4, "not a date")]
    [InlineData("2024-03-15", "2024-02-15", 4, "same date")]
    [InlineData("2024-03-15", "2023-03-15", 4, "against the order")]
    [InlineData("2024-06-15", "", 7, "no date")]
    [InlineData("0.007", "0.0O7", 4, "not a number")]
    [InlineData("0.007", "-7", 4, "-700%")]
    [InlineData("0.007", "0,007", 4, "no header")]
    [InlineData("date,A,B", "date,A,a,B", 1, "are both")]
    [InlineData("date,A,B", "date,Open,High,Low", 1, "one asset")]
    public void A_slip_is_located_and_explained(string right, string wrong, int row, string words)
    {
        var problem = Assert
            .Throws<BadInputException>(() =>
                StudyReader.Read(
                    Given.Files($"returns.csv\n{Plain.Replace(right, wrong)}"),
                    new() { Kind = BacktestStudy.Name }
                )
            )
            .Problems[0];
        Assert.Equal(("returns.csv", row), (problem.Source, problem.Row));
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void Projects_numbered_like_years_are_still_projects() =>
        Assert.Equal(
            6,
            Given
                .Study("list.csv\nid,npv,sd\n" + string.Concat(Enumerable.Range(2001, 6).Select(id => $"{id},5,1\n")))
                .Projects.Count
        );

    [Fact]
    public async Task A_backtest_comes_out_of_the_api_and_its_exports()
    {
        await using var server = await TestServer.StartedAsync();
        using var api = new ApiClient(server.Address);
        var run = await api.SolveAsync($"returns.csv\n{Plain.Replace(",B", ",=<b>B").Replace("-0.011,", "-0.011,0")}");

        // Equal weights earn 1.75%, −0.9% and −0.3%.
        Assert.Equal(0.0055 / 3, (double)run["result"]["strategies"]["equal"]["mean"], 1e-12);
        Assert.Contains("hrp-return-clustered", await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.csv"));
        var pack = await api.Http.GetStringAsync($"api/runs/{run["id"]}/export.html?show=equal");
        Assert.Equal((true, false), (pack.Contains("correlation-map\""), pack.Contains("<b>")));
        Assert.Equal("PK"u8.ToArray(), (await api.Http.GetByteArrayAsync($"api/runs/{run["id"]}/export.xlsx"))[..2]);
        await api.SendAsync(
            $"POST api/studies/{run["studyId"]}/scenarios",
            new { name = "Long", choices = new { backtest = new { window = 5 } } },
            HttpStatusCode.BadRequest
        );
    }
}
