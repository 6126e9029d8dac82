#!/usr/bin/env bash
# Runs Stryker on the last commit: on all of Science or of Analysis, or on the servo and mode logic. The report goes to artifacts/mutation.
# usage: tests/mutation.sh Science|Analysis|Flight
set -euo pipefail
case ${1:-} in
  Science | Analysis) files='"**/*.cs"' ;;
  Flight) files='"**/Motion/*.cs", "**/Modes/*.cs", "**/Sequencer.cs"' ;;
  *) echo "usage: tests/mutation.sh Science|Analysis|Flight" >&2; exit 2 ;;
esac
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
dotnet tool install dotnet-stryker --version 5.1.0 --tool-path "$work/tool"
git clone -q "file://$root" "$work/clone"
cd "$work/clone/tests/GapFlight.Tests"

# Stryker wants the framework named in each project, and a direct reference to the one that it mutates.
settings='<TargetFramework>net10.0</TargetFramework><TreatWarningsAsErrors>false</TreatWarningsAsErrors><RunAnalyzers>false</RunAnalyzers>'
find ../.. -name '*.csproj' -exec sed -i "s#</Project>#<PropertyGroup>$settings</PropertyGroup>&#" {} +
sed -i "s#</Project>#<ItemGroup><ProjectReference Include=\"../../src/GapFlight.$1/GapFlight.$1.csproj\" /></ItemGroup>&#" ./*.csproj

# Tests run one at a time, so that coverage is told apart. A slow one would time out, and pass for a kill.
find . -name '*.cs' -not -path "./$1/*" -not -path './Support/*' -delete
echo '[assembly: CollectionBehavior(DisableTestParallelization = true)]' >Serial.cs
cat >stryker-config.json <<JSON
{ "stryker-config": {
  "project": "GapFlight.$1.csproj", "configuration": "Release", "mutate": [$files], "ignore-mutations": ["string"],
  "test-case-filter": "Speed!=Slow", "additional-timeout": 12000, "concurrency": $(nproc), "reporters": ["dots", "json", "html"] } }
JSON
dotnet build -c Release
"$work/tool/dotnet-stryker" --skip-version-check --output "$root/artifacts/mutation/$1"
