using System.Reflection;
using System.Text.Json.Serialization.Metadata;

namespace PortfolioWeb.Storage.Json;

/// <summary>
/// The stored name of each property of one record, in the order in which they are written. Databases hold these names,
/// so they never change. To store a new property, add its line at the end, and give it a default for older documents.
/// </summary>
internal sealed class StoredRecord(Type type)
{
    /// <summary>
    /// In place of a name, for a property that is not written. It has its default when it is read back, from the
    /// database or from a solver process.
    /// </summary>
    public const string NotStored = "";

    private readonly OrderedDictionary<string, string> names = [];

    public Type Type => type;

    public string this[string property]
    {
        get => names[property];
        init => names.Add(property, value);
    }

    /// <summary>Renames and orders the properties that reflection found.</summary>
    /// <exception cref="InvalidOperationException">One of them has no line here.</exception>
    public void Apply(JsonTypeInfo contract)
    {
        foreach (var property in contract.Properties.ToList())
        {
            var member = ((MemberInfo)property.AttributeProvider!).Name;
            if (!names.TryGetValue(member, out var name, out var position))
            {
                throw new InvalidOperationException(
                    $"{type.Name}.{member} has no stored name. Give it one, or {nameof(NotStored)}, in Storage/Json."
                );
            }

            if (name != NotStored)
            {
                property.Name = name;
                property.Order = position;
            }
            else if (property.AssociatedParameter is null)
            {
                contract.Properties.Remove(property);
            }
            else
            {
                // The serialiser needs a property for every parameter of the constructor.
                property.ShouldSerialize = (_, _) => false;
            }
        }
    }
}
