namespace GapFlight.Web.Live;

/// <summary>Where the console listens, and for whom.</summary>
/// <param name="Port">Zero for any free one.</param>
internal sealed record ConsoleAccess(string Address = "127.0.0.1", int Port = 0)
{
    /// <summary>Those by which it may be reached, beside localhost and IP addresses.</summary>
    public IReadOnlyList<string> HostNames { get; init; } = [];

    /// <summary>What every request must carry, and the file that it came from.</summary>
    public (string Secret, string Path)? Token { get; init; }
}
