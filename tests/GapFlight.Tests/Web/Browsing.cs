using PuppeteerSharp;

namespace GapFlight.Tests.Web;

/// <summary>Uses a page as a reader does, and waits for what it should come to show.</summary>
internal static class Browsing
{
    // Only a hang takes this long.
    private const int PatienceMs = 90_000;

    // Counts the pixels of the first series' colour, so that empty axes do not pass for a plot.
    private const string Inked = """
        id => { const canvas = document.querySelector(`#chart-${id} canvas`); if (!canvas?.width) return false;
          const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
          let count = 0;
          for (let i = 0; i < data.length; i += 4) {
            const spread = Math.max(data[i], data[i + 1], data[i + 2]) - Math.min(data[i], data[i + 1], data[i + 2]);
            if (data[i + 3] > 100 && spread > 80) count++;
          }
          return count > 20; }
        """;

    private static readonly WaitForFunctionOptions Polling = new() { PollingInterval = 50 };

    /// <param name="problems">Gets each script error, and each request that leaves <paramref name="url"/>.</param>
    public static async Task<IPage> NewPageAsync(IBrowser browser, string url, List<string> problems)
    {
        IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = PatienceMs;
        page.PageError += (_, error) => problems.Add(error.Message);
        page.Request += (_, sent) =>
        {
            string asked = sent.Request.Url;
            bool isOwn = asked.StartsWith(url, StringComparison.Ordinal);
            if (!isOwn && !asked.StartsWith("data:", StringComparison.Ordinal))
                problems.Add($"fetched {asked}");
        };
        return page;
    }

    public static async Task UntilAsync(IPage page, string function, params object[] args) =>
        await page.WaitForFunctionAsync(function, Polling, args);

    public static async Task ShowsAsync(IPage page, string selector, string pattern)
    {
        const string Matches =
            "(selector, pattern) => new RegExp(pattern).test(document.querySelector(selector)?.textContent ?? '')";
        try
        {
            await UntilAsync(page, Matches, selector, pattern);
        }
        catch (WaitTaskTimeoutException)
        {
            Assert.Fail($"{selector} never showed {pattern}. It shows: {await TextAsync(page, selector)}");
        }
    }

    public static Task<string> TextAsync(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector)?.textContent", selector);

    public static async Task AllDrawnAsync(IPage page, params string[] charts)
    {
        foreach (string chart in charts)
            await UntilAsync(page, Inked, chart);
    }

    public static async Task DragAsync(IPage page, string selector, decimal fromShare, decimal toShare)
    {
        await page.HoverAsync(selector);
        BoundingBox box = await (await page.QuerySelectorAsync(selector)).BoundingBoxAsync();
        decimal middle = box.Y + (box.Height / 2);
        await page.Mouse.MoveAsync(box.X + (box.Width * fromShare), middle);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(box.X + (box.Width * toShare), middle);
        await page.Mouse.UpAsync();
    }

    /// <summary>
    /// Presses a button once the page allows it. The page enables its controls at each poll, so the look and the press
    /// are one step.
    /// </summary>
    public static Task PressAsync(IPage page, string selector) =>
        UntilAsync(
            page,
            """
            at => { const button = document.querySelector(`${at}:enabled`);
              button?.click();
              return Boolean(button); }
            """,
            selector
        );

    /// <summary>Replaces what a field holds and submits it, once the page allows that.</summary>
    public static Task EnterAsync(IPage page, string selector, string text) =>
        UntilAsync(
            page,
            """
            (at, text) => { const field = document.querySelector(at);
              if (!field || field.form.querySelector("button:disabled")) return false;
              field.value = text;
              field.dispatchEvent(new Event("input"));
              field.form.requestSubmit();
              return true; }
            """,
            selector,
            text
        );
}
