using GapFlight.Flight.Events;
using GapFlight.Science;

namespace GapFlight.Flight.Faults;

/// <summary>How safe mode will end. Packets carry these numbers.</summary>
internal enum SafeExit
{
    /// <summary>The instrument is not in safe mode.</summary>
    None = 0,

    /// <summary>It waits for a person.</summary>
    Command = 1,

    /// <summary>It retries at a stated time.</summary>
    Timer = 2,

    /// <summary>It retries once the fault has cleared, and not before the stated time.</summary>
    FaultClearing = 3,
}

/// <summary>Why the instrument is in safe mode, and what will end it.</summary>
/// <param name="Fault">Null if a command led to safe mode.</param>
internal readonly record struct SafeStatus(SafeExit Exit, EventId? Fault, double SinceS, double RetryS)
{
    private const int NoCause = 0;
    private const int CommandCause = 1;

    public static SafeStatus NotSafe { get; } = new(SafeExit.None, null, double.NaN, double.NaN);

    public static IReadOnlyDictionary<int, string> CauseLabels { get; } =
        new SortedList<int, string>(FaultTable.Rules.ToDictionary(rule => (int)rule.Id, rule => Names.Of(rule.Id)))
        {
            [NoCause] = "none",
            [CommandCause] = "command",
        };

    /// <summary>One of <see cref="CauseLabels"/>.</summary>
    public int Cause => Exit == SafeExit.None ? NoCause : (int?)Fault ?? CommandCause;

    /// <summary>The cause and the way out, for a person. Null outside safe mode.</summary>
    public string? Text => Exit == SafeExit.None ? null : $"{CauseText(Fault)}. {ExitText}";

    public string ExitText
    {
        get
        {
            string advice = Fault is { } id ? $". {FaultTable.Rule(id).Advice}" : "";
            return Exit switch
            {
                SafeExit.Timer => $"It tries again at {RetryS:F0} s",
                SafeExit.FaultClearing => $"It tries again once the fault has cleared{advice}",
                _ => $"It waits for a recover command{advice}",
            };
        }
    }

    public static string CauseText(EventId? fault)
    {
        if (fault is not { } id)
            return "a safe command was given";
        string condition = FaultTable.Rule(id).Condition;
        return $"{char.ToLowerInvariant(condition[0])}{condition[1..]} ({Names.Of(id)})";
    }
}
