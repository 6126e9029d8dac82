#!/usr/bin/env bash
# Builds what is measured, and measures it beside its peers. It takes about half an hour and 6 GB of disk,
# and needs root for real-time priority.
# Arguments choose parts: latency collector disk drivers footprint flips demod scale fit reconstruct simulation.
set -euo pipefail
cd "$(dirname "$0")/../.."

tests/need.sh clang zlib1g-dev rt-tests time python3-numpy python3-pandas
{
  dotnet publish src/GapFlight.Cli -c Release -o artifacts/benchmark/published
  dotnet publish tests/GapFlight.Benchmarks -c Release -o artifacts/benchmark/kernels -p:WithDuckDb=true
  if [ ! -x artifacts/benchmark/0.2.0/gapflight ]; then
    source=$(mktemp -d)
    git archive 5a4cca1 | tar -x -C "$source"
    dotnet publish "$source/src/GapFlight.Cli" -c Release -o artifacts/benchmark/0.2.0
    rm -r "$source"
  fi
  firmware-config/bundle.sh artifacts/benchmark/native "linux-$([ "$(uname -m)" = aarch64 ] && echo arm64 || echo x64)"
} >&2

# A fixed OpenBLAS kernel in the environment would slow NumPy, and flatter the comparison.
env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE /usr/bin/python3 -B tests/benchmarks/measure.py "$@"
