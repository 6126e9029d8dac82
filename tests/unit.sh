#!/usr/bin/env bash
# Builds, and runs the tests that need no other program and are not marked slow. It installs nothing.
# Arguments go to dotnet test.
set -euo pipefail
cd "$(dirname "$0")/.."

# The others start processes, sockets or a browser, or fly a whole bench. tests/run.sh runs them too.
units=(Science. Analysis. Flight. Sim. Ground. Recordings. Link.Packet Link.CommandHistory Hal.Vector Hal.DriverTests
  ArchitectureTests DocsTests)
filter=$(printf '|FullyQualifiedName~GapFlight.Tests.%s' "${units[@]}")
dotnet test tests/GapFlight.Tests -c Release -p:RunAnalyzers=false --filter "(${filter#|})&Speed!=Slow" "$@"
