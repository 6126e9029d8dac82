using System.Text;
using GapFlight.Cli.Output;

namespace GapFlight.Cli;

/// <summary>
/// Wraps whole lines for a screen. Anything written in parts, such as a prompt or a progress bar, passes as it is.
/// </summary>
internal sealed class WrappingWriter(TextWriter screen) : TextWriter
{
    public override Encoding Encoding => screen.Encoding;

    public override void Write(char value) => screen.Write(value);

    public override void Write(string? value) => screen.Write(value);

    public override void WriteLine(string? value) => screen.WriteWrapped(value ?? "");

    public override void Flush() => screen.Flush();
}
