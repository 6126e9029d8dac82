"""Measures whole processes beside their peers, and prints the table of docs/performance.md. Arguments choose parts by name."""
import json
import os
import platform
import re
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

import numpy as np
import pandas as pd

import duckdb_peer
import peers

BUILT = Path(__file__).resolve().parents[2] / "artifacts" / "benchmark"
PUBLISHED, NATIVE = BUILT / "published" / "gapflight", BUILT / "native" / "gapflight"
EARLIER = BUILT / "0.2.0" / "gapflight"
KERNELS = BUILT / "kernels" / "GapFlight.Benchmarks"
PRIORITY, LOOP_S = 80, 20
FAST_LOOP = ("loop.tick_hz=1000", f"realtime.priority={PRIORITY}", "realtime.lock_memory=true", "sim.stage.initial_angle_rad=3")


def row(what, measured, beside=""):
    print(f"| {what} | {measured} | {beside} |", flush=True)


def timed(*command, stdin=None):
    """Wall seconds and peak resident megabytes of a process, by GNU time."""
    with tempfile.NamedTemporaryFile("r") as usage:
        started = time.perf_counter()
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", usage.name, *map(str, command)], stdin=stdin, capture_output=True, check=True)
        return time.perf_counter() - started, int(usage.read()) / 1024


def table(work, rows, rate_hz=1):
    path = work / f"{rows}-{rate_hz}.csv"
    if not path.exists():
        with open(path, "wb") as output:
            subprocess.run([KERNELS, "table", str(rows), str(rate_hz)], stdout=output, check=True)
            # Otherwise the kernel would write it to the disk while the programs are being timed.
            os.fsync(output.fileno())
    return path


def demod(work):
    library = next(KERNELS.parent.rglob(f"linux-{'arm64' if platform.machine() == 'aarch64' else 'x64'}/native/libduckdb.so"))
    for rate_hz in (1, 100):
        six = table(work, 6_000_000, rate_hz)
        commands = {name: [program, "demod", six, "--period", 600, "--out", work / f"{name}.csv"] for name, program in (("published", PUBLISHED), ("native", NATIVE))}
        commands["0.2.0"] = [EARLIER, "demod", six, "--period", 600, "--out", work / "0.2.0.csv"]
        commands["pandas"] = [sys.executable, peers.__file__, six, work / "pandas.csv"]
        commands["DuckDB"] = [sys.executable, "-S", duckdb_peer.__file__, library, six, work / "DuckDB.csv"]
        rounds = [{name: timed(*command) for name, command in commands.items()} for _ in range(5)]
        best = {name: min(result[name] for result in rounds) for name in commands}

        # The fit also solves for drifts, so it differs from the closed form by a small part of a period's sigma.
        means = {name: pd.read_csv(work / f"{name}.csv")[["a_y", "a_z"]].to_numpy() for name in commands}
        for name in commands:
            assert np.allclose(means[name], means["pandas"], rtol=0, atol=2e-12 / np.sqrt(rate_hz)), name
        for name in ("published", "native"):
            beside = (f"{peer} {best[peer][0]:.2f} s, {best[peer][1]:.0f} MB: {best[peer][0] / best[name][0]:.1f}x" for peer in ("pandas", "DuckDB", "0.2.0"))
            row(f"`demod`, six million rows at {rate_hz} Hz ({six.stat().st_size / 1e6:.0f} MB), {name}", f"{best[name][0]:.2f} s, {best[name][1]:.0f} MB", "; ".join(beside))
        six.unlink()


def scale(work):
    sixty = table(work, 60_000_000)
    seconds, megabytes = min(timed(PUBLISHED, "demod", sixty, "--period", 600, "--out", work / "ours.csv") for _ in range(2))
    sixty.unlink()
    row("`demod`, sixty million rows, published", f"{seconds:.1f} s, {megabytes:.0f} MB")


def fit(work):
    subprocess.run([KERNELS, "kernels", work / "kernels"], capture_output=True, check=True)
    report = json.loads(next((work / "kernels").rglob("*brief.json")).read_text())
    ours_us = {item["Method"]: item["Statistics"]["Min"] / 1000 for item in report["Benchmarks"]}
    numpy_us = peers.least_squares_s(table(work, 600)) * 1e6
    row("The fit alone, one period", f"{ours_us['FitAlone']:.1f} µs", f"NumPy {numpy_us:.0f} µs: {numpy_us / ours_us['FitAlone']:.0f}x")
    row("A whole period: glitch search, fit, sigma from the data", f"{ours_us['WithGlitchesAndSigmaFromData']:.0f} µs")
    row("The same with GLS and a noise model", f"{ours_us['WithGlsAndSigmaFromModel']:.0f} µs")


def simulation(work):
    results = {days: timed(PUBLISHED, "run", "--out", work / f"{days}d", "--duration", f"{days}d") for days in (1, 30)}
    for days, (seconds, megabytes) in results.items():
        row(f"{days} simulated day(s), paper profile", f"{seconds:.1f} s, {days * 86400 / seconds:,.0f}x real time, {megabytes:.0f} MB")
    errors = pd.read_csv(work / "30d/periods.csv")[["a_y", "a_z"]] - pd.read_csv(work / "30d/truth.csv")[["a_y", "a_z"]]
    thirds = [np.sqrt((part ** 2).mean()) * 1e12 for part in np.array_split(errors.to_numpy(), 3)]
    row("Error of a period, in each third of the 30 days", ", ".join(f"{rms:.2f}" for rms in thirds) + " pm/s²")
    row("Storage", f"{(work / '30d/run.db').stat().st_size / 30e6:.1f} MB a day")
    row("The default run", f"{timed(PUBLISHED, 'run', '--out', work / 'default')[0]:.1f} s")

    # The files' growth shows the pace from outside.
    process = subprocess.Popen([PUBLISHED, "run", "--out", work / "pace", "--duration", "30d"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    marks = []
    while process.poll() is None:
        time.sleep(0.25)
        if (work / "pace/periods.csv").exists():
            marks.append(((work / "pace/periods.csv").read_text().count("\n"), time.perf_counter()))
    times_s = np.interp([144, 1440, 2880, 4176], *zip(*marks))
    row("Cost of a period, in each third", ", ".join(f"{ms:.1f}" for ms in np.diff(times_s) / [1296, 1440, 1296] * 1000) + " ms")


def reconstruct(work):
    timed(EARLIER, "run", "--out", work / "month", "--duration", "30d")
    programs = {"now": PUBLISHED, "0.2.0": EARLIER}
    def once(name):
        return timed(programs[name], "reconstruct", work / "month", "--out", work / f"{name}.csv", "--plot", work / "series.html")
    rounds = [{name: once(name) for name in programs} for _ in range(2)]
    (seconds, megabytes), (earlier_s, earlier_mb) = (min(result[name] for result in rounds) for name in programs)
    now, earlier = (pd.read_csv(work / f"{name}.csv", usecols=["a_y", "sigma_y"]) for name in programs)
    assert len(now) == 30 * 86400 and ((now.a_y - earlier.a_y).abs() < 0.5 * now.sigma_y).all()
    row("`reconstruct`, a run of thirty days, published", f"{seconds:.1f} s, {megabytes:.0f} MB",
        f"release 0.2.0 {earlier_s:.1f} s, {earlier_mb:.0f} MB: {earlier_s / seconds:.2f}x")


def flips(work):
    for profile, rate_hz in (("paper", 2000), ("fast-stage", 15708)):
        timed(PUBLISHED, "run", "--config", profile, "--out", work / profile, "--duration", "40000", "--set", "loop.stored_housekeeping_s=1")
        moves = sqlite3.connect(work / profile / "run.db").execute("SELECT DISTINCT last_move_s, angle_rad > 1 FROM housekeeping WHERE mode = 'dwell' AND last_move_s > 1")
        moves = pd.DataFrame(moves.fetchall(), columns=["seconds", "forward"]).groupby("forward").seconds.mean()
        ideal_s = np.pi / rate_hz / np.array([45e-6, 55e-6])
        row(f"Flip, {profile}, backward and forward", f"{moves[0]:.2f} s, {moves[1]:.2f} s",
            f"pi over that direction's top speed: {moves[0] / ideal_s[0]:.2f}x, {moves[1] / ideal_s[1]:.2f}x")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def live(program, folder, *keys, seconds=LOOP_S):
    """A real-time run with link and console, polled as an open page would. Gives its summary, readiness, memory and CPU share."""
    port, ground = free_port(), socket.socket(type=socket.SOCK_DGRAM)
    ground.bind(("127.0.0.1", 0))
    keys += (f"web.port={port}", "link.command_port=0", f"link.telemetry_port={ground.getsockname()[1]}")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    started = time.perf_counter()
    process = subprocess.Popen([program, "run", "--link", "--web", "--json", "--out", folder, *(part for key in keys for part in ("--set", key))],
                               stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    ground.settimeout(10)
    ground.recv(1500)
    direct.open(f"http://127.0.0.1:{port}/api/state").read()
    ready_s = time.perf_counter() - started

    def cpu_s():
        return sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")

    before_s = cpu_s()
    for _ in range(2 * seconds):
        for route in ("api/state", "charts/samples"):
            direct.open(f"http://127.0.0.1:{port}/{route}").read()
        threading.Event().wait(0.5)
    share = (cpu_s() - before_s) / seconds
    peak_mb = int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024
    process.terminate()
    summary, warnings = process.communicate()
    assert "was refused" not in warnings, warnings
    return json.loads(summary)["loop"], ready_s, peak_mb, share


def cyclictest():
    text = subprocess.run(["cyclictest", "-q", "-m", f"-p{PRIORITY}", "-i1000", f"-D{LOOP_S}", "-h10000", "--laptop"], capture_output=True, text=True, check=True).stdout
    seen = np.cumsum([int(line.split()[1]) for line in text.splitlines() if line[:1].isdigit()])
    return [int(np.searchsorted(seen, share * seen[-1])) for share in (0.5, 0.99)]


def latency(work):
    rounds = [(cyclictest(), live(NATIVE, work / f"loop{i}", *FAST_LOOP)) for i in range(3)]
    peer = np.median([peer for peer, _ in rounds], axis=0)
    loops = [loop for _, (loop, *_) in rounds]
    p50, p99, work_p99 = (np.median([loop[name] for loop in loops]) * 1e6 for name in ("latency_p50_s", "latency_p99_s", "work_p99_s"))
    row("Wake-up at 1 kHz, p50 and p99", f"{p50:.0f} µs, {p99:.0f} µs, on {np.median([run[3] for _, run in rounds]):.1%} of a core",
        f"cyclictest {peer[0]:.0f} µs, {peer[1]:.0f} µs: {p50 / peer[0]:.2f}x, {p99 / peer[1]:.2f}x")
    row("Work in a tick, p99", f"{work_p99:.0f} µs", f"{work_p99 / 1000:.1%} of the tick")


def collector(work):
    loop, *_ = live(NATIVE, work / "collector", *FAST_LOOP, seconds=600)
    row("Ten minutes at 1 kHz", f"{loop['collector_overruns']} ticks missed through the collector, {loop['overruns']} in all",
        f"{loop['collections']} collections of {loop['collector_pauses_s'] / loop['collections'] * 1e6:.0f} µs on average")


def disk(work):
    """What the kernel is given to write, in whole pages. The pace leaves a real second between syncs, as the archive demands."""
    hours, pace = 6, 200
    for name, keys in (("The defaults", ()), ("The Pi profiles' interval", ("--set", "loop.sample_sync_s=300"))):
        duration_s, speed = (3600 * hours, pace) if keys else (120, 1)
        command = [NATIVE, "run", "--config", "emulated-elliptec", *keys, "--out", work / f"disk{speed}", "--duration", duration_s, "--speed", speed]
        process = subprocess.Popen(map(str, command), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        row(name, f"{usage.ru_oublock * 512 / 1e6 * 86400 / duration_s:.0f} MB a day")


def drivers(work):
    """The rows come from the program itself, which fails if a tick takes 5 % of its time at p99, or allocates."""
    subprocess.run([KERNELS, "ticks", str(3 * LOOP_S)], check=True)


def footprint(work):
    _, ready_s, peak_mb, share = live(NATIVE, work / "footprint")
    row("Native, real time, link and console", f"ready in {ready_s:.2f} s, {peak_mb:.0f} MB, {share:.1%} of a core")


PARTS = [latency, collector, disk, drivers, footprint, flips, demod, scale, fit, reconstruct, simulation]

if __name__ == "__main__":
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{cpu[1] if cpu else platform.machine()}, {os.cpu_count()} cores; NumPy {np.__version__}, pandas {pd.__version__}\n")
    print("| What | Measured | Beside |\n|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory(dir=BUILT) as folder:
        for part in PARTS:
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(folder))
