using Microsoft.Playwright;
using PortfolioWeb.Accounts;
using PortfolioWeb.Hosting;
using PortfolioWeb.Storage.Databases;
using PortfolioWeb.Tests.Support;
using static Microsoft.Playwright.Assertions;

namespace PortfolioWeb.BrowserTests;

/// <summary>With accounts, through nginx, over TLS and under a sub-path.</summary>
public sealed class AdministratorTests(Chromium chromium) : BrowserTest(chromium)
{
    private readonly Nginx nginx = new();

    protected override string[] Settings => ["--Proxy:PublicUrl", nginx.Site];

    protected override string Site => nginx.Site;

    [Fact]
    public async Task From_the_first_link_to_a_restricted_study_and_a_viewer_who_is_shut_out()
    {
        await OpenAsync(
            $"/{await FirstAdministrator.EnsureAsync(Server.Get<Database>(), Server.Get<Settings>().Auth)}"
        );
        var admin = Page;
        var sockets = new List<string>();
        admin.WebSocket += (_, socket) => sockets.Add(socket.Url);
        await AssertAccessibleAsync();
        await SetPasswordAsync();
        Assert.All(await Page.Context.CookiesAsync(), cookie =>
            Assert.Equal((true, true, "/plans"), (cookie.Secure, cookie.HttpOnly, cookie.Path))
        );

        await ChooseFilesAsync("Merger.csv\nid,npv,sd\nA,10,2\nB,20,9");
        await Page.GetByLabel("Restrict it to me").CheckAsync();
        await PressAsync("Save the study");
        await PressAsync("Find the frontier");
        await Expect(Card("The efficient frontier").Locator(".scatterlayer .point")).ToHaveCountAsync(5);
        await Page.GetByText("Export").ClickAsync();
        Assert.Null(
            await (await Page.RunAndWaitForDownloadAsync(() => Page.GetByText("Workbook").ClickAsync())).FailureAsync()
        );
        var run = Page.Url[Site.Length..];
        Assert.StartsWith($"{Site.Replace("https", "wss")}/_blazor", Assert.Single(sockets));

        await MenuAsync("People");
        await Page.GetByLabel("Name to sign in with").FillAsync("board-member");
        await PressAsync("Add");
        var link = await Page.Locator(".secret").InnerTextAsync();
        await AssertAccessibleAsync();

        await using var other = await OtherBrowserAsync();
        await OpenAsync(link[Site.Length..], other);
        var viewer = Page;
        await SetPasswordAsync();
        await SeeAsync("No studies yet");
        await MenuAsync("Your account");
        await Page.GetByLabel("What it is for").FillAsync("Reports");
        await PressAsync("Make a token");
        await SeeAsync("pw_");
        await AssertAccessibleAsync();
        await MenuAsync("Sign out", AriaRole.Button);
        await SeeAsync("No account, or forgotten");

        Page = admin;
        await PressAsync("Saved studies", AriaRole.Link);
        await PressAsync("Merger", AriaRole.Link);
        await ChooseAsync("Person to add", "board-member");
        await PressAsync("Add");
        await Expect(Page.GetByLabel("Remove board-member")).ToBeVisibleAsync();
        await AssertAccessibleAsync();

        Page = viewer;
        await Page.GotoAsync(Site + run);
        await AssertAccessibleAsync();
        await Page.GetByLabel("Name").FillAsync("board-member");
        await Page.GetByLabel("Password").FillAsync(Team.Password);
        await PressAsync("Sign in");
        await Page.WaitForSelectorAsync("main:not([inert]):not(.door)");
        await PressAsync("Why", AriaRole.Link);
        await SeeAsync("Where the risk comes from");
        await Expect(Page.GetByText("Record as the decision")).ToHaveCountAsync(0);

        Page = admin;
        await MenuAsync("People");
        await ChooseAsync("Role of board-member", "Planner");
        await Expect(viewer.GetByText("Record as the decision")).ToBeVisibleAsync();
        await viewer.EvaluateAsync("window.sameLoad = true");
        await ChooseAsync("Role of board-member", "Administrator");
        await Expect(viewer.Locator(".account a[href=people]")).ToHaveCountAsync(1);
        Assert.True(await viewer.EvaluateAsync<bool>("window.sameLoad === true"));
        await ChooseAsync("Role of board-member", "No access");
        await Expect(viewer.GetByRole(AriaRole.Heading, new() { Name = "Sign in" })).ToBeVisibleAsync();
        await MenuAsync("Audit log");
        await SeeAsync("admin|changed a role|board-member to No access");
        await AssertAccessibleAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        nginx.Dispose();
    }

    protected override Task StartedAsync() => nginx.StartAsync(Server.Address);

    private async Task SetPasswordAsync()
    {
        await Page.GetByLabel("New password").FillAsync(Team.Password);
        await Page.GetByLabel("The same again").FillAsync(Team.Password);
        await PressAsync("Set the password");
        await Page.WaitForSelectorAsync("main:not([inert]):not(.door)");
    }

    private async Task MenuAsync(string item, AriaRole role = AriaRole.Link)
    {
        await Page.Locator(".account summary").ClickAsync();
        await PressAsync(item, role);
    }
}
