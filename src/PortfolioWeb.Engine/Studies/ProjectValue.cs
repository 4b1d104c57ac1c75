using System.Runtime.InteropServices;

namespace PortfolioWeb.Engine.Studies;

/// <summary>What is known about a project's NPV.</summary>
internal abstract record ProjectValue
{
    /// <summary>Calls the visitor's method for this kind of value.</summary>
    public abstract T Accept<T>(IValueVisitor<T> visitor);

    public abstract double Mean();

    /// <summary>Null where only trials can tell.</summary>
    public virtual double? Variance() => StatedSd() * StatedSd();

    /// <summary>The standard deviation where the description states it. Null where only trials can tell.</summary>
    public virtual double? StatedSd() => null;

    /// <summary>
    /// The NPV with every uncertain input at its average. That is not the mean where NPV is not linear in them.
    /// </summary>
    public virtual double OnAverages() => Mean();

    /// <summary>False when the value is the same in every trial.</summary>
    public virtual bool Varies() => true;

    /// <summary>The value with its chance of failure, if it has one, left out.</summary>
    public virtual ProjectValue IfSuccessful() => this;

    /// <summary>The estimate as it was stated, before a rating or a chance of failure.</summary>
    public virtual ProjectValue Stated() => this;

    /// <summary>The rate that it is discounted at. Null for an NPV that was given, or is a plain sum.</summary>
    public virtual double? DiscountRate() => null;
}

internal sealed record CertainValue(double Npv) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? StatedSd() => 0;

    public override double Mean() => Npv;

    public override bool Varies() => false;
}

internal sealed record NormalValue(double Npv, double Sd) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? StatedSd() => Sd;

    public override double Mean() => Npv;
}

/// <summary>Given by the mean and standard deviation of the NPV itself, not of its logarithm.</summary>
internal sealed record LognormalValue(double Npv, double Sd) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double? StatedSd() => Sd;

    public override double Mean() => Npv;
}

internal sealed record TriangularValue(double Min, double Mode, double Max) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double Mean() => (Min + Mode + Max) / 3;

    public override double? Variance() => (Math.Pow(Max - Min, 2) - ((Mode - Min) * (Max - Mode))) / 18;
}

internal sealed record PertValue(double Min, double Mode, double Max) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double Mean() => (Min + (4 * Mode) + Max) / 6;

    public override double? Variance() => (Mean() - Min) * (Max - Mean()) / 7;
}

internal sealed record ChanceValue(double Chance, ProjectValue OnSuccess, double FailureNpv) : ProjectValue
{
    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double Mean() => (Chance * OnSuccess.Mean()) + ((1 - Chance) * FailureNpv);

    public override double OnAverages() => (Chance * OnSuccess.OnAverages()) + ((1 - Chance) * FailureNpv);

    /// <summary>By the law of total variance.</summary>
    public override double? Variance() =>
        (Chance * OnSuccess.Variance()) + (Chance * (1 - Chance) * Math.Pow(OnSuccess.Mean() - FailureNpv, 2));

    public override ProjectValue IfSuccessful() => OnSuccess;

    public override ProjectValue Stated() => OnSuccess.Stated();

    public override double? DiscountRate() => OnSuccess.DiscountRate();
}

/// <summary>The user's own trials, aligned by row with those of the other projects.</summary>
internal sealed record UploadedValue : ProjectValue
{
    /// <summary>Stored apart from the rest of the study, as binary.</summary>
    public ReadOnlyMemory<double> Trials { get; init; }

    /// <summary>The mean under the study's trial weights.</summary>
    public double Npv { get; init; }

    public static UploadedValue Of(ReadOnlyMemory<double> trials, IReadOnlyList<double>? weights = null)
    {
        Numerics.ExactSum sum = default;
        Numerics.ExactSum total = default;
        var values = trials.Span;
        for (var j = 0; j < values.Length; j++)
        {
            // Summing from the first trial gives a constant column its own value, to the last digit.
            sum.Add((values[j] - values[0]) * (weights?[j] ?? 1));
            total.Add(weights?[j] ?? 1);
        }

        return new UploadedValue { Trials = trials, Npv = values[0] + (sum.Value / total.Value) };
    }

    public double Lowest() => MemoryMarshal.ToEnumerable(Trials).Min();

    public double Highest() => MemoryMarshal.ToEnumerable(Trials).Max();

    public override T Accept<T>(IValueVisitor<T> visitor) => visitor.Visit(this);

    public override double Mean() => Npv;
}
