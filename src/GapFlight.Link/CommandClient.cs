using System.Buffers.Binary;
using System.Diagnostics;
using System.Net.Sockets;
using GapFlight.Flight.Commands;

namespace GapFlight.Link;

/// <summary>How far a command has come.</summary>
/// <param name="Value">The parameter's value, for get.</param>
internal readonly record struct Answer(CommandStage Stage, Reason Reason, double Value);

/// <summary>Sends one command and follows its answers. Only safe is sent more than once.</summary>
internal sealed class CommandClient : IDisposable
{
    private static readonly TimeSpan AcceptanceWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan RepeatEvery = TimeSpan.FromSeconds(0.5);

    // The service takes five seconds to restart. A port that stays closed this long has no instrument behind it.
    private static readonly TimeSpan RestartWait = TimeSpan.FromSeconds(15);

    private static readonly (PacketKind<Verification> Kind, CommandStage Stage)[] Verifications =
    [
        (Packets.Accepted, CommandStage.Accepted),
        (Packets.Refused, CommandStage.Refused),
        (Packets.Completed, CommandStage.Completed),
        (Packets.Failed, CommandStage.Failed),
    ];

    private readonly LinkSettings settings;
    private readonly Telecommand command;
    private readonly Socket socket;
    private readonly byte[] packet;
    private readonly Stopwatch sinceStamp;
    private Answer? latest;
    private double value = double.NaN;

    public CommandClient(LinkSettings settings, Telecommand command)
    {
        this.settings = settings;
        this.command = command;
        (int count, int source) = ClockStamp.Now();
        sinceStamp = Stopwatch.StartNew();
        const Acknowledge Reports = Acknowledge.Acceptance | Acknowledge.Completion;
        packet = command.Packet(settings.Apid, count, source, Reports);
        socket = new Socket(settings.ReachedAt().AddressFamily, SocketType.Dgram, ProtocolType.Udp);
    }

    /// <summary>Every packet that has come back.</summary>
    public List<(PacketType Type, byte[] Body)> Replies { get; } = [];

    private bool HasEnded => latest is { Stage: not CommandStage.Accepted };

    /// <summary>The last stage heard of, or null if nothing answered.</summary>
    /// <param name="repeating">Called once, when a safe command has gone unanswered for a while.</param>
    public Answer? Send(TimeSpan completionWait, Action repeating)
    {
        if (command.IsSafe)
            SendUntilAnswered(completionWait, repeating);
        else
            SendOnce(completionWait);
        return latest;
    }

    /// <summary>Lets the stamp's tick pass, so that the next command has a later one.</summary>
    public void Dispose()
    {
        socket.Dispose();
        Thread.Sleep((int)Math.Max(0, ClockStamp.SurelyLaterMs - sinceStamp.ElapsedMilliseconds));
    }

    private void SendOnce(TimeSpan completionWait)
    {
        if (!TrySend())
            return;
        bool portOpen = TryListen(AcceptanceWait, () => latest is not null);
        if (portOpen && latest is not null)
            TryListen(completionWait, () => HasEnded);
    }

    private void SendUntilAnswered(TimeSpan completionWait, Action repeating)
    {
        var sinceStart = Stopwatch.StartNew();
        var sinceOpen = Stopwatch.StartNew();
        for (int sent = 1; !HasEnded && sinceStart.Elapsed < completionWait && sinceOpen.Elapsed < RestartWait; sent++)
        {
            if (sent * RepeatEvery == AcceptanceWait)
                repeating();
            if (TrySend() && TryListen(RepeatEvery, () => HasEnded))
                sinceOpen.Restart();
            else
                Thread.Sleep(RepeatEvery);
        }
    }

    private bool TrySend()
    {
        try
        {
            if (!socket.Connected)
                socket.Connect(settings.ReachedAt());
            socket.Send(packet);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    /// <summary>Returns false if nothing listens at the other end.</summary>
    private bool TryListen(TimeSpan wait, Func<bool> enough)
    {
        byte[] reply = new byte[SpacePacket.LargestBytes];
        var watch = Stopwatch.StartNew();
        try
        {
            while (!enough() && watch.Elapsed < wait)
            {
                bool failed = socket.Poll(TimeSpan.Zero, SelectMode.SelectError);
                if (failed || socket.Poll(RepeatEvery / 10, SelectMode.SelectRead))
                    Read(reply.AsSpan(0, socket.Receive(reply)));
            }

            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private void Read(ReadOnlySpan<byte> answer)
    {
        if (!SpacePacket.IsTelemetry(answer, settings.Apid))
            return;
        PacketType type = SpacePacket.TypeOf(answer);
        ReadOnlySpan<byte> body = SpacePacket.BodyOfReport(answer);
        Replies.Add((type, body.ToArray()));
        if (type == Packets.ParameterValue.Type)
            value = SpacePacket.Values(Packets.ParameterValue.Fields, body)?[^1] ?? value;

        foreach ((PacketKind<Verification> kind, CommandStage stage) in Verifications)
        {
            double[]? fields = type == kind.Type ? SpacePacket.Values(kind.Fields, body) : null;
            if (fields is null || fields[0] != BinaryPrimitives.ReadUInt32BigEndian(packet))
                continue;
            Reason reason = fields is [_, double code] ? (Reason)code : Reason.None;
            if (!IsBesideThePoint(stage, reason))
                latest = new Answer(stage, reason, value);
        }
    }

    /// <summary>
    /// The refusal of a network's copy says nothing of the original, and a refused safe is sent again.
    /// </summary>
    private bool IsBesideThePoint(CommandStage stage, Reason reason) =>
        reason == Reason.Duplicate || (stage == CommandStage.Refused && command.IsSafe);
}
