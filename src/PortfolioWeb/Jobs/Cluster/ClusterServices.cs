using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Databases;
using Quartz;

namespace PortfolioWeb.Jobs.Cluster;

internal static class ClusterServices
{
    /// <summary>Quartz's clustered store decides which process has room, notices one that has died, and hands its work on.</summary>
    public static IServiceCollection AddCluster(this IServiceCollection services, Settings settings) =>
        services
            .AddQuartz(quartz =>
            {
                quartz.ConfigureScheduler(scheduler =>
                    (scheduler.InstanceName, scheduler.InstanceId, scheduler.IdleWaitTime) = (
                        nameof(PortfolioWeb),
                        $"{Guid.NewGuid():N}",
                        TimeSpan.FromSeconds(1)
                    )
                );
                quartz.UseDefaultThreadPool(Math.Max(1, settings.RunsAtOnce));
                quartz.UsePersistentStore(store =>
                {
                    store.UsePostgres(
                        Npgsql.NpgsqlFactory.Instance,
                        new PostgresDatabase(settings.ConnectionString!).ConnectionString
                    );
                    store.ProvisionSchema();
                    store.ConfigureStore(options =>
                        (options.DbRetryInterval, options.MisfireThreshold) = (
                            TimeSpan.FromSeconds(2),
                            TimeSpan.FromSeconds(10)
                        )
                    );
                    store.UseClustering(cluster =>
                        (cluster.CheckinInterval, cluster.CheckinMisfireThreshold) = (
                            settings.Failover / 4,
                            settings.Failover / 2
                        )
                    );
                });
            })
            .AddSingleton<ClusterSlots>()
            .AddSingleton<IRunSlots>(all => all.GetRequiredService<ClusterSlots>())
            .AddHostedService(all => all.GetRequiredService<ClusterSlots>())
            .AddHostedService<ClusterEvents>();
}
