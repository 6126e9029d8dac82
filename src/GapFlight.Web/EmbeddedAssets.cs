namespace GapFlight.Web;

/// <summary>The files of Assets/, built into the program so that pages need no internet.</summary>
internal static class EmbeddedAssets
{
    public static string? Find(string name)
    {
        using Stream? stream = typeof(EmbeddedAssets).Assembly.GetManifestResourceStream(name);
        return stream is null ? null : new StreamReader(stream).ReadToEnd();
    }
}
