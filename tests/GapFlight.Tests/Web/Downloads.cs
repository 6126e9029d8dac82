using PuppeteerSharp;

namespace GapFlight.Tests.Web;

internal static class Downloads
{
    /// <summary>Clicks, and returns the name and the text of the file that the browser then saves.</summary>
    public static async Task<(string Name, string Text)> DownloadAsync(this IPage page, string selector)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("gapflight-download-");
        try
        {
            ICDPSession session = await page.CreateCDPSessionAsync();
            await session.SendAsync("Page.setDownloadBehavior", new { behavior = "allow", downloadPath = $"{folder}" });
            await page.ClickAsync(selector);
            Child.WaitUntil(() => folder.GetFiles() is [{ Extension: ".csv" or ".svg", Length: > 0 }], () => selector);
            FileInfo file = folder.GetFiles()[0];
            return (file.Name, await File.ReadAllTextAsync(file.FullName));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
