FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig appsettings.json README.md ./
COPY wwwroot wwwroot
COPY src src
# Publishing for this machine's runtime leaves out the other platforms' native solvers.
RUN dotnet publish src/PortfolioWeb --configuration Release --use-current-runtime --no-self-contained --output /app

# The native solvers need glibc, which rules out Alpine.
FROM mcr.microsoft.com/dotnet/aspnet:10.0
WORKDIR /app
COPY --from=build /app .
RUN mkdir --mode 700 /data && chown "$APP_UID" /data
USER $APP_UID
ENV Data__Directory=/data ASPNETCORE_HTTP_PORTS=8080 Logging__Console__FormatterName=json DOTNET_EnableDiagnostics=0
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=45s --start-period=60s CMD ["dotnet", "PortfolioWeb.dll", "health"]
ENTRYPOINT ["dotnet", "PortfolioWeb.dll"]
