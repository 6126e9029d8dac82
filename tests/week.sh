#!/usr/bin/env bash
# Flies each shipped emulated bench for a simulated week, with its imperfections on.
# usage: tests/week.sh [HOURS]
set -euo pipefail
cd "$(dirname "$0")/.."
GAPFLIGHT_WEEK_HOURS=${1:-168} dotnet test tests/GapFlight.Tests -c Release \
  --filter WeekTests --logger 'console;verbosity=detailed'
