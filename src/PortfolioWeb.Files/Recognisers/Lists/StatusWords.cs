using PortfolioWeb.Files.Tables;

namespace PortfolioWeb.Files.Recognisers.Lists;

/// <summary>What a word in a status column says about a project.</summary>
internal enum Standing
{
    /// <summary>A request like any other.</summary>
    Open,
    Dropped,
    Finished,
    Paused,
    Started,
}

/// <summary>The words that lists use for where a project stands.</summary>
internal static class StatusWords
{
    public static readonly WordList Headers = new(
        "status;state;stage;phase;decision;disposition;progress;stand;zustand;projektstatus;statut;etat;avancement;"
            + "estado;estatus;situacion;situacao;stato;fase"
    );

    /// <summary>Headers of a yes-or-no column in which "no" takes a row out.</summary>
    public static readonly WordList LiveHeaders = new(
        "active;include;included;in scope;live;eligible;aktiv;actif;activo"
    );

    // Any other word in the header, as in "permit status", makes it the status of something else.
    private static readonly WordList OfTheRequest = new(
        "project;request;proposal;scheme;current;overall;approval;funding;lifecycle;gate;code;"
            + "projekt;projet;proyecto;du;del;de"
    );

    private static readonly WordList Dropped = new(
        "withdrawn;cancelled;canceled;rejected;dropped;abandoned;terminated;deleted;removed;duplicate;superseded;"
            + "declined;denied;not approved;killed;scrapped;discontinued;obsolete;void;ineligible;descoped;"
            + "zuruckgezogen;storniert;abgelehnt;abgebrochen;gestrichen;verworfen;annule;annulee;retire;retiree;"
            + "abandonne;abandonnee;rejete;refuse;cancelado;cancelada;retirado;retirada;rechazado;anulado;desistido;"
            + "annullato;ritirato;respinto;ingetrokken;geannuleerd;afgewezen;vervallen"
    );

    private static readonly WordList Finished = new(
        "completed;complete;finished;done;closed;closed out;delivered;in service;commissioned;archived;abgeschlossen;"
            + "fertig;fertiggestellt;erledigt;termine;terminee;acheve;achevee;cloture;realise;completado;terminado;"
            + "finalizado;finalizada;cerrado;concluido;completato;concluso;afgerond;gereed;voltooid"
    );

    private static readonly WordList Paused = new(
        "on hold;deferred;postponed;suspended;paused;parked;shelved;inactive;zuruckgestellt;pausiert;reporte;"
            + "suspendu;aplazado;suspendido;adiado;sospeso;uitgesteld"
    );

    private static readonly WordList Started = new(
        "under construction;in construction;in progress;underway;under way;started;ongoing;in flight;in delivery;"
            + "committed;contracted;im bau;laufend;begonnen;in umsetzung;en cours;en curso;en ejecucion;"
            + "em andamento;in corso;lopend;in uitvoering"
    );

    // "Not started" and "design complete" both describe a live request.
    private static readonly WordList Qualifiers = new(
        "not;nicht;non;pas;no;nao;niet;design;study;feasibility;review;planning;application;business case;scoping"
    );

    public static bool IsOfTheRequest(string header) =>
        WordList.Plain(header).Split(' ').All(word => Headers.Has(word) || OfTheRequest.Has(word));

    public static Standing Of(string status)
    {
        if (Dropped.Has(status))
            return Standing.Dropped;
        if (Qualifiers.OccursIn(status))
            return Standing.Open;
        (WordList Words, Standing Standing)[] kinds =
        [
            (Dropped, Standing.Dropped),
            (Finished, Standing.Finished),
            (Paused, Standing.Paused),
            (Started, Standing.Started),
        ];
        return Array.Find(kinds, kind => kind.Words.OccursIn(status)).Standing;
    }

    /// <summary>A header such as "Started?". "Committed" is asked about as a column of must-dos.</summary>
    public static bool IsBegun(string header) => Started.Has(header) && WordList.Plain(header) != "committed";

    /// <summary>The text is nothing but a word for a project that is no candidate.</summary>
    public static bool IsClosed(string text) => Dropped.Has(text) || Finished.Has(text) || Paused.Has(text);

    /// <summary>The same, without the words that other columns use too, as in "closed" for a kind of valve.</summary>
    public static bool IsDropped(string text) => Dropped.Has(text);
}
