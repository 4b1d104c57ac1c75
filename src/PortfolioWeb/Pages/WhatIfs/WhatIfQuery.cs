using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Runs;

namespace PortfolioWeb.Pages.WhatIfs;

/// <summary>A what-if as its address holds it, so that it can be sent to a colleague.</summary>
/// <param name="Risk">A tolerance in money, <see cref="FrontierView.NoTolerance"/>, or null for the one that picked the portfolio.</param>
internal sealed record WhatIfQuery(WhatIf Change, string? Risk)
{
    public static WhatIfQuery None { get; } = new(new(), null);

    public static WhatIfQuery In(string address)
    {
        var query = QueryHelpers.ParseQuery(new Uri(address).Query);
        var scales = Values("scale")
            .Select(text => (Text: text, At: text.LastIndexOf('=')))
            .Select(scale =>
                (Resource: scale.Text[..Math.Max(0, scale.At)], Factor: Number(scale.Text[(scale.At + 1)..]))
            )
            .DistinctBy(scale => scale.Resource, Names.Comparer);
        return new(
            new()
            {
                ForceIn = Values("in"),
                ForceOut = Values("out"),
                ScaleLimits = scales.ToDictionary(Names.Comparer),
            },
            Values("risk").FirstOrDefault()
        );

        List<string> Values(string name) => [.. query.GetValueOrDefault(name).OfType<string>()];
    }

    /// <exception cref="BadInputException">The address holds no usable tolerance.</exception>
    public double? Tolerance(FrontierView view) =>
        Risk is null ? view.HeldRisk
        : Risk == FrontierView.NoTolerance ? null
        : Number(Risk) is var risk && view.Measure.Tolerates(risk) ? risk
        : throw new BadInputException("Give a risk tolerance of 0 or more.");

    public WhatIfQuery WithScale(string resource, double factor) =>
        this with
        {
            Change = Change with
            {
                ScaleLimits = Change
                    .ScaleLimits.Where(scale => !Names.Same(scale.Key, resource))
                    .Append(new(resource, factor))
                    .Where(scale => scale.Value != 1)
                    .ToDictionary(Names.Comparer),
            },
        };

    public (string Name, StringValues Values)[] Parameters() =>
        [
            ("in", Change.ForceIn.ToArray()),
            ("out", Change.ForceOut.ToArray()),
            ("scale", Change.ScaleLimits.Select(scale => $"{scale.Key}={scale.Value:R}").ToArray()),
            ("risk", Risk),
        ];

    /// <summary>Null when nothing is asked.</summary>
    public string? Text() =>
        QueryHelpers.AddQueryString("", Parameters().ToDictionary()) is { Length: > 0 } text ? text : null;

    /// <summary>A name for a scenario.</summary>
    public string Describe() =>
        string.Join(
            ", ",
            [
                .. Change.ForceIn.Select(id => $"{id} in"),
                .. Change.ForceOut.Select(id => $"{id} out"),
                .. Change.ScaleLimits.Select(scale => $"{scale.Key} at {scale.Value:0.##%}"),
                .. new[] { Risk }
                    .OfType<string>()
                    .Select(risk => risk == FrontierView.NoTolerance ? "any risk" : $"tolerance {risk}"),
            ]
        );

    private static double Number(string text) =>
        double.TryParse(text, System.Globalization.NumberStyles.Float, null, out var number) ? number : double.NaN;
}
