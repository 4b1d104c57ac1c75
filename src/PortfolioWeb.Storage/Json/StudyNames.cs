using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>The stored names of a study of projects.</summary>
internal static class StudyNames
{
    public static IReadOnlyList<StoredRecord> Records { get; } =
    [
        new(typeof(Study))
        {
            [nameof(Study.Projects)] = "projects",
            [nameof(Study.Analysis)] = "analysis",
            [nameof(Study.Resources)] = "resources",
            [nameof(Study.Limits)] = "limits",
            [nameof(Study.Rules)] = "rules",
            [nameof(Study.Correlations)] = "correlations",
            [nameof(Study.Settings)] = "settings",
            [nameof(Study.TrialWeights)] = "trialWeights",
            [nameof(Study.Confidence)] = "confidence",
            [nameof(Study.Ratings)] = "ratings",
            [nameof(Study.Risks)] = "risks",
            [nameof(Study.Criteria)] = "criteria",
            [nameof(Study.LacksNpv)] = "lacksNpv",
            [nameof(Study.Overruns)] = "overruns",
            [nameof(Study.Budgets)] = "budgets",
        },
        new(typeof(BudgetLevel))
        {
            [nameof(BudgetLevel.Resource)] = "resource",
            [nameof(BudgetLevel.Factor)] = "factor",
            [nameof(BudgetLevel.Probability)] = "probability",
        },
        new(typeof(Criterion))
        {
            [nameof(Criterion.Name)] = "name",
            [nameof(Criterion.Weight)] = "weight",
            [nameof(Criterion.Worst)] = "worst",
            [nameof(Criterion.Best)] = "best",
            [nameof(Criterion.WeightMin)] = "weightMin",
            [nameof(Criterion.WeightMax)] = "weightMax",
            [nameof(Criterion.Against)] = "against",
        },
        new(typeof(Project))
        {
            [nameof(Project.Id)] = "id",
            [nameof(Project.Value)] = "value",
            [nameof(Project.Name)] = "name",
            [nameof(Project.Group)] = "group",
            [nameof(Project.Use)] = "use",
            [nameof(Project.UseSd)] = "useSd",
            [nameof(Project.Share)] = "share",
            [nameof(Project.Mandatory)] = "mandatory",
            [nameof(Project.Requires)] = "requires",
            [nameof(Project.ExclusiveGroup)] = "exclusiveGroup",
            [nameof(Project.Delay)] = "delay",
            [nameof(Project.Attributes)] = "attributes",
            [nameof(Project.IsStarted)] = "isStarted",
        },
        new(typeof(CertainValue)) { [nameof(CertainValue.Npv)] = "npv" },
        new(typeof(NormalValue)) { [nameof(NormalValue.Npv)] = "npv", [nameof(NormalValue.Sd)] = "sd" },
        new(typeof(LognormalValue)) { [nameof(LognormalValue.Npv)] = "npv", [nameof(LognormalValue.Sd)] = "sd" },
        new(typeof(TriangularValue))
        {
            [nameof(TriangularValue.Min)] = "min",
            [nameof(TriangularValue.Mode)] = "mode",
            [nameof(TriangularValue.Max)] = "max",
        },
        new(typeof(PertValue))
        {
            [nameof(PertValue.Min)] = "min",
            [nameof(PertValue.Mode)] = "mode",
            [nameof(PertValue.Max)] = "max",
        },
        new(typeof(PercentileValue))
        {
            [nameof(PercentileValue.Low)] = "low",
            [nameof(PercentileValue.Middle)] = "middle",
            [nameof(PercentileValue.High)] = "high",
        },
        new(typeof(CashFlowValue))
        {
            [nameof(CashFlowValue.Flows)] = "flows",
            [nameof(CashFlowValue.InitialCost)] = "initialCost",
            [nameof(CashFlowValue.Rate)] = "rate",
            [nameof(CashFlowValue.FlowUncertainty)] = "flowUncertainty",
            [nameof(CashFlowValue.RateUncertainty)] = "rateUncertainty",
        },
        new(typeof(CashFlow))
        {
            [nameof(CashFlow.Period)] = "period",
            [nameof(CashFlow.Time)] = "time",
            [nameof(CashFlow.Amount)] = "amount",
            [nameof(CashFlow.Sd)] = "sd",
        },
        new(typeof(OilAndGasValue))
        {
            [nameof(OilAndGasValue.Production)] = "production",
            [nameof(OilAndGasValue.Costs)] = "costs",
            [nameof(OilAndGasValue.Rate)] = "rate",
            [nameof(OilAndGasValue.Factor)] = "factor",
            [nameof(OilAndGasValue.Price)] = "price",
        },
        new(typeof(PriceModel))
        {
            [nameof(PriceModel.Start)] = "start",
            [nameof(PriceModel.LongRun)] = "longRun",
            [nameof(PriceModel.Reversion)] = "reversion",
            [nameof(PriceModel.Volatility)] = "volatility",
        },
        new(typeof(ChanceValue))
        {
            [nameof(ChanceValue.Chance)] = "chance",
            [nameof(ChanceValue.OnSuccess)] = "onSuccess",
            [nameof(ChanceValue.FailureNpv)] = "failureNpv",
        },
        new(typeof(UploadedValue))
        {
            [nameof(UploadedValue.Trials)] = StoredRecord.NotStored,
            [nameof(UploadedValue.Npv)] = "npv",
        },
        new(typeof(YearlyValue))
        {
            [nameof(YearlyValue.Outlays)] = "outlays",
            [nameof(YearlyValue.Benefit)] = "benefit",
            [nameof(YearlyValue.Cost)] = "cost",
            [nameof(YearlyValue.Life)] = "life",
            [nameof(YearlyValue.Rate)] = "rate",
            [nameof(YearlyValue.BenefitsFrom)] = "benefitsFrom",
        },
        new(typeof(Outlay)) { [nameof(Outlay.Time)] = "time", [nameof(Outlay.Amount)] = "amount" },
        new(typeof(RatioValue))
        {
            [nameof(RatioValue.Ratio)] = "ratio",
            [nameof(RatioValue.Investment)] = "investment",
            [nameof(RatioValue.Rate)] = "rate",
        },
        new(typeof(RatedValue))
        {
            [nameof(RatedValue.Estimate)] = "estimate",
            [nameof(RatedValue.Rating)] = "rating",
            [nameof(RatedValue.Investment)] = "investment",
            [nameof(RatedValue.Rate)] = "rate",
        },
        new(typeof(Rating))
        {
            [nameof(Rating.Name)] = "name",
            [nameof(Rating.CostLow)] = "costLow",
            [nameof(Rating.CostHigh)] = "costHigh",
            [nameof(Rating.BenefitLow)] = "benefitLow",
            [nameof(Rating.BenefitHigh)] = "benefitHigh",
        },
        new(typeof(SharedRisk))
        {
            [nameof(SharedRisk.Name)] = "name",
            [nameof(SharedRisk.Chance)] = "chance",
            [nameof(SharedRisk.Losses)] = "losses",
        },
        new(typeof(RiskLoss))
        {
            [nameof(RiskLoss.Projects)] = "projects",
            [nameof(RiskLoss.Loss)] = "loss",
            [nameof(RiskLoss.Selection)] = "selection",
        },
        new(typeof(ShareRange)) { [nameof(ShareRange.Min)] = "min", [nameof(ShareRange.Max)] = "max" },
        new(typeof(DelayTerms)) { [nameof(DelayTerms.Most)] = "most", [nameof(DelayTerms.Rate)] = "rate" },
        new(typeof(Signal)) { [nameof(Signal.Name)] = "name", [nameof(Signal.Values)] = "values" },
        new(typeof(ResourceColumn))
        {
            [nameof(ResourceColumn.Resource)] = "resource",
            [nameof(ResourceColumn.Period)] = "period",
            [nameof(ResourceColumn.Unit)] = "unit",
        },
        new(typeof(Limit))
        {
            [nameof(Limit.Resource)] = "resource",
            [nameof(Limit.Period)] = "period",
            [nameof(Limit.Min)] = "min",
            [nameof(Limit.Max)] = "max",
            [nameof(Limit.Sd)] = "sd",
            [nameof(Limit.Projects)] = "projects",
            [nameof(Limit.MinShare)] = "minShare",
            [nameof(Limit.MaxShare)] = "maxShare",
            [nameof(Limit.CarryOver)] = "carryOver",
        },
        new(typeof(Rule))
        {
            [nameof(Rule.Kind)] = "kind",
            [nameof(Rule.Projects)] = "projects",
            [nameof(Rule.Count)] = "count",
            [nameof(Rule.Selection)] = "selection",
            [nameof(Rule.Npv)] = "npv",
            [nameof(Rule.Total)] = "total",
        },
        new(typeof(Correlations))
        {
            [nameof(Correlations.Default)] = "default",
            [nameof(Correlations.Entries)] = "entries",
            [nameof(Correlations.Imposed)] = "imposed",
        },
        new(typeof(Correlation))
        {
            [nameof(Correlation.A)] = "a",
            [nameof(Correlation.B)] = "b",
            [nameof(Correlation.Value)] = "value",
        },
        new(typeof(StudySettings))
        {
            [nameof(StudySettings.Trials)] = "trials",
            [nameof(StudySettings.Seed)] = "seed",
            [nameof(StudySettings.Currency)] = "currency",
            [nameof(StudySettings.DiscountRate)] = "discountRate",
            [nameof(StudySettings.CashFlowUncertainty)] = "cashFlowUncertainty",
            [nameof(StudySettings.RateUncertainty)] = "rateUncertainty",
            [nameof(StudySettings.Price)] = "price",
            [nameof(StudySettings.Investment)] = "investment",
            [nameof(StudySettings.FirstPeriod)] = "firstPeriod",
        },
    ];
}
