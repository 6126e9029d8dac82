using GapFlight.Flight.Commands;
using GapFlight.Flight.Settings;
using GapFlight.Recordings.Text;
using GapFlight.Science;
using GapFlight.Science.Text;

namespace GapFlight.Host.Flying;

/// <summary>
/// Commands with times: "90s stop" counts from the start of recording, and "+90s stop" from the line before.
/// </summary>
internal sealed class CommandFile
{
    private readonly Queue<(double TimeS, Command Command)> waiting = new();

    /// <summary>Checks every line, with each parameter change applied in turn.</summary>
    public CommandFile(string path, FlightSettings settings, double startS)
    {
        double timeS = 0;
        foreach ((int index, string line) in TextInput.ReadDocument(path).Split('\n').Index())
        {
            string[] words = line.Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words.Length == 0)
                continue;
            InputException Mistake(string text) => new($"{path}, line {index + 1}: {text}.");
            if (!Durations.TryParse(words[0], out double givenS) || givenS < 0)
                throw Mistake($"a line starts with a time such as 90s or +2min, not \"{words[0]}\"");
            bool isDelay = words[0][0] == '+';
            if (!isDelay && givenS < timeS)
            {
                throw Mistake(
                    $"{words[0]} is before the line above, at {timeS} s. For a delay after that line, write +{words[0]}"
                );
            }

            timeS = isDelay ? timeS + givenS : givenS;
            if (CommandCatalog.Parse(words[1..], out Command command) is { } mistake)
                throw Mistake(mistake);

            Reason refusal = command.Id switch
            {
                CommandId.Set => Parameters.TrySet(ref settings, command.Parameter, command.Value),
                CommandId.Move when !settings.Stage.CanReach(command.Value) => Reason.OutOfRange,
                _ => Reason.None,
            };
            if (refusal != Reason.None)
                throw Mistake($"{command.Text} would be refused, because {refusal.Text()}");
            waiting.Enqueue((startS + timeS, command));
        }
    }

    public int Left => waiting.Count;

    /// <summary>One a tick, so that a file can neither fill the queue nor outrun the answers.</summary>
    public void SubmitDue(double nowS, CommandQueue commands)
    {
        bool isDue = waiting.TryPeek(out (double TimeS, Command Command) next) && next.TimeS <= nowS;
        if (isDue && commands.TrySubmit(next.Command))
            waiting.Dequeue();
    }
}
