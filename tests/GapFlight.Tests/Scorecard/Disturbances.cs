namespace GapFlight.Tests.Scorecard;

/// <summary>What is added to one axis at a second. It is asked for each second in turn.</summary>
/// <param name="landed">Whether the stage has just come to rest.</param>
internal delegate double Disturbance(double timeS, bool landed);

/// <summary>Each makes a fresh disturbance from a source of chance. Sizes are in units of one sample's noise.</summary>
internal static class Disturbances
{
    public static Func<Random, Disturbance> Sum(params Func<Random, Disturbance>[] parts) =>
        random =>
        {
            Disturbance[] made = Array.ConvertAll(parts, part => part(random));
            return (timeS, landed) => made.Sum(part => part(timeS, landed));
        };

    public static Func<Random, Disturbance> Reseating(double rms) => Landings(random => rms * random.Gaussian());

    /// <summary>Student's t with three degrees of freedom.</summary>
    public static Func<Random, Disturbance> LongTailedReseating(double rms) =>
        Landings(random =>
            rms * random.Gaussian() / Math.Sqrt(Enumerable.Range(0, 3).Sum(_ => Math.Pow(random.Gaussian(), 2)))
        );

    public static Func<Random, Disturbance> Walk(double step) =>
        random =>
        {
            double walked = 0;
            return (_, _) => walked += step * random.Gaussian();
        };

    public static Func<Random, Disturbance> White(double rms) => random => (_, _) => rms * random.Gaussian();

    public static Func<Random, Disturbance> Sinusoid(double size, double cycleS) =>
        Cycle(cycleS, phase => size * double.SinPi(2 * phase));

    public static Func<Random, Disturbance> Sawtooth(double size, double cycleS) =>
        Cycle(cycleS, phase => size * phase);

    public static Func<Random, Disturbance> Microseism(double rms)
    {
        const int Waves = 20;
        double size = rms * Math.Sqrt(2.0 / Waves);
        return random =>
            Sum([.. Enumerable.Range(0, Waves).Select(_ => Sinusoid(size, random.Between(3.3, 10)))])(random);
    }

    /// <summary>Two levels, and a jump from one to the other at random.</summary>
    public static Func<Random, Disturbance> Popcorn(double size, double everyS) =>
        random =>
        {
            double level = 0;
            return (_, _) => level = random.NextDouble() < 1 / everyS ? size - level : level;
        };

    /// <summary>One step in forty periods, at any moment of its period.</summary>
    public static Func<Random, Disturbance> LoneSteps(double size) => Rare(24_000, _ => _ => size);

    public static Func<Random, Disturbance> Footsteps(double size) =>
        Rare(3000, random => sinceS => sinceS < 8 ? size * Math.Exp(-sinceS / 3) * random.Gaussian() : 0);

    public static Func<Random, Disturbance> Spikes(double size) =>
        random => (_, _) => random.NextDouble() < 1e-3 ? size * random.Gaussian() : 0;

    /// <summary>One landing in forty is off by this much.</summary>
    public static Func<Random, Disturbance> OddDwells(double size) =>
        _ =>
        {
            int landings = 0;
            return (_, landed) => (landings += landed ? 1 : 0) % 40 == 29 ? size : 0;
        };

    public static Func<Random, Disturbance> Creep(double size, double fallS) =>
        _ =>
        {
            double landedS = double.NegativeInfinity;
            return (timeS, landed) => size * Math.Exp(((landedS = landed ? timeS : landedS) - timeS) / fallS);
        };

    /// <summary>Only in every second stretch of 18,000 s.</summary>
    public static Func<Random, Disturbance> OnAndOff(Func<Random, Disturbance> whileOn) =>
        random =>
        {
            Disturbance made = whileOn(random);
            return (timeS, landed) => made(timeS, landed) * ((int)(timeS / 18_000) % 2);
        };

    /// <summary>A slope that changes every 30 s, by amounts with long tails, as an orbit's drag does.</summary>
    public static Func<Random, Disturbance> Gusts(double size) =>
        random =>
        {
            double level = 0;
            double slope = 0;
            return (timeS, _) =>
            {
                if ((int)timeS % 30 == 0)
                    slope = (0.8 * slope) + (size * random.Gaussian() * Math.Exp(random.Gaussian()));
                return level += slope;
            };
        };

    private static Func<Random, Disturbance> Landings(Func<Random, double> draw) =>
        random =>
        {
            double offset = draw(random);
            return (_, landed) => offset = landed ? draw(random) : offset;
        };

    private static Func<Random, Disturbance> Cycle(double cycleS, Func<double, double> ofPhase) =>
        random =>
        {
            double first = random.NextDouble();
            return (timeS, _) => ofPhase((first + (timeS / cycleS)) % 1);
        };

    /// <summary>The sum of some events, each a function of the time since it began.</summary>
    private static Func<Random, Disturbance> Rare(double everyS, Func<Random, Func<double, double>> make) =>
        random =>
        {
            Func<double, double> effect = make(random);
            List<double> startsS = [];
            return (timeS, _) =>
            {
                if (timeS > startsS.Count * everyS)
                    startsS.Add(((startsS.Count + 0.5) * everyS) + random.Between(0, 600));
                return startsS.Sum(startS => timeS > startS ? effect(timeS - startS) : 0);
            };
        };
}
