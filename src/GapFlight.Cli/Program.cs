using GapFlight.Cli;

// Not disposed: App flushes it, where a failure to write can still become a message.
var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
return App.Run(args, new Terminal(output, Console.Error, !Console.IsErrorRedirected, !Console.IsOutputRedirected));

// Otherwise ASP.NET Core makes it public.
internal sealed partial class Program;
