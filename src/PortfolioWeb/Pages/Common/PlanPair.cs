using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Common;

internal sealed record PlanPair(Plan From, Plan To);
