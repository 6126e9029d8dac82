using System.Text;

namespace GapFlight.Tests.Support;

/// <summary>A standard error that can be broken, as by a full disk.</summary>
internal sealed class TestLog : TextWriter
{
    public bool IsBroken { get; set; }

    public List<string> Lines { get; } = [];

    public override Encoding Encoding => Encoding.UTF8;

    public override void WriteLine(string? value) =>
        Lines.Add(IsBroken ? throw new IOException("No space left on device") : value!);
}
