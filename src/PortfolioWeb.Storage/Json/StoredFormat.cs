using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Storage.Json;

/// <summary>Turns this folder's tables of names into options for the serialiser.</summary>
internal static class StoredFormat
{
    private static readonly Dictionary<Type, StoredRecord> Records = StudyNames
        .Records.Concat(RunNames.Records)
        .Concat(InquiryNames.Records)
        .Concat(StagedNames.Records)
        .Concat(BacktestNames.Records)
        .Concat(SensorNames.Records)
        .ToDictionary(record => record.Type);

    /// <summary>For the database. It refuses an engine type that has no stored names.</summary>
    public static JsonSerializerOptions Strict { get; } = OptionsWith(RefuseUnnamed);

    /// <summary>For messages that are never kept. A type that has no stored names goes by those in the code.</summary>
    public static JsonSerializerOptions Lenient { get; } = OptionsWith(check: _ => { });

    /// <summary>For forms, which know a property by its name in the code, but must tell the kinds apart.</summary>
    public static JsonSerializerOptions KindsOnly { get; } =
        new() { TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { KindNames.Apply } } };

    private static JsonSerializerOptions OptionsWith(Action<JsonTypeInfo> check)
    {
        var options = new JsonSerializerOptions
        {
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            TypeInfoResolver = new DefaultJsonTypeInfoResolver
            {
                Modifiers = { check, KindNames.Apply, ApplyNames, StoredEvaluation.Apply },
            },
        };
        foreach (var converter in EnumNames.Converters)
            options.Converters.Add(converter);
        return options;
    }

    private static void ApplyNames(JsonTypeInfo contract) => Records.GetValueOrDefault(contract.Type)?.Apply(contract);

    private static void RefuseUnnamed(JsonTypeInfo contract)
    {
        // An abstract record is only ever written as one of its kinds, and each of those has names of its own.
        var type = contract.Type;
        if (type.Assembly != typeof(Study).Assembly || type.IsAbstract || type.IsArray)
            return;

        if (!Records.ContainsKey(type) && !EnumNames.Converters.Any(converter => converter.Type == type))
            throw new InvalidOperationException($"{type.Name} has no stored names. Give it a table in Storage/Json.");
    }
}
