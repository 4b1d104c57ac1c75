using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Databases;
using Quartz;

namespace PortfolioWeb.Jobs.Cluster;

internal static class ClusterServices
{
    /// <summary>
    /// Quartz's clustered store decides which process has room, notices one that has died, and hands its work on.
    /// </summary>
    public static IServiceCollection AddCluster(this IServiceCollection services, Settings settings) =>
        services
            .AddQuartz(quartz =>
            {
                quartz.ConfigureScheduler(scheduler =>
                {
                    scheduler.InstanceName = nameof(PortfolioWeb);
                    scheduler.InstanceId = $"{Guid.NewGuid():N}";
                    scheduler.IdleWaitTime = TimeSpan.FromSeconds(1);
                });
                quartz.UseDefaultThreadPool(Math.Max(1, settings.RunsAtOnce));
                quartz.UsePersistentStore(store =>
                {
                    store.UsePostgres(
                        Npgsql.NpgsqlFactory.Instance,
                        new PostgresDatabase(settings.ConnectionString!).ConnectionString
                    );
                    store.ProvisionSchema();
                    store.ConfigureStore(options =>
                    {
                        options.DbRetryInterval = TimeSpan.FromSeconds(2);
                        options.MisfireThreshold = TimeSpan.FromSeconds(10);
                    });
                    store.UseClustering(cluster =>
                    {
                        cluster.CheckinInterval = settings.Failover / 4;
                        cluster.CheckinMisfireThreshold = settings.Failover / 2;
                    });
                });
            })
            .AddSingleton<ClusterSlots>()
            .AddSingleton<IRunSlots>(all => all.GetRequiredService<ClusterSlots>())
            .AddHostedService(all => all.GetRequiredService<ClusterSlots>())
            .AddHostedService<ClusterEvents>();
}
