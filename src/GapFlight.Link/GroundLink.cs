using System.Net;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Events;
using GapFlight.Flight.Records;
using GapFlight.Flight.Scheduling;
using GapFlight.Hal;

namespace GapFlight.Link;

/// <summary>The subscriber that sends telemetry, one packet a UDP datagram, and the link's other parts.</summary>
internal sealed class GroundLink : FlightObserver, IDisposable
{
    private readonly LinkSettings settings;
    private readonly uint dictionaryHash;
    private readonly Downlink downlink;
    private Housekeeping? latest;

    public GroundLink(LinkSettings settings, CommandQueue commands, CommandHistory history, TimeProvider wallClock)
    {
        this.settings = settings;
        dictionaryHash = new XtceDictionary(settings.Apid).Hash;
        TelemetryAddress = new IPEndPoint(IPAddress.Parse(settings.TelemetryAddress), settings.TelemetryPort);
        downlink = new Downlink(settings.Apid, TelemetryAddress, wallClock);
        Uplink = new Uplink(settings, commands, history, downlink);
    }

    public IPEndPoint TelemetryAddress { get; }

    public Uplink Uplink { get; }

    public long Drops => downlink.Drops;

    /// <summary>From now on, the ground can ask for what this run holds.</summary>
    /// <param name="clock">Sets the pace.</param>
    public Resender ResendFrom(IStoredRun run, IClock clock) =>
        Uplink.Resender = new Resender(run, downlink, settings.ResendPerS, clock);

    public override bool Wants(RecordKind kind) => kind is not (RecordKind.Sample or RecordKind.StoredEmptyPeriod);

    public override void OnHousekeeping(in Housekeeping housekeeping)
    {
        Uplink.RenewAnswersToGarbage();
        latest = housekeeping;
        downlink.Send(Packets.Housekeeping, (housekeeping, dictionaryHash));
        downlink.Send(Packets.SafeMode, housekeeping.Safe);
        downlink.Send(Packets.Host, housekeeping.Host);
        downlink.Send(Packets.Wear, housekeeping);
        downlink.Send(Packets.Schedule, housekeeping.Schedule);
        downlink.Send(Packets.Masks, housekeeping.Masked);
        if (Uplink.Resender is { } resender)
            downlink.Send(Packets.Archive, resender.Status);
    }

    public override void OnEvent(in FlightEvent flightEvent) =>
        downlink.Send(Packets.Events[flightEvent.Severity], flightEvent);

    public override void OnPeriodStored(PeriodReport report) => downlink.Send(Packets.Science, report);

    public override void OnEventStored(in NumberedEvent stored) => downlink.Send(Packets.StoredEvent, stored);

    public override void OnCommandReport(in CommandReport report)
    {
        if (report.Command.Token is not Request request)
            return;
        switch (report.Stage)
        {
            case CommandStage.Accepted:
                downlink.Accept(request);
                break;
            case CommandStage.Completed when report.Listing is { } listing:
                List(request, listing);
                break;
            case CommandStage.Completed:
                Command answer = report.Command with { Value = report.Value };
                if (answer.Id == CommandId.Get)
                    downlink.Send(Packets.ParameterValue, answer, request);
                else if (request.Type == Packets.Ping.Type)
                    downlink.Send(Packets.Pong, answer, request);

                downlink.Complete(request);
                break;
            case CommandStage.Refused:
                downlink.Refuse(request, report.Reason);
                break;
            default:
                downlink.Fail(request, report.Reason);
                break;
        }
    }

    public void Dispose()
    {
        Uplink.Dispose();
        downlink.Dispose();
    }

    private void List(Request request, ScheduleListing listing)
    {
        downlink.Send(Packets.Schedule, listing, request);
        bool inDetail = request.Type == SchedulePackets.DetailRequest.Type;
        if (!inDetail && request.Type != SchedulePackets.SummaryRequest.Type)
        {
            Uplink.Resender!.SendEach(request, Packets.ScheduleEntry, listing.Entries);
            return;
        }

        // Whoever checks a plan needs the mode from which it starts.
        if (inDetail && latest is { } housekeeping)
            downlink.SendPrivately(Packets.Housekeeping, (housekeeping, dictionaryHash), request);
        PacketShape kind = inDetail ? SchedulePackets.Detail : SchedulePackets.Summary;
        foreach (byte[] body in SchedulePackets.Report(kind, listing.Entries, settings.Apid))
            downlink.Send(kind.Type, body, request);
        downlink.Complete(request);
    }
}
