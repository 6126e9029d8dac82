using Microsoft.AspNetCore.Connections;

namespace GapFlight.Web.Live;

/// <summary>
/// Bounds the open connections by closing the oldest. Turning the newest away would let idle clients shut out a safe
/// command, while a page that loses its connection just opens another.
/// </summary>
internal sealed class ConnectionLimit(ConnectionDelegate next)
{
    public const int MostConnections = 200;

    private readonly List<ConnectionContext> open = [];
    private readonly Lock gate = new();

    public async Task ServeAsync(ConnectionContext connection)
    {
        ConnectionContext? oldest = null;
        lock (gate)
        {
            open.Add(connection);
            if (open.Count > MostConnections)
            {
                oldest = open[0];
                open.RemoveAt(0);
            }
        }

        oldest?.Abort();
        try
        {
            await next(connection);
        }
        finally
        {
            lock (gate)
                open.Remove(connection);
        }
    }
}
