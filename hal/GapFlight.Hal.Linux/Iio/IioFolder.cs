using System.Globalization;
using System.Text.RegularExpressions;
using GapFlight.Hal.Linux.Kernel;

namespace GapFlight.Hal.Linux.Iio;

/// <summary>The sysfs folder of a device or a trigger. Whatever the kernel refuses is explained.</summary>
/// <param name="id">Such as iio:device0 or trigger0. The number can change at any boot.</param>
internal sealed partial class IioFolder(IIioFiles files, string id)
{
    public const string PermissionAdvice =
        "Install firmware-config/99-gapflight.rules, add this user to the gapflight group, and reboot";

    public string Id => id;

    public string Name => Read("name") ?? id;

    /// <param name="prefix">iio:device or trigger.</param>
    public static IioFolder[] All(IIioFiles files, string prefix) =>
        [
            .. files
                .List("")
                .Where(entry => entry.StartsWith(prefix, StringComparison.Ordinal))
                .Order(StringComparer.Ordinal)
                .Select(entry => new IioFolder(files, entry)),
        ];

    public IReadOnlyList<string> List(string folder) => files.List($"{id}/{folder}");

    public bool Has(string path) => List(Path.GetDirectoryName(path)!).Contains(Path.GetFileName(path));

    /// <summary>
    /// The attribute that holds for a channel: its own, or else the one shared by its kind, by all inputs, or by all.
    /// </summary>
    public string? AttributeOf(string channel, string attribute, string folder = "")
    {
        string[] prefixes =
        [
            $"in_{channel}_",
            $"in_{Digits().Replace(channel, "")}_",
            $"in_{string.Concat(channel.TakeWhile(char.IsAsciiLetter))}_",
            "in_",
            "",
        ];
        return prefixes.Select(prefix => Path.Join(folder, prefix + attribute)).FirstOrDefault(Has);
    }

    /// <summary>Null if there is no such attribute.</summary>
    public string? Read(string path)
    {
        try
        {
            // Linux 6.1 ends the name of the clock with a NUL, after the line's end.
            return files.Read($"{id}/{path}")?.TrimEnd('\0').Trim();
        }
        catch (IOException fault)
        {
            string advice = KernelFile.IsDenial(fault) ? PermissionAdvice : "Check the sensor's wiring, and see dmesg";
            throw new DeviceException($"{id}/{path} cannot be read ({fault.Message}). {advice}");
        }
    }

    public double Number(string path)
    {
        string? text = Read(path);
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            if (double.IsFinite(number))
                return number;
        }

        throw new DeviceException($"{id}/{path} holds \"{text}\", which is not a number. Check its kernel driver");
    }

    /// <summary>A value that is there already is left alone, since the kernel lets some be read but not set.</summary>
    public void Set(string path, string value, string advice)
    {
        if (Read(path) != value)
            Write(path, value, advice);
        if (Read(path) is var found && found != value)
            throw new DeviceException($"{id}/{path} was set to {value} but reads \"{found}\". {advice}");
    }

    public void Write(string path, string value, string advice)
    {
        try
        {
            files.Write($"{id}/{path}", value + "\n");
        }
        catch (IOException fault)
        {
            throw new DeviceException(
                $"{id}/{path} cannot be set to {value} ({fault.Message}). "
                    + (fault.HResult == KernelFile.AccessDenied ? PermissionAdvice : advice)
            );
        }
    }

    /// <summary>A sentence that lists the values of an attribute, if the kernel does.</summary>
    public string Offers(string path) => Read($"{path}_available") is { } list ? $". The kernel offers {list}" : "";

    /// <summary>
    /// The listed value that is nearest by ratio, as the kernel spells it. Null if it gives no list, or a range, which
    /// it puts in brackets.
    /// </summary>
    public string? NearestOffered(string path, double wanted)
    {
        static double ValueOf(string word) =>
            double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : 0;
        string list = Read($"{path}_available") ?? "";
        string[] words = list.StartsWith('[') ? [] : list.Split(' ');
        return words.Where(word => ValueOf(word) > 0).MinBy(word => Math.Abs(Math.Log(ValueOf(word) / wanted)));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
