namespace GapFlight.Hal.Linux.LaunchLock;

/// <summary>For a bench without a lock. Friction holds the stage, and being locked only forbids stepping.</summary>
internal sealed class NoLock : ILaunchLock
{
    private LockState state = LockState.Released;

    public string? Problem => null;

    public LockState Poll() => state;

    public void Engage() => state = LockState.Engaged;

    public void Release() => state = LockState.Released;

    public void Reset() => Release();
}
