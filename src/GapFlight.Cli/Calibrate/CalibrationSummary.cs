using System.Text.Json.Nodes;
using GapFlight.Analysis.Calibration;
using GapFlight.Cli.Output;
using GapFlight.Flight.Settings;
using GapFlight.Science;
using GapFlight.Science.Calibration;
using GapFlight.Science.Text;
using GapFlight.Web.Pages;

namespace GapFlight.Cli.Calibrate;

/// <summary>The result of calibrate, as a whole [calibration] section and as JSON.</summary>
/// <param name="earlier">The calibration that the section replaces. Null if there is none to carry over.</param>
internal sealed class CalibrationSummary(TumbleStudy study, string input, CalibrationSettings? earlier) : ISummary
{
    // A sensor's own filter and its flicker explain a few times the white noise, but not this many.
    private const double PoorMisfit = 10;

    // Few sensors read this much too low on both axes. An axis of rotation that leans by 18° does.
    private const double SuspectScaleError = -0.05;

    private const string WhatSetsTheSwing = "--gravity, the units, and which columns are y and z";

    /// <summary>Whether the encoder's driver corrects an eccentricity, which the section now includes.</summary>
    public bool ReplacesBissEccentricity { get; init; }

    private bool HasFit => study.Obstacle is null;

    private string? ObstacleText =>
        study.Obstacle switch
        {
            { Kind: ObstacleKind.SwingTooSmall, Cause: var cause } =>
                $"{cause}. The axis of rotation must be horizontal. If it is, check {WhatSetsTheSwing}",
            { Kind: ObstacleKind.SwingTooLarge, Cause: var cause } => $"{cause}. Check {WhatSetsTheSwing}",
            { Kind: ObstacleKind.Reversed, Cause: var cause } =>
                $"{cause}. For a table, try --reverse. For a rig, change `reversed` for both its encoder and its drive",
            var other => other?.Cause,
        };

    public IEnumerable<string> Warnings()
    {
        if (!HasFit)
        {
            yield return $"{input} cannot determine any term: {ObstacleText}.";
            yield break;
        }

        if (study.Undetermined.Any())
        {
            string cure = study.Axes.Length == 1 ? "both axes" : "more angles, a wider span or longer dwells";
            yield return $"{input} cannot determine {string.Join(", ", study.Undetermined.Select(Names.Of))}. "
                + $"That takes {cure}.";
        }

        if (study.Misfit > PoorMisfit)
        {
            yield return $"The dwells scatter about the fit {study.Misfit:F0} times more than their noise explains. "
                + "The sigmas count that as chance, so look at --plot for a pattern. For ring-down, give --settle.";
        }

        if (study.Axes.All(axis => study[Term.ScaleErrorY + axis]?.Value < SuspectScaleError))
        {
            yield return "The sensor reads far too low. If the axis of rotation is not horizontal, "
                + "--gravity must be g times the cosine of its slope.";
        }

        if (ReplacesBissEccentricity)
            yield return "This section includes the eccentricity of [biss]. Remove biss.eccentricity_* to use it.";
    }

    public void Write(TextWriter writer) => writer.Write(Toml());

    public Page Page() => CalibrationPage.Of(study, input, Toml());

    /// <summary>The whole text is a profile: what is not a key is a comment.</summary>
    public string Toml()
    {
        string extent =
            $"# {study.Samples} samples at {study.Angles} angle(s) over {double.RadiansToDegrees(study.SpanRad):F0}°";
        if (!HasFit)
            return $"{extent}.\n# No term is determined: {ObstacleText}.\n";
        List<string> lines =
        [
            $"{extent}, less {study.Spikes} spike(s). The residuals are {Figures.Of(ResidualMps2(), digits: 2)} rms.",
            $"# The scales take gravity across the axis of rotation to be exactly {study.GravityMps2} m/s².",
            "# These are totals. They replace the profile's whole section.",
            "[calibration]",
            .. Enum.GetValues<Term>().SelectMany(Lines),
            .. Enumerable.Range(0, 2).SelectMany(BiasLines),
            "# encoder_offset_rad is not determined: no tumble can tell it from the mounting.",
            .. OffsetLines(),
        ];
        return string.Concat(lines.Select(line => line + "\n"));
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject();
        foreach (Term term in Enum.GetValues<Term>())
        {
            json[Names.Of(term)] = study[term]?.Value;
            json[$"sigma_{Names.Of(term)}"] = study[term]?.Sigma;
        }

        for (int axis = 0; axis < 2; axis++)
            json[BiasKey(axis)] = HasQuadratic(axis) ? study.BiasMps2(axis) : null;
        json["undetermined"] = new JsonArray([.. study.Undetermined.Select(term => JsonValue.Create(Names.Of(term)))]);
        json["obstacle"] = ObstacleText;
        json["gravity_mps2"] = study.GravityMps2;
        json["samples"] = study.Samples;
        json["spikes"] = study.Spikes;
        json["angles"] = study.Angles;
        json["span_rad"] = study.SpanRad;
        json["residual_rms_mps2"] = Figures.Json(ResidualMps2());
        json["input"] = input;
        json["profile"] = Toml();
        return json;
    }

    private static string BiasKey(int axis) => $"bias_{"yz"[axis]}_mps2";

    private static IEnumerable<string> Kept(string key, double value) =>
        value == 0 ? [] : [$"{key} = {value}  # kept from the profile"];

    private bool HasQuadratic(int axis) => study[Term.QuadraticYPerMps2 + axis] is not null;

    private IEnumerable<string> Lines(Term term)
    {
        string key = Names.Of(term);
        if (study[term] is { } found)
            return [$"{key} = {found.Value:0.########e+0}", $"sigma_{key} = {found.Sigma:0.0#e+0}"];
        return
        [
            $"# {key} is not determined by this record.",
            .. Kept(key, earlier?.ToCorrection()[term] ?? 0),
            .. Kept($"sigma_{key}", earlier?.SigmaOf(term) ?? 0),
        ];
    }

    private IEnumerable<string> BiasLines(int axis) =>
        HasQuadratic(axis)
            ? [$"{BiasKey(axis)} = {study.BiasMps2(axis):0.#####e+0}  # where the quadratic term counts from"]
            : Kept(BiasKey(axis), (axis == 0 ? earlier?.BiasYMps2 : earlier?.BiasZMps2) ?? 0);

    // Even an offset of zero is stated, since a simulated rig's default is another.
    private IEnumerable<string> OffsetLines() =>
        earlier is null
            ? []
            :
            [
                $"encoder_offset_rad = {earlier.EncoderOffsetRad}  # kept from the profile",
                .. Kept("sigma_encoder_offset_rad", earlier.SigmaEncoderOffsetRad),
            ];

    private double ResidualMps2() =>
        Math.Sqrt(
            study
                .Residuals.SelectMany(visit => (double[])[visit.YMps2, visit.ZMps2])
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)
                .Average(residual => residual * residual)
        );
}
