using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Files.Studies;
using Cells = System.Collections.Generic.Dictionary<string, object?>;

namespace PortfolioWeb.Files.Export;

/// <summary>The cells of the projects table, by header, that read back into a project's value.</summary>
internal sealed class ValueCells(StudySettings settings) : IValueVisitor<Cells>
{
    /// <summary>Null for a value that is the study's setting, which the row need not repeat.</summary>
    public static double? Own(double value, double? setting) => value == setting ? null : value;

    public Cells Visit(CertainValue value) => new() { ["npv"] = value.Npv };

    public Cells Visit(NormalValue value) => new() { ["npv"] = value.Npv, ["sd"] = value.Sd };

    public Cells Visit(LognormalValue value) =>
        new()
        {
            ["npv"] = value.Npv,
            ["sd"] = value.Sd,
            ["distribution"] = "lognormal",
        };

    public Cells Visit(TriangularValue value) =>
        new()
        {
            ["min"] = value.Min,
            ["mode"] = value.Mode,
            ["max"] = value.Max,
        };

    public Cells Visit(PertValue value) =>
        new()
        {
            ["min"] = value.Min,
            ["mode"] = value.Mode,
            ["max"] = value.Max,
            ["distribution"] = "PERT",
        };

    public Cells Visit(PercentileValue value) =>
        new()
        {
            ["p10"] = value.Low,
            ["p50"] = value.Middle,
            ["p90"] = value.High,
        };

    public Cells Visit(CashFlowValue value)
    {
        var cells = new Cells();
        foreach (var flow in value.Flows)
        {
            cells.Add($"cash flow {flow.Period}", flow.Amount);
            cells.Add($"cash flow {flow.Period} sd", flow.Sd);
        }

        cells[SettingsReader.DiscountRate] = Own(value.Rate, settings.DiscountRate);
        cells[SettingsReader.FlowUncertainty] = Own(value.FlowUncertainty, settings.CashFlowUncertainty ?? 0);
        cells[SettingsReader.RateUncertainty] = Own(value.RateUncertainty, settings.RateUncertainty ?? 0);
        return cells;
    }

    public Cells Visit(OilAndGasValue value) =>
        new()
        {
            [SettingsReader.DiscountRate] = Own(value.Rate, settings.DiscountRate),
            ["production min"] = value.Factor.Min,
            ["production mode"] = value.Factor.Mode,
            ["production max"] = value.Factor.Max,
        };

    public Cells Visit(ChanceValue value) =>
        new(value.OnSuccess.Accept(this)) { ["chance"] = value.Chance, ["failure npv"] = value.FailureNpv };

    public Cells Visit(YearlyValue value) =>
        new()
        {
            [BenefitColumns.Benefit] = value.Benefit,
            [BenefitColumns.Cost] = value.Cost,
            [BenefitColumns.Life] = (double)value.Life,
            [SettingsReader.DiscountRate] = Own(value.Rate, settings.DiscountRate),
        };

    public Cells Visit(RatioValue value) =>
        new() { [BenefitColumns.Ratio] = value.Ratio, [SettingsReader.DiscountRate] = OwnRate(value.Rate) };

    /// <summary>The rating itself is one of the project's labels.</summary>
    public Cells Visit(RatedValue value) =>
        new(value.Estimate.Accept(this)) { [SettingsReader.DiscountRate] = OwnRate(value.Rate) };

    /// <summary>Uploaded trials go in a table of their own.</summary>
    public Cells Visit(UploadedValue value) => [];

    private double? OwnRate(double? rate) => rate == settings.DiscountRate ? null : rate;
}
