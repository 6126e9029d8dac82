using GapFlight.Flight.Commands;
using GapFlight.Web.Live;
using PuppeteerSharp;

namespace GapFlight.Tests.Web;

/// <summary>
/// The console in a browser in Tokyo, in front of a flight whose time the test moves. Run time zero is
/// 15 January 2027, 08:00 UTC, which is 17:00 there.
/// </summary>
internal sealed class ConsoleBench : IAsyncDisposable
{
    private readonly List<string> problems = [];
    private IBrowser? browser;

    public ConsoleBench(string words)
    {
        var commands = new CommandQueue();
        State = new ConsoleState("paper", "a simulated rig", Rigs.Profile(words).Flight);
        Flight = new TestFlight(words, commands: commands, other: State);
        Server = new ConsoleServer(new ConsoleAccess(), State, commands);
    }

    public ConsoleState State { get; }

    public TestFlight Flight { get; }

    public ConsoleServer Server { get; }

    /// <summary>Script errors, and requests that left the console.</summary>
    public IReadOnlyList<string> Problems => problems;

    public async Task<IPage> OpenAsync(int widthPx = ConsoleScreens.DesktopPx)
    {
        browser = await Chromium.LaunchAsync();
        IPage page = await Browsing.NewPageAsync(browser, Server.Url, problems);
        await page.EmulateTimezoneAsync("Asia/Tokyo");
        await ConsoleScreens.ResizeAsync(page, widthPx);
        await page.GoToAsync(Server.Url);
        return page;
    }

    /// <summary>
    /// Waits for the page's command, and flies on. So the run's time never depends on how fast the browser is.
    /// </summary>
    public void Obey(double forS = 2)
    {
        Child.WaitUntil(() => !Flight.Commands.IsEmpty);
        Flight.RunTo(Flight.NowS + forS);
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.DisposeAsync();
        Server.Dispose();
        Flight.Dispose();
    }
}
