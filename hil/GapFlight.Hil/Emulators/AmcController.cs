using System.Text;
using System.Text.Json;
using GapFlight.Hal.Linux.Buses;
using GapFlight.Hal.Sim;
using static System.FormattableString;

namespace GapFlight.Hil.Emulators;

/// <summary>
/// An AMC300 as seen from its JSON-RPC port, after its interface manual 1.4.0, with a rotator on one axis. A call
/// whose form or parameters differ from the manual's is refused. The manual lists no error numbers: these are made up.
/// It has firmware 1.5.1, as the maker's library shows it, or else 1.4.0. Each refuses the other's form of a call.
/// </summary>
internal sealed class AmcController
{
    private const string Prefix = "com.attocube.";
    private const string Done = "0";
    private const string NoPositioner = "101";
    private const string NeedsPro = "102";
    private const string SensorFault = "103";

    // Guesses.
    private const double ReplyS = 1e-3;
    private const double StartUpS = 10;

    private readonly EmulatedWorld world;
    private readonly SensedStage stage;
    private readonly int stageAxis;
    private readonly StringBuilder heard = new();

    // Only the latest connection is served.
    private int connections;
    private double startsUntilS = double.NegativeInfinity;

    /// <param name="stageAxis">From 0.</param>
    public AmcController(EmulatedWorld world, int stageAxis, double fullAmplitudeV)
    {
        this.world = world;
        this.stageAxis = stageAxis;
        stage = new SensedStage(world);
        Wire = new ReplyWire(world, world.Random("amc"), byteS: 0);
        Axis = new AmcAxis(world, stage, fullAmplitudeV);
    }

    public AmcAxis Axis { get; }

    public ReplyWire Wire { get; }

    /// <summary>How many moves it has been told to make.</summary>
    public int Moves { get; private set; }

    private bool HasPro => !world.Has(ChipFault.AmcWithoutPro);

    private bool IsOld => world.Has(ChipFault.AmcOldFirmware);

    private string Health => world.Has(ChipFault.AmcShortCircuit) ? "83" : "0";

    private string Features => HasPro ? "Closed loop Operation, Pro" : "Closed loop Operation";

    public ISerialLine Connect()
    {
        using Lock.Scope turn = world.Enter();
        WatchPower();
        if (world.NowS < startsUntilS)
            throw new IOException("the controller refuses the connection");
        Wire.Clear();
        heard.Clear();
        connections++;
        return new Connection(this, connections);
    }

    private static string Json(bool value) => value ? "true" : "false";

    private static string Describe(double error) => Invariant($"0, \"emulated error {error}\"");

    private static object? ValueOf(JsonElement parameter) =>
        parameter.ValueKind switch
        {
            JsonValueKind.Number => parameter.GetDouble(),
            JsonValueKind.True or JsonValueKind.False => parameter.GetBoolean(),
            _ => null,
        };

    private static string Accept(Action action)
    {
        action();
        return Done;
    }

    private void Receive(int connection, ReadOnlySpan<byte> bytes)
    {
        using Lock.Scope turn = world.Enter();
        RequireOpen(connection);
        if (world.Has(ChipFault.PortSilent) || world.Has(RigFault.DriveSilent))
            return;

        // No call has an object inside it, so the first closing brace ends one.
        foreach (byte next in bytes)
        {
            heard.Append((char)next);
            if (next != '}')
                continue;
            Wire.Send($"{{\"jsonrpc\": \"2.0\", {Answer(heard.ToString())}}}", ReplyS, hasChecksum: true);
            heard.Clear();
        }
    }

    /// <summary>The form of a call and of its answer are those of p. 6. The error codes are JSON-RPC's own.</summary>
    private string Answer(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            JsonElement call = document.RootElement;
            string method = call.GetProperty("method").GetString()!;
            bool namesProduct = call.TryGetProperty("pid", out JsonElement product) && product.ValueEquals("amc");
            bool isWellFormed =
                call.GetProperty("jsonrpc").ValueEquals("2.0")
                && call.GetProperty("api").GetInt32() == 2
                && namesProduct != IsOld;
            bool hasList = call.TryGetProperty("params", out JsonElement list);
            object?[] parameters = hasList ? [.. list.EnumerateArray().Select(ValueOf)] : [];
            bool isOurs = isWellFormed && method.StartsWith(Prefix, StringComparison.Ordinal);
            string? result = isOurs ? Execute(method[Prefix.Length..], parameters) : null;
            string outcome = result is null ? "\"error\": {\"code\": -32601}" : $"\"result\": [{result}]";
            return $"{outcome}, \"id\": {call.GetProperty("id").GetRawText()}";
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return "\"error\": {\"code\": -32600}, \"id\": null";
        }
    }

    private string? Execute(string method, object?[] parameters) =>
        (method, parameters) switch
        {
            ("amc.description.getDeviceType", []) => "0, \"AMC300\"", // p. 81
            ("amc.description.getFeaturesActivated", []) => $"0, \"{Features}\"", // p. 82
            ("system.errorNumberToString", [0.0 or 1.0, double number]) => Describe(number), // p. 174
            ("amc.control.MultiAxisPositioning", [false, false, false, double, double, double]) => AllAxes(), // p. 29
            (_, [double axis, .. var rest]) when axis == stageAxis => ExecuteOnAxis(method, rest),
            ("amc.status.getOlStatus", [0.0 or 1.0 or 2.0]) => "0, 2", // p. 162
            (_, [0.0 or 1.0 or 2.0, ..]) => NoPositioner,
            _ => null,
        };

    private string? ExecuteOnAxis(string method, object?[] values) =>
        (method, values) switch
        {
            ("amc.status.getOlStatus", []) => "0, 0", // p. 162
            ("amc.status.getStatusMoving", []) => $"0, {Axis.Status}", // p. 167
            ("amc.status.getFullCombinedStatus", []) => $"0, \"{Axis.State}\"",
            ("amc.control.getOutputHealthStatus", []) when !IsOld => $"0, {Health}",
            ("amc.control.getActorType", []) => "0, 1", // p. 36
            ("amc.control.getSensorEnabled", []) => "0, true", // p. 56
            ("amc.control.getControlAmplitude", []) => Invariant($"0, {Axis.AmplitudeMv}"), // p. 38
            ("amc.control.getControlFrequency", []) => Invariant($"0, {Axis.FrequencyMhz}"), // p. 41
            ("amc.control.getControlOutput", []) => $"0, {Json(Axis.OutputIsOn)}", // p. 43
            ("amc.move.getPosition", []) => Invariant($"0, {Axis.Position}"), // p. 97
            ("amc.control.setControlAmplitude", [double mv and >= 0]) => Accept(() => Axis.AmplitudeMv = mv), // p. 63
            ("amc.control.setControlAutoReset", [false]) => Done, // p. 64
            ("amc.control.setControlFrequency", [double mhz and > 0]) => Accept(() => Axis.FrequencyMhz = mhz), // p. 66
            ("amc.control.setControlMove", [false]) => Accept(() => Axis.SetLoop(false)), // p. 67
            ("amc.control.setControlMove", [true]) => Move(() => Axis.SetLoop(true)),
            ("amc.control.setControlOutput", [bool on]) => Accept(() => Axis.SetOutput(on)), // p. 68
            ("amc.control.setControlReferenceAutoUpdate", [false]) => Done, // p. 69
            ("amc.move.setControlContinuousFwd", [false]) => Accept(Axis.Stop), // p. 103
            ("amc.move.setControlContinuousFwd", [true]) => Move(() => Axis.Step(int.MaxValue)),
            ("amc.move.setControlTargetPosition", [double target]) => Accept(() => Axis.Target = target), // p. 105
            ("amc.move.setNSteps", [bool, > 1.0]) when !HasPro => NeedsPro, // p. 109
            ("amc.move.setNSteps", [bool backward, double steps and >= 1]) => Move(() =>
                Axis.Step((int)(backward ? -steps : steps))
            ),
            _ => null,
        };

    private string Move(Action action)
    {
        Moves++;
        return Accept(action);
    }

    private string AllAxes()
    {
        string OnAxis(string value, string elsewhere) =>
            string.Join(", ", Enumerable.Range(0, 3).Select(axis => axis == stageAxis ? value : elsewhere));
        string references = OnAxis(Json(Axis.HasReference), "false");
        string marks = OnAxis(Invariant($"{Axis.ReferencePosition}"), "0");
        string error = world.Has(RigFault.EncoderError) ? SensorFault : Done;
        return $"{error}, {references}, {marks}, {OnAxis(Invariant($"{Axis.Position}"), "0")}";
    }

    private int Transmit(int connection, Span<byte> bytes)
    {
        using Lock.Scope turn = world.Enter();
        RequireOpen(connection);
        Axis.Advance();
        return Wire.Take(bytes);
    }

    private void RequireOpen(int connection)
    {
        WatchPower();
        if (connection != connections)
            throw new IOException("the connection was lost");
    }

    private void WatchPower()
    {
        if (!stage.TakeRestart())
            return;
        Axis.SwitchOn();
        connections++;
        startsUntilS = world.NowS + StartUpS;
    }

    private sealed class Connection(AmcController controller, int number) : ISerialLine
    {
        private bool closed;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            controller.Receive(number, bytes);
        }

        public int ReadAvailable(Span<byte> bytes) => closed ? 0 : controller.Transmit(number, bytes);

        public void Dispose() => closed = true;
    }
}
