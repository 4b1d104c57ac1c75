using System.Buffers.Text;
using System.IO.Compression;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Plans;

/// <summary>The projects that someone has ticked so far. The address holds a copy: a byte for each project, then the share of each divisible one, compressed.</summary>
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
        byte[] starts =
        [
            .. study.Projects.Select(project => (byte)(plan.Funds(project.Id) ? 1 + plan.DelayOf(project.Id) : 0)),
            .. Divisible(study).SelectMany(id => BitConverter.GetBytes(plan.Shares.GetValueOrDefault(id))),
        ];
        var packed = new byte[BrotliEncoder.GetMaxCompressedLength(starts.Length)];
        BrotliEncoder.TryCompress(starts, packed, out var length);
        return Base64Url.EncodeToString(packed.AsSpan(0, length));
    }

    private static List<string> Divisible(Study study) =>
        [.. study.Projects.Where(project => project.Share is not null).Select(project => project.Id)];

    private static Plan? Read(Study study, string code)
    {
        var starts = new byte[study.Projects.Count + (sizeof(double) * Divisible(study).Count)];
        var timetable = new Timetable(study);
        if (
            !Base64Url.IsValid(code)
            || !BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(code), starts, out var length)
            || length != starts.Length
        )
        {
            return null;
        }

        var funded = study
            .Projects.Zip(starts, (project, start) => (Project: project, Delay: start - 1))
            .Where(one => one.Delay >= 0)
            .ToList();
        var shares = Divisible(study)
            .Index()
            .ToDictionary(
                one => one.Item,
                one => BitConverter.ToDouble(starts, study.Projects.Count + (sizeof(double) * one.Index))
            );
        return funded.TrueForAll(one =>
            timetable.DelaysOf(one.Project).Contains(one.Delay)
            && shares.GetValueOrDefault(one.Project.Id, 1) is > 0 and <= 1
        )
            ? new(
                funded.ToDictionary(one => one.Project.Id, one => shares.GetValueOrDefault(one.Project.Id, 1)),
                funded.Where(one => one.Delay > 0).ToDictionary(one => one.Project.Id, one => one.Delay)
            )
            : null;
    }
}
