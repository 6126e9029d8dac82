using GapFlight.Flight.Records;

namespace GapFlight.Link.Rows;

/// <summary>Where the ground keeps one run.</summary>
internal interface IReceivedRun : IDisposable
{
    /// <summary>Of each table when it was opened, and minus infinity for an empty one.</summary>
    IReadOnlyList<double> LastKeys { get; }

    bool Fits(TableId table, StoredRow row);

    /// <summary>Returns once the rows would survive a power cut.</summary>
    void Add(TableId table, IReadOnlyList<StoredRow> rows);

    /// <summary>Is told whenever that changes.</summary>
    void NoteWhole(bool isWhole);
}

/// <summary>
/// The ground's half of copying a run: it asks how far each table reaches, and then for what it lacks, table by table,
/// until nothing is missing. It trusts no packet to arrive, to arrive once or to arrive in order.
/// </summary>
/// <param name="open">Gives the place for the run that a packet tells of, with the last key of each table.</param>
internal sealed class Receiver(
    Func<RowPart, IReadOnlyList<double>, IReceivedRun> open,
    Action<RowsWanted> send,
    int packetsPerS
) : IDisposable
{
    /// <summary>How often it asks what is new, which is also how soon it notices that a pass has begun.</summary>
    public const double LookEveryS = 5;

    // The instrument queues 32 requests, and others may be asking too.
    private const int MostGaps = 16;

    // How long one answer may keep a new period waiting behind samples.
    private const double AnswerS = 4;

    private const double LeastPatienceS = 1.5;

    private static readonly TableId[] Tables = Enum.GetValues<TableId>();

    private IReceivedRun? run;
    private double beganUnixS = double.NaN;
    private TableCopy[] copies = [];
    private double firstLookS = double.NaN;
    private double lookDueS = double.NegativeInfinity;
    private double roundTripS;
    private double awaitedUntilS = double.NegativeInfinity;
    private RowsWanted? awaited;
    private bool wasAnswered = true;
    private bool? wasWhole;

    /// <summary>When the last packet came.</summary>
    public double HeardS { get; private set; } = double.NegativeInfinity;

    /// <summary>Whether the ground holds all that the instrument held at the last look.</summary>
    public bool IsWhole => run is not null && Array.TrueForAll(copies, copy => copy.IsWhole);

    /// <summary>How long a silence means that the rest of an answer is lost.</summary>
    public double PatienceS => LeastPatienceS + (2 * roundTripS);

    /// <summary>From 0 to 1, by its keys.</summary>
    public double ShareOf(TableId table) =>
        copies[(int)table] is { IsWhole: false } copy ? Math.Max(0, copy.Through) / Math.Max(1, copy.End) : 1;

    public void Take(RowPart part, double nowS)
    {
        if (part.Table is null)
            TakeExtent(part, nowS);
        else if (part.BeganUnixS == beganUnixS)
            copies[(int)part.Table].Add(part, row => run!.Fits(part.Table.Value, row));
        (HeardS, wasAnswered) = (nowS, true);
        bool endsAnswer = part.IsLast && part.Table == awaited?.Table && part.After >= awaited?.After;
        awaitedUntilS = endsAnswer ? nowS : Math.Max(awaitedUntilS, nowS + PatienceS);
    }

    /// <summary>Once an answer has ended or dried up, stores what it brought and asks for more.</summary>
    public void Tend(double nowS)
    {
        if (nowS < awaitedUntilS)
            return;
        Store();
        int lacking = Array.FindIndex(copies, copy => !copy.IsWhole);

        // A look that was answered is followed up, however long the round trip is.
        bool hasJustLooked = awaited is { Table: null } && wasAnswered;
        if (lacking >= 0 && (hasJustLooked || (nowS < lookDueS && nowS - HeardS < LookEveryS)))
            AskFor((TableId)lacking, nowS);
        else if (nowS >= lookDueS)
            Look(nowS);
    }

    public void Store()
    {
        foreach ((int table, TableCopy copy) in copies.Index())
        {
            if (copy.TakeReady() is [_, ..] rows)
                run!.Add((TableId)table, rows);
        }

        NoteWhole();
    }

    public void Dispose()
    {
        run?.Dispose();
        (run, copies, wasWhole) = (null, [], null);
    }

    private void TakeExtent(RowPart part, double nowS)
    {
        double[] ends = RowCoding.Decode(part.Bytes) is [var row] ? [.. row.Cells.Select((_, i) => row[i])] : [];
        bool answersALook = part.After >= firstLookS && part.After <= nowS;
        if (!answersALook || ends.Length < Tables.Length || ends.Any(end => !(end < double.PositiveInfinity)))
            return;
        roundTripS = nowS - part.After;
        if (part.BeganUnixS != beganUnixS)
        {
            Store();
            Dispose();
            run = open(part, ends);
            beganUnixS = part.BeganUnixS;
            copies = [.. run.LastKeys.Select(key => new TableCopy(key))];
        }

        bool hasGrown = Tables.Any(table => ends[(int)table] > copies[(int)table].End);
        foreach (TableId table in Tables)
            copies[(int)table].End = Math.Max(copies[(int)table].End, ends[(int)table]);

        // The last grid is the one row that the instrument may replace.
        if (hasGrown && double.IsFinite(copies[(int)TableId.Grids].Through))
            copies[(int)TableId.Grids].StepBack();
        NoteWhole();
    }

    private void NoteWhole()
    {
        if (wasWhole != IsWhole)
            run?.NoteWhole((wasWhole = IsWhole).Value);
    }

    /// <summary>The answer repeats the time of asking, which gives the round trip.</summary>
    private void Look(double nowS)
    {
        firstLookS = double.MinNumber(firstLookS, nowS);
        lookDueS = nowS + LookEveryS;
        Ask(new RowsWanted(null, nowS, 0, 1, packetsPerS), nowS);
    }

    private void AskFor(TableId table, double nowS)
    {
        TableCopy copy = copies[(int)table];
        int packets = Math.Min((int)(packetsPerS * (AnswerS + roundTripS)), TableCopy.MostWaiting / 4);
        foreach ((double after, double through) in copy.Gaps().Take(MostGaps).ToList())
            Ask(new RowsWanted(table, after, through, packets, packetsPerS), nowS);
    }

    private void Ask(RowsWanted wanted, double nowS)
    {
        (awaited, awaitedUntilS, wasAnswered) = (wanted, nowS + PatienceS, false);
        send(wanted);
    }
}
