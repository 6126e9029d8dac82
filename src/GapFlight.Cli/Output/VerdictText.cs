using GapFlight.Web.Verdicts;

namespace GapFlight.Cli.Output;

/// <summary>A verdict on the terminal.</summary>
internal static class VerdictText
{
    // This many uses of time are listed, and the rest is summed up.
    private const int MostLines = 7;
    private const int NameColumns = 42;

    /// <summary>The headline, and where the time went unless all of it was measured.</summary>
    public static void WriteAccount(this Verdict verdict, TextWriter writer)
    {
        TimeAccount account = verdict.Account;
        writer.WriteWrapped($"{verdict.Grade}: {verdict.Headline}");
        if (account.SecondsOf(Activity.Measured) == account.WholeS)
            return;
        void Line(string name, double seconds)
        {
            string shown = name.Length <= NameColumns ? name : $"{name[..(NameColumns - 1)]}…";
            writer.WriteLine($"  {shown,-NameColumns}  {account.Share(seconds),7}  {RunClock.Length(seconds)}");
        }

        int listed = account.Spending.Count <= MostLines ? MostLines : MostLines - 1;
        foreach (Spent spent in account.Spending.Take(listed))
            Line(spent.State.Name, spent.Seconds);
        Spent[] rest = [.. account.Spending.Skip(listed)];
        if (rest.Length > 0)
            Line($"{rest.Length} other causes", rest.Sum(spent => spent.Seconds));
    }

    public static void Write(this Verdict verdict, TextWriter writer)
    {
        verdict.WriteAccount(writer);
        writer.WriteWrapped(verdict.Dates);
        writer.WriteWrapped(verdict.Ending);
        verdict.WriteWarnings(writer);
    }

    public static void WriteWarnings(this Verdict verdict, TextWriter writer)
    {
        foreach (string warning in verdict.Warnings())
            writer.WriteWrapped(warning);
    }
}
