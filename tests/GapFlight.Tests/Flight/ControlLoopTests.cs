using System.Runtime;
using GapFlight.Flight.Commands;
using GapFlight.Flight.Modes;

namespace GapFlight.Tests.Flight;

public class ControlLoopTests
{
    [Fact]
    public void TheWatchdogIsFedOnlyWhileTheLoopIsHealthy()
    {
        using TestFlight flight = new TestFlight("").RunTo(10);
        int FeedsIn(double seconds) => -flight.Feeds + flight.RunTo(flight.NowS + seconds).Feeds;
        Assert.InRange(FeedsIn(10), 19, 21);
        flight.LatenessS = 0.06;
        FeedsIn(6);
        Assert.Equal(0, FeedsIn(10));
        flight.LatenessS = 0;
        flight.Send("safe");
        Assert.InRange(FeedsIn(10), 19, 21);
    }

    [Fact]
    public void OnlyTimeLostAfterTheFirstTickCountsAsMissedTicks()
    {
        using var flight = new TestFlight("");
        flight.Clock.Sleep(1);
        flight.Step();
        Assert.Equal((0, 0), (flight.Instrument.Timing.Overruns, flight.Instrument.Timing.WorstLatencyNs));

        // At 20 Hz, the tick that was due after 0.05 s comes 19 ticks late.
        flight.Clock.Sleep(1.01);
        flight.Step();
        Assert.Equal(19, flight.Instrument.Timing.Overruns);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Rigs.Emulated)]
    [InlineData("emulated-iio")]
    [InlineData(Rigs.Emulated + " devices.accelerometer=adxl355 devices.drive=step_dir devices.thermometer=adxl355")]
    [InlineData("emulated-elliptec")]
    [InlineData("emulated-amc")]
    [Trait("Speed", "Slow")]
    public void ASteadyTickAllocatesNothing(string profile)
    {
        // Batch means no background collection, which would make the count of allocated bytes jump.
        Assert.Equal(GCLatencyMode.Batch, GCSettings.LatencyMode);
        using TestFlight flight = new TestFlight(profile).RunTo(700);
        flight.Send(new Command(CommandId.Schedule) { Entry = new(1, flight.UnixS + 1e6, new(CommandId.Stop)) });
        long allocated = 0;
        int ticks = 0;
        HashSet<Mode> seen = [];
        for (int tick = 0; tick < 12_000; tick++)
        {
            // A collection drops weak caches, and a tick must not need to refill one.
            if (tick % 3000 == 0)
                GC.Collect();
            flight.Clock.Sleep(0.05);
            Mode mode = flight.Instrument.Executive.Mode;
            long before = GC.GetAllocatedBytesForCurrentThread();
            flight.Instrument.Tick(flight.NowS);
            if (flight.Instrument.Executive.Mode == mode)
            {
                allocated = allocated + GC.GetAllocatedBytesForCurrentThread() - before;
                ticks = ticks + 1;
            }

            seen.Add(mode);
        }

        Assert.Equal([Mode.Dwell, Mode.Rotating, Mode.Settling], seen.Order());
        Assert.Equal((0, true), (allocated, ticks > 11_980));
    }
}
