namespace PortfolioWeb.Pages.Start;

public sealed record UploadProblem(string? File, int? Row, string? Column, string Message);
