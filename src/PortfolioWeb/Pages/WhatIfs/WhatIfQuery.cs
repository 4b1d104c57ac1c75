using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Engine.Studies;
using PortfolioWeb.Pages.Runs;

namespace PortfolioWeb.Pages.WhatIfs;

/// <summary>A what-if as its address holds it, so that it can be sent to a colleague.</summary>
/// <param name="Risk">
/// A tolerance in money, <see cref="FrontierView.NoTolerance"/>, or null for the one that picked the portfolio.
/// </param>
internal sealed record WhatIfQuery(WhatIf Change, string? Risk)
{
    public static WhatIfQuery None { get; } = new(new(), null);

    public static WhatIfQuery In(string address)
    {
        var query = QueryHelpers.ParseQuery(new Uri(address).Query);
        var scales = Values("scale").Select(ParseScale).DistinctBy(scale => scale.Resource, Names.Comparer);
        var change = new WhatIf
        {
            ForceIn = Values("in"),
            ForceOut = Values("out"),
            ScaleLimits = scales.ToDictionary(Names.Comparer),
        };
        return new(change, Values("risk").FirstOrDefault());

        List<string> Values(string name) => [.. query.GetValueOrDefault(name).OfType<string>()];
    }

    /// <exception cref="BadInputException">The address holds no usable tolerance.</exception>
    public double? Tolerance(FrontierView view)
    {
        if (Risk is null)
            return view.HeldRisk;
        if (Risk == FrontierView.NoTolerance)
            return null;
        if (!view.Axes.IsAgainstRisk)
            throw new BadInputException($"This run has {view.Axes.Kept} in place of risk, so it takes no tolerance.");
        var risk = Number(Risk);
        return view.Measure.Tolerates(risk) ? risk : throw new BadInputException("Give a risk tolerance of 0 or more.");
    }

    public WhatIfQuery WithScale(string resource, double factor)
    {
        var scales = Change
            .ScaleLimits.Where(scale => !Names.Same(scale.Key, resource))
            .Append(new(resource, factor))
            .Where(scale => scale.Value != 1)
            .ToDictionary(Names.Comparer);
        return this with { Change = Change with { ScaleLimits = scales } };
    }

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
    public string Describe(Common.Axes axes)
    {
        List<string> parts =
        [
            .. Change.ForceIn.Select(id => $"{id} in"),
            .. Change.ForceOut.Select(id => $"{id} out"),
            .. Change.ScaleLimits.Select(scale => $"{scale.Key} at {scale.Value:0.##%}"),
        ];
        if (Risk is not null)
            parts.Add(Risk == FrontierView.NoTolerance ? $"any {axes.Kept}" : $"tolerance {Risk}");
        return string.Join(", ", parts);
    }

    /// <summary>Reads "capex=1.2". A resource's own name may hold an equals sign.</summary>
    private static (string Resource, double Factor) ParseScale(string text)
    {
        var equals = text.LastIndexOf('=');
        return (text[..Math.Max(0, equals)], Number(text[(equals + 1)..]));
    }

    private static double Number(string text) =>
        double.TryParse(text, System.Globalization.NumberStyles.Float, null, out var number) ? number : double.NaN;
}
