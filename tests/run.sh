#!/usr/bin/env bash
# Builds everything and runs every test. Arguments go to dotnet test.
set -euo pipefail
cd "$(dirname "$0")/.."

dotnet build GapFlight.sln -c Release
dotnet test GapFlight.sln -c Release --no-build "$@"
