using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using GapFlight.Science;
using Microsoft.AspNetCore.Http;

namespace GapFlight.Web.Live;

/// <summary>
/// Decides who may talk to the console. A browser lets any site send requests to loopback, so the address alone is no
/// protection.
/// </summary>
internal sealed class RequestGuard(ConsoleAccess access)
{
    private const int ShortestToken = 16;

    private readonly string? authorization = access.Token is var (secret, path)
        ? $"Bearer {Checked(secret.Trim(), path)}"
        : null;

    /// <summary>A name that somebody else controls can be pointed at this address. An IP address cannot.</summary>
    public bool KnowsHost(HttpRequest request) =>
        IPAddress.TryParse(request.Host.Host, out IPAddress? address)
            ? authorization is not null || IPAddress.IsLoopback(address)
            : access.HostNames.Append("localhost").Contains(request.Host.Host, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Programs send neither header. Browsers send at least one with every request from another site.
    /// </summary>
    public static bool IsFromOwnPage(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"].All(site => site is "same-origin" or "none")
        && request.Headers.Origin.All(origin =>
            origin == $"http://{request.Host}" || origin == $"https://{request.Host}"
        );

    public bool HasToken(HttpRequest request) =>
        authorization is null
        || CryptographicOperations.FixedTimeEquals(
            MemoryMarshal.AsBytes(request.Headers.Authorization.ToString().AsSpan()),
            MemoryMarshal.AsBytes(authorization.AsSpan())
        );

    private static string Checked(string secret, string path) =>
        secret.Length >= ShortestToken && secret.All(letter => letter is > ' ' and <= '~')
            ? secret
            : throw new InputException(
                $"{path}: the token must be at least {ShortestToken} ASCII characters, with no spaces."
            );
}
