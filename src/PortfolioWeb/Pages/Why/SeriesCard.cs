using Microsoft.AspNetCore.Components;
using PortfolioWeb.Engine.Insight;
using PortfolioWeb.Library;
using PortfolioWeb.Pages.Common;
using PortfolioWeb.Pages.Runs;

namespace PortfolioWeb.Pages.Why;

/// <summary>
/// A card that fills in from a series of searches. On a slow study it waits to be asked, for each portfolio.
/// </summary>
public abstract class SeriesCard : AskingComponent
{
    private (Guid, double?)? wantedFor;

    [CascadingParameter]
    private protected FrontierView View { get; set; } = null!;

    [CascadingParameter]
    private protected PortfolioAnalyst Analyst { get; set; } = null!;

    /// <summary>The risk that its searches stay within.</summary>
    private protected virtual double? Held => View.HeldRisk;

    private protected bool IsWanted => View.IsQuick || wantedFor == (View.Run.Id, Held);

    [Inject]
    private Advice Advice { get; set; } = null!;

    private protected void Want()
    {
        wantedFor = (View.Run.Id, Held);
        OnParametersSet();
    }

    private protected void Fill<T>(
        List<T> answers,
        string? about,
        Func<Adviser, double?, CancellationToken, IEnumerable<T>> searches
    )
    {
        Ask((View.Run.Id, Held, IsWanted, about), AnswerAsync);

        Task AnswerAsync(CancellationToken cancel)
        {
            answers.Clear();
            if (!IsWanted)
                return Task.CompletedTask;
            var consultation = Advice.About(View.Run, Analyst);
            return consultation.AskEachAsync(adviser => searches(adviser, Held, cancel), Show, cancel);
        }

        void Show(T answer)
        {
            answers.Add(answer);
            StateHasChanged();
        }
    }
}
