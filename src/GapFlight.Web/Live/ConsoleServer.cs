using System.Net;
using System.Net.Sockets;
using GapFlight.Flight.Commands;
using GapFlight.Science;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace GapFlight.Web.Live;

/// <summary>
/// Kestrel with no host around it: that starts faster, and takes no address or setting from the environment.
/// </summary>
internal sealed class ConsoleServer : IHttpApplication<HttpContext>, IDisposable
{
    private const int MaxBodyBytes = 1024;
    private const int MaxHeaderBytes = 16_384;

    // A silent client must not hold one of the connections for long.
    private const int HeadersTimeoutS = 10;
    private const int KeepAliveS = 30;

    private readonly KestrelServer server;
    private readonly ConsoleApi api;

    /// <exception cref="IOException">The port cannot be had.</exception>
    public ConsoleServer(ConsoleAccess access, ConsoleState state, CommandQueue commands)
    {
        api = new ConsoleApi(new RequestGuard(access), state, commands);
        var options = new KestrelServerOptions { AddServerHeader = false };
        options.Limits.MaxRequestBodySize = MaxBodyBytes;
        options.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
        options.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(HeadersTimeoutS);
        options.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(KeepAliveS);
        options.Listen(IPAddress.Parse(access.Address), access.Port, listener =>
        {
            listener.Protocols = HttpProtocols.Http1;
            listener.Use(next => new ConnectionLimit(next).ServeAsync);
        });
        server = new KestrelServer(
            Options.Create(options),
            new SocketTransportFactory(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance),
            NullLoggerFactory.Instance
        );
        try
        {
            server.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception problem) when (problem is IOException or SocketException)
        {
            Dispose();
            throw new IOException(
                $"Cannot serve the console on {access.Address}:{access.Port}: "
                    + $"{problem.GetBaseException().Message}. Choose another with {Setting.Overrides} web.port=N."
            );
        }

        Url = server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First() + "/";
    }

    public string Url { get; } = "";

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public async Task ProcessRequestAsync(HttpContext context)
    {
        Reply reply = await api.AnswerAsync(context.Request);
        HttpResponse response = context.Response;
        response.StatusCode = reply.Status;
        response.ContentType = $"{reply.ContentType}; charset=utf-8";
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";

        // Inside another site's frame, a click could be stolen.
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
        if (reply.Status == StatusCodes.Status401Unauthorized)
            response.Headers.WWWAuthenticate = "Bearer";
        await response.WriteAsync(reply.Text);
    }

    public void DisposeContext(HttpContext context, Exception? exception) { }

    public void Dispose()
    {
        api.SeePagesOff();
        server.Dispose();
        api.Dispose();
    }
}
