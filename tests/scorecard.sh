#!/usr/bin/env bash
# Prints how true sigma is in each world of the scorecard. Without seeds it draws eight fresh ones.
# usage: tests/scorecard.sh [COUNT or FIRST-LAST] [PART OF A WORLD'S NAME]
set -euo pipefail
cd "$(dirname "$0")/.."
seeds=${1:-8}
if [[ $seeds != *-* ]]; then
  first=$((1 + RANDOM * 1000))
  seeds=$first-$((first + seeds - 1))
fi
GAPFLIGHT_SCORECARD_SEEDS=$seeds GAPFLIGHT_SCORECARD_WORLDS=${2:-} dotnet test tests/GapFlight.Tests -c Release \
  --filter ScorecardTests.Table --logger 'console;verbosity=detailed'
