using GapFlight.Science;

namespace GapFlight.Hil.Commissioning;

/// <summary>The person at the rig, who answers in advance or at a terminal. Each answer is a setting.</summary>
/// <param name="given">The answers in advance, by <see cref="Setting"/>. A mere assent is "yes".</param>
/// <param name="readLine">Null with no terminal.</param>
internal sealed class Owner(Dictionary<string, string> given, Action<string> tell, Func<string?>? readLine)
{
    public const string Yes = "yes";

    public bool IsPresent => readLine is not null;

    public string? this[string setting] => given.GetValueOrDefault(setting);

    public void Tell(string text) => tell(text);

    /// <summary>Drops an answer that was given before there was anything to see.</summary>
    public bool Disregard(string setting) => given.Remove(setting);

    /// <param name="form">What may be answered, such as "DEGREES or here".</param>
    public string Ask(string setting, string question, string form)
    {
        if (given.Remove(setting, out string? answer))
            return answer;
        if (readLine is not null)
        {
            Tell($"\n{question}\nType {form}:");
            answer = readLine();
        }

        string usage = form == Yes ? setting : $"{setting} {form}";
        return answer?.Trim().ToLowerInvariant()
            ?? throw new UnansweredException($"{question} Answer with {usage}.");
    }

    /// <summary>The answer holds for the rest of this call.</summary>
    public void Confirm(string setting, string question, string otherwise)
    {
        if (Ask(setting, $"{question} {otherwise}", Yes) is not (Yes or "y"))
            throw new InputException(otherwise);
        given[setting] = Yes;
    }
}

/// <summary>A question was not answered in advance, and nobody is there to answer it.</summary>
internal sealed class UnansweredException(string message) : Exception(message);
