using ArchUnitNET.Loader;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace PortfolioWeb.Tests.Architecture;

/// <summary>One type's use of another. A nested type counts as the type that holds it.</summary>
internal sealed record Use(string FromNamespace, string From, string ToNamespace, string To);

/// <summary>
/// Which types one assembly's types use. A constant is copied by the compiler, so its use is not seen.
/// </summary>
internal sealed class Code
{
    public Code(System.Reflection.Assembly assembly)
    {
        Architecture = new ArchLoader().LoadAssembly(assembly).Build();
        Uses = [.. DeclaredUses().Concat(UsesInBodies(assembly.Location))];
    }

    public ArchUnitNET.Domain.Architecture Architecture { get; }

    public HashSet<Use> Uses { get; }

    /// <summary>
    /// ArchUnitNET leaves out the types that the compiler generates, and follows only some of the calls into them. So
    /// the bodies of lambdas and async methods are also read here, with the library that ArchUnitNET itself reads by.
    /// </summary>
    private static List<Use> UsesInBodies(string path)
    {
        using var module = ModuleDefinition.ReadModule(path);
        var uses = new List<Use>();
        foreach (var type in module.GetTypes())
        {
            var user = Outermost(type);
            var operands = type
                .Methods.Where(method => method.HasBody)
                .SelectMany(method => method.Body.Instructions)
                .SelectMany(TypesIn);
            foreach (var used in operands.SelectMany(WithArguments).Select(Outermost))
                uses.Add(new(user.Namespace, user.Name, used.Namespace, used.Name));
        }

        return uses;
    }

    private static IEnumerable<TypeReference> TypesIn(Instruction instruction) =>
        instruction.Operand switch
        {
            TypeReference type => [type],
            GenericInstanceMethod method => [method.DeclaringType, .. method.GenericArguments],
            MemberReference member => [member.DeclaringType],
            _ => [],
        };

    private static IEnumerable<TypeReference> WithArguments(TypeReference type) =>
        type switch
        {
            GenericParameter => [],
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(WithArguments)],
            TypeSpecification arrayOrReference => WithArguments(arrayOrReference.ElementType),
            _ => [type],
        };

    private static TypeReference Outermost(TypeReference type) => type.IsNested ? Outermost(type.DeclaringType) : type;

    private IEnumerable<Use> DeclaredUses() =>
        from type in Architecture.Types
        from dependency in type.Dependencies
        let used = dependency.Target
        select new Use(type.Namespace.FullName, type.Name, used.Namespace?.FullName ?? "", used.Name);
}
