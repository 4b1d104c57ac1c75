using PortfolioWeb.Engine.Sensors;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Analyses;
using PortfolioWeb.Files.Recognisers.Series;
using PortfolioWeb.Files.Sheets;
using PortfolioWeb.Files.Tables;
using PortfolioWeb.Files.TimeSeries;

namespace PortfolioWeb.Files.Sensors;

internal sealed class SensorReader : AnalysisReader
{
    private static readonly string[] TimeNames = ["time", "timestamp", "datetime", "date time", "date"];
    private static readonly TableShape Readings = new("readings", ["cost", .. TimeNames], Keys: ["cost", .. TimeNames])
    {
        IsOpen = true,
    };
    private static readonly TableShape Sensors = new(
        "sensors",
        ["sensor", "companion", "bias", "noise sd", "upgrade cost"]
    );

    public override string Kind => SensorStudy.Name;

    public override Analysis? Read(NamedTables tables)
    {
        tables.ReadSettings(Timeline.OrderSetting);
        tables.Choices.Add(Timeline.OrderChoice);
        if (tables.Unused.Where(sheet => !NamedTables.IsNamed(sheet, Sensors.Name)).ToList() is [var only])
            tables.Assume(only, Readings.Name);
        var all = tables.Load(Readings, Sensors);
        if (all[Readings.Name] is not { } table)
        {
            if (tables.IsSound)
            {
                var found = Names.List([.. tables.Sheets.Select(sheet => sheet.Source)]);
                tables.Report.Add(
                    new(
                        "A sensor study needs a table called readings, with time, "
                            + $"cost and a column for each sensor. Found: {found}."
                    )
                );
            }
            return null;
        }

        table = LongReadings.Widened(table, TimeNames, tables.Report);
        if (!tables.IsSound && table["cost"] is null)
            return null;
        var clocks = TimeNames.Select(name => table[name]).OfType<Column>().ToList();
        if (clocks.Count == 0)
            ReportMissing(table, "time");
        if (table["cost"] is null)
            ReportMissing(table, "cost");
        if (!tables.IsSound)
            return null;
        LeaveOutRemarks(table, clocks);
        if (TimesIn(table, clocks, tables) is not { } times)
            return null;

        var others = table.Columns.Except(clocks).Where(column => column.Key != "cost").ToList();
        var remarks = others.FindAll(column =>
            column.Role == Column.Label
            || !table.Lines.Exists(line => Tables.Table.IsNumber(line[column]) || Timeline.IsMissing(line[column].Text))
        );
        var listed = Spellings(all[Sensors.Name]);
        remarks.RemoveAll(column => listed.ContainsKey(column.Key));
        if (remarks.Count > 0)
            table.Note($"Left out, having no figures: {Names.List([.. remarks.Select(column => column.Header)])}.");
        var signals = Timeline.Signals(table, [table["cost"]!, .. others.Except(remarks)], wordsAreGaps: true);
        if (signals.Count is 1 or > SensorStudy.MostSignals + 1)
        {
            table.Problem(
                table.HeaderRow,
                null,
                $"Give the readings of 1 to {SensorStudy.MostSignals:N0} sensors, each in a column."
            );
        }
        else if (signals.Count > 0)
        {
            var priced = signals[0].Values.Count(cost => cost is not null);
            if (priced < SensorStudy.LeastReadings)
            {
                table.Problem(
                    null,
                    table["cost"],
                    $"At least {SensorStudy.LeastReadings} readings must have a cost, and {priced} do. Add more."
                );
            }
        }

        if (!tables.IsSound)
            return null;

        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(t => times[t])];
        if (order.Where((t, place) => t != place).Any())
            table.Note("The rows were put in order of time.");
        var repeats = times.Length - times.Distinct().Count();
        if (repeats > 0)
            table.Note($"{repeats:N0} of the rows repeat the time of another. All were kept.");
        signals = signals.ConvertAll(signal => new Signal(
            listed.GetValueOrDefault(Vocabulary.Bare(signal.Name), signal.Name),
            Array.ConvertAll(order, t => signal.Values[t])
        ));
        var sensors = SensorsIn(all[Sensors.Name], [.. signals.Skip(1).Select(signal => signal.Name)], table);
        var sortedTimes = Array.ConvertAll(order, t => times[t]);
        var rows = Array.ConvertAll(order, t => table.Lines[t].Row - table.HeaderRow);
        var study = new SensorStudy(sortedTimes, rows, signals[0] with { Name = "cost" }, signals[1..], sensors)
        {
            Currency = tables.Setting(NamedTables.Currency) ?? table["cost"]!.Unit,
        };
        if (
            all[Sensors.Name]?["upgrade cost"] is { Unit: { } own } prices
            && study.CostUnit().Money is { } money
            && !Names.Same(own, money)
        )
        {
            all[Sensors.Name]!.Problem(
                all[Sensors.Name]!.HeaderRow,
                prices,
                $"This is in {own} and the cost in {money}; units are not converted. Put both in one."
            );
        }
        return tables.IsSound ? study : null;
    }

    public override List<MemoryTable> TablesOf(Analysis analysis)
    {
        if (analysis is not SensorStudy study)
            return [];

        string[] header = ["time", "cost", .. study.Signals.Select(signal => signal.Name)];
        var readings = Timeline.Rows(study.Times, [study.Cost, .. study.Signals]);
        var sensors = study.Sensors.Select(
            object?[] (sensor) => [sensor.Name, sensor.Companion, sensor.Bias, sensor.NoiseSd, sensor.UpgradeCost]
        );
        return [Table(Readings.Name, header, readings), Table(Sensors.Name, Sensors.Known, sensors)];
    }

    protected override bool Recognises(List<Sheet> sheets)
    {
        if (sheets.Exists(sheet => NamedTables.IsNamed(sheet, "projects")))
            return false;
        var anyNameWillDo = sheets.Count == 1 || sheets.Exists(sheet => NamedTables.IsNamed(sheet, Sensors.Name));
        return sheets.Take(20).Any(sheet => HoldsReadings(sheet, anyNameWillDo));
    }

    private static bool HoldsReadings(Sheet sheet, bool anyNameWillDo)
    {
        var isNamed = NamedTables.IsNamed(sheet, Readings.Name);
        if (!isNamed && !anyNameWillDo)
            return false;

        List<Line> head = [];
        SheetFinder.Guard(sheet.Source, new(), () => head = TableLoader.Head(sheet, new()));
        return head.Exists(IsHeader);

        bool IsHeader(Line line)
        {
            var names = line.Cells.Select(cell => Vocabulary.Bare(cell.Text)).Where(name => name.Length > 0).ToList();
            if (isNamed)
                return names.Intersect(Readings.Known).Any();
            return names is ["time" or "timestamp", ..]
                && names.Contains("cost")
                && !names.Exists(name => name is "id" or "project" or "name" or "npv");
        }
    }

    private static void ReportMissing(Table table, string column) =>
        table.Problem(
            table.HeaderRow,
            null,
            $"The readings table needs a column \"{column}\". "
                + "Add it, rename one, or give one that role in the preview or the mapping."
        );

    // Results name a signal as the sensors table does, which is usually without its unit.
    private static Dictionary<string, string> Spellings(Table? table) =>
        Sensors
            .Known.Take(2)
            .SelectMany(key => (table?.Lines ?? []).Select(line => line.Text(table![key])))
            .OfType<string>()
            .DistinctBy(Vocabulary.Bare)
            .ToDictionary(Vocabulary.Bare);

    // Exports put units and descriptions under the header, and totals at the foot.
    private static void LeaveOutRemarks(Table table, List<Column> clocks)
    {
        var remarks = table.Lines.FindAll(line =>
            !clocks.Exists(clock => line[clock].Text.Any(char.IsDigit))
            && (clocks.Exists(clock => Timeline.IsSummary(line[clock].Text)) || !line.Cells.Any(Tables.Table.IsFigure))
        );
        if (remarks.Count > 0)
        {
            table.Note(
                $"Left out, as remarks or summaries: row {Names.List([.. remarks.Select(line => $"{line.Row}")])}."
            );
        }
        table.Lines.RemoveAll(remarks.ToHashSet().Contains);
    }

    private static DateTime[]? TimesIn(Table table, List<Column> clocks, NamedTables tables)
    {
        if (clocks is [var clock, { Key: "date" } date])
        {
            var joined = new Column(
                table.Lines.Select(line => line.Cells.Length).Append(table.AllColumns[^1].Index + 1).Max(),
                date.Header
            );
            var lines = table.Lines.ConvertAll(line => new Line(
                line.Row,
                [.. new Cell[joined.Index], new($"{line[date].Text} {line[clock].Text}".Trim())]
            ));
            return Timeline.Dates(
                new(table.Sheet, table.HeaderRow, [joined], lines, tables.Report) { AllColumns = [] },
                joined,
                tables
            );
        }

        if (clocks.Count > 1)
        {
            table.Problem(
                table.HeaderRow,
                clocks[1],
                $"\"{clocks[0].Header}\" already gives the time. Keep one of the two."
            );
            return null;
        }

        var start = new DateTime(2000, 1, 1);
        var cells = table.Lines.ConvertAll(line => line[clocks[0]]);
        var hours = cells.ConvertAll(cell => DateText.TimeAlone(cell.Text));
        if (hours.Count > 0 && !hours.Contains(null))
        {
            table.Note(
                "The times have no dates. They were started on 1 January 2000, "
                    + "with a new day wherever the clock goes back."
            );
            var times = new DateTime[hours.Count];
            var day = start;
            for (var t = 0; t < times.Length; t++)
            {
                if (t > 0 && hours[t] < hours[t - 1])
                    day = day.AddDays(1);
                times[t] = day + hours[t]!.Value;
            }

            return times;
        }

        var counts = cells.ConvertAll(cell =>
            int.TryParse(cell.Text, out var count) && count is >= 0 and < 10_000_000 ? count : (int?)null
        );
        if (counts is [< 1_000, ..] && !counts.Contains(null))
        {
            table.Note(
                "The times are plain numbers, and were read as minutes from 1 January 2000. "
                    + "Give dates and times to have days ranked apart."
            );
            return [.. counts.Select(count => start.AddMinutes(count!.Value))];
        }

        return Timeline.Dates(table, clocks[0], tables);
    }

    private static List<Sensor> SensorsIn(Table? table, List<string> signals, Table readings)
    {
        if (table is not { Lines.Count: > 0 })
        {
            readings.Note("No sensors are listed, so every column is one, with no companion and no known bias.");
            return signals.ConvertAll(name => new Sensor(name));
        }

        var columns = new Roster("column of the readings", signals);
        var listed = new Roster("sensor");
        var sensors = new List<Sensor>();
        foreach (var line in table.Lines)
        {
            var name = listed.Add(table, line, "sensor") is null ? null : Known("sensor");
            var companion = Known("companion");
            if (name is not null && (name == companion || sensors.Exists(other => other.Name == name)))
            {
                table.Problem(
                    line.Row,
                    table[name == companion ? "companion" : "sensor"],
                    name == companion
                        ? "A sensor cannot confirm itself. Name another signal, or leave it blank."
                        : $"{name} is already listed. Keep one of the two."
                );
            }

            Column?[] inOwnUnit = [table["bias"], table["noise sd"]];
            if (inOwnUnit.FirstOrDefault(column => line[column].Text.Contains('%')) is { } relative)
                table.Problem(line.Row, relative, "Give this in the sensor's own unit, not as a percentage.");
            var bias = table.Number(line, table["bias"]) ?? 0;
            sensors.Add(new(name ?? "", companion, bias, Size("noise sd"), Size("upgrade cost")));

            string? Known(string column) =>
                line.Text(table[column]) is { } text
                    ? signals.Find(signal => Vocabulary.Bare(signal) == Vocabulary.Bare(text))
                        ?? columns.Known(table, line.Row, table[column], text)
                    : null;

            double? Size(string column)
            {
                var size = table.Number(line, table[column]);
                if (size < 0)
                {
                    table.Problem(
                        line.Row,
                        table[column],
                        $"The {column} cannot be negative. Correct it, or leave it blank."
                    );
                }
                return size;
            }
        }

        var mentioned = sensors.SelectMany(sensor => new[] { sensor.Name, sensor.Companion });
        var others = signals.Except(mentioned).OfType<string>().ToList();
        if (others.Count > 0)
        {
            readings.Note(
                "Not in the sensors table, so not ranked, though they may help to explain the cost: "
                    + $"{Names.List(others)}."
            );
        }
        return sensors;
    }
}
