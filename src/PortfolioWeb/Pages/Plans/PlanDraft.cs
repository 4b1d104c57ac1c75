using System.Buffers.Text;
using System.IO.Compression;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Plans;

/// <summary>The projects that someone has ticked so far. The address holds a copy: a byte for each project, compressed.</summary>
internal sealed class PlanDraft
{
    public PlanDraft(Study study, string? code)
    {
        Plan = code is null ? null : Read(study, code);
        IsGarbled = code is not null && Plan is null;
    }

    /// <summary>Null until the first tick.</summary>
    public Plan? Plan { get; set; }

    /// <summary>The address held a plan that could not be read.</summary>
    public bool IsGarbled { get; set; }

    /// <summary>The resource that the usual ranking divides by, once one is chosen.</summary>
    public string? Cost { get; set; }

    public static string CodeOf(Study study, Plan plan)
    {
        byte[] starts = [.. study.Projects.Select(project => (byte)(plan.Funds(project.Id) ? 1 + plan.DelayOf(project.Id) : 0))];
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength(starts.Length)];
        BrotliEncoder.TryCompress(starts, packed, out var length);
        return Base64Url.EncodeToString(packed.AsSpan(0, length));
    }

    private static Plan? Read(Study study, string code)
    {
        var (starts, timetable) = (new byte[study.Projects.Count], new Timetable(study));
        if (!Base64Url.IsValid(code) || !BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(code), starts, out var length) || length != starts.Length)
            return null;

        var funded = study.Projects.Zip(starts, (project, start) => (Project: project, Delay: start - 1)).Where(one => one.Delay >= 0).ToList();
        return funded.TrueForAll(one => timetable.DelaysOf(one.Project).Contains(one.Delay))
            ? Plan.Of(funded.Select(one => one.Project.Id)) with { Delays = funded.Where(one => one.Delay > 0).ToDictionary(one => one.Project.Id, one => one.Delay) }
            : null;
    }
}
