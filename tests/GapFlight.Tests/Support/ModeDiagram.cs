using GapFlight.Flight.Modes;
using Moq;
using Stateless.Reflection;

namespace GapFlight.Tests.Support;

/// <summary>Draws the mode machine, with its guards and actions, from what Stateless knows of it.</summary>
internal static class ModeDiagram
{
    public static string ToMermaid()
    {
        IEnumerable<StateInfo> states = new ModeMachine(Mock.Of<IModeWork>()).Info.States;
        IEnumerable<string> lines = states.OrderBy(state => (Mode)state.UnderlyingState).SelectMany(LinesOf);
        return "stateDiagram-v2\n  [*] --> Boot\n" + string.Concat(lines.Select(line => $"  {line}\n"));
    }

    private static IEnumerable<string> LinesOf(StateInfo state)
    {
        if (state.Substates.Any())
            yield return $"state {state} {{\n{string.Concat(state.Substates.Select(part => $"    {part}\n"))}  }}";
        string[] actions =
        [
            .. state.EntryActions.Where(action => action.FromTrigger is null).Select(a => $"entry / {Name(a.Method)}"),
            .. state.ExitActions.Select(action => $"exit / {Name(action)}"),
        ];
        if (actions.Length > 0)
            yield return $"{state}: {string.Join("<br>", [state.ToString(), .. actions])}";
        foreach (FixedTransitionInfo way in state.FixedTransitions.Where(way => !way.IsInternalTransition))
            yield return $"{state} --> {way.DestinationState}: {LabelOf(way)}";
    }

    private static string LabelOf(FixedTransitionInfo way)
    {
        string guards = string.Concat(way.GuardConditionsMethodDescriptions.Select(guard => $" [{guard.Description}]"));
        string[] actions =
        [
            .. way.DestinationState.EntryActions
                .Where(action => action.FromTrigger == way.Trigger.ToString())
                .Select(action => Name(action.Method)),
        ];
        return $"{way.Trigger}{guards}" + (actions.Length == 0 ? "" : $" / {string.Join(", ", actions)}");
    }

    private static string Name(InvocationInfo action) => action.MethodName.Split('.')[^1];
}
