using GapFlight.Archive;
using GapFlight.Science;
using GapFlight.Web.Pages;

namespace GapFlight.Cli.Output;

/// <summary>Where a page goes. It is checked before the work, which may be long, or move the stage.</summary>
internal sealed class PageFile
{
    private readonly string path;

    /// <summary>Takes an earlier page of ours, but no other file: a slip of the finger must cost nothing.</summary>
    public PageFile(string option, string path, params IEnumerable<string?> inputs)
    {
        this.path = path;
        OutputFile.RefuseToOverwrite(option, path, inputs);
        if (HoldsOtherText(path))
        {
            throw new InputException(
                $"{option} {path}: that file exists and is not a page that GapFlight wrote, so it is not overwritten."
            );
        }

        if (Page.IsNameOfOtherFormat(path))
        {
            throw new InputException(
                $"{option} {path}: only an HTML page can be written, so name it {Path.ChangeExtension(path, "html")}. "
                    + "Each plot on it can be saved as SVG or CSV, and the page can be printed as PDF."
            );
        }
    }

    /// <summary>With every warning that the terminal has had, and what made it.</summary>
    public static string Text(Page page, Terminal terminal)
    {
        page.Warnings = [.. terminal.Warnings.Distinct()];
        page.Footer = terminal.Provenance!.Text;
        return page.ToString();
    }

    public void Write(Page page, Terminal terminal) =>
        AtomicFile.Write(path, writer => writer.Write(Text(page, terminal)));

    private static bool HoldsOtherText(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return false;
        using StreamReader text = File.OpenText(path);
        return !Page.IsOurs(text);
    }
}
