using System.Buffers.Text;
using System.IO.Compression;
using PortfolioWeb.Engine.Studies;

namespace PortfolioWeb.Pages.Plans;

/// <summary>
/// The projects that someone has ticked so far. The address holds a copy: a byte for each project, then the share of
/// each divisible one, compressed.
/// </summary>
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

    /// <summary>Where a plan opens as the user's own.</summary>
    public static string AddressOf(Runs.FrontierView view, Plan plan) =>
        view.Address("plan", ("plan", CodeOf(view.Study, plan)));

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
        var divisible = Divisible(study);
        var bytes = new byte[study.Projects.Count + (sizeof(double) * divisible.Count)];
        if (!Base64Url.IsValid(code))
            return null;
        var isUnpacked = BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(code), bytes, out var length);
        if (!isUnpacked || length != bytes.Length)
            return null;

        var storedShares = new Dictionary<string, double>();
        foreach (var (place, id) in divisible.Index())
            storedShares.Add(id, BitConverter.ToDouble(bytes, study.Projects.Count + (sizeof(double) * place)));

        var timetable = new Timetable(study);
        var shares = new Dictionary<string, double>();
        var delays = new Dictionary<string, int>();
        foreach (var (place, project) in study.Projects.Index())
        {
            // A project's byte is 0 if it is not funded, and otherwise 1 more than its delay.
            if (bytes[place] == 0)
                continue;
            var delay = bytes[place] - 1;
            var share = storedShares.GetValueOrDefault(project.Id, 1);
            if (!timetable.DelaysOf(project).Contains(delay) || share is not (> 0 and <= 1))
                return null;
            shares.Add(project.Id, share);
            if (delay > 0)
                delays.Add(project.Id, delay);
        }

        return new(shares, delays);
    }
}
