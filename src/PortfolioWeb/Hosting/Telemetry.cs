using System.Diagnostics.Metrics;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using PortfolioWeb.Storage;

namespace PortfolioWeb.Hosting;

/// <summary>The application's own measurements. None carries a name or a figure from a study.</summary>
internal sealed class Telemetry
{
    private readonly Histogram<double> waits;
    private readonly Histogram<double> durations;
    private readonly Counter<long> failures;
    private readonly Counter<long> signIns;

    public Telemetry(IMeterFactory meters, RunQueue queue)
    {
        var meter = meters.Create(nameof(PortfolioWeb));
        var seconds = new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 1_800],
        };
        waits = meter.CreateHistogram(
            "portfolioweb.run.wait",
            "s",
            "From a run's creation to its start.",
            null,
            seconds
        );
        durations = meter.CreateHistogram(
            "portfolioweb.run.duration",
            "s",
            "From a run's start to its end, by state.",
            null,
            seconds
        );
        failures = meter.CreateCounter<long>(
            "portfolioweb.solver.failures",
            null,
            "Solver processes that crashed or passed their memory cap."
        );
        signIns = meter.CreateCounter<long>("portfolioweb.sign_ins", null, "Attempts to sign in, by result.");
        meter.CreateObservableGauge(
            "portfolioweb.runs",
            () => Standing(queue),
            null,
            "Runs that are queued or running, on all machines."
        );
    }

    /// <summary>Nothing is sent anywhere unless an administrator names a collector.</summary>
    public static void AddTo(IServiceCollection services, IConfiguration configuration)
    {
        services.AddSingleton<Telemetry>();
        if (!string.IsNullOrEmpty(configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            services
                .AddOpenTelemetry()
                .ConfigureResource(resource =>
                    resource.AddService(configuration["OTEL_SERVICE_NAME"] ?? "portfolioweb")
                )
                .WithMetrics(metrics =>
                    metrics.AddMeter(nameof(PortfolioWeb), "Microsoft.AspNetCore.*", "System.Runtime").AddOtlpExporter()
                );
        }
    }

    public void RunStarted(TimeSpan waited) => waits.Record(waited.TotalSeconds);

    public void RunEnded(RunState state, TimeSpan took) => durations.Record(took.TotalSeconds, Tag("state", state));

    public void SolverFailed(Enum cause) => failures.Add(1, Tag("cause", cause));

    public void SignIn(bool succeeded) => signIns.Add(1, Tag("succeeded", succeeded));

    private static KeyValuePair<string, object?> Tag(string name, object value) =>
        new(name, value.ToString()!.ToLowerInvariant());

    private static List<Measurement<int>> Standing(RunQueue queue)
    {
        var (queued, holders) = queue.StandingAsync().GetAwaiter().GetResult();
        return [new(queued, Tag("state", RunState.Queued)), new(holders.Count, Tag("state", RunState.Running))];
    }
}
