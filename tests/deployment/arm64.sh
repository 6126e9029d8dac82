#!/usr/bin/env bash
# Builds the Raspberry Pi bundle and flies it under qemu. That emulates the processor only: it is no test of hardware.
set -euo pipefail
cd "$(dirname "$0")/../.."
for tool in clang ld.lld aarch64-linux-gnu-gcc qemu-aarch64; do
  command -v $tool >/dev/null || { echo "skipped: the arm64 bundle needs $tool" >&2; [ -z "${CI:-}" ]; exit; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

firmware-config/bundle.sh "$work/bundle" >"$work/build.log" || { cat "$work/build.log"; exit 1; }
pi() { qemu-aarch64 -L /usr/aarch64-linux-gnu "$work/bundle/gapflight" "$@"; }

pi run --out "$work/run" --duration 30min --json --link --web --set link.command_port=0 --set web.port=0 | tee "$work/run.json"
/usr/bin/python3 -c '
import json, sys
run = json.load(open(sys.argv[1]))
assert run["periods_used"] == 3 and abs(run["mean_y"] - 1e-7) < 4 * run["sigma_y"] < 1.1e-11' "$work/run.json"

# These reach the code that trimming could have broken: the drivers, the thermometer binding, Math.NET and the pages.
pi doctor --config emulated-bench
pi analyze "$work/run" --cycle 1h >/dev/null
pi report "$work/run" --out "$work/report.html"
