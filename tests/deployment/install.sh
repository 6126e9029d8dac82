#!/usr/bin/env bash
# Clones the checkout's last commit, runs the README's first command there, packs it, installs the tool elsewhere,
# and runs the manual with it.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The analyzers have had their turn, and would double the time.
export RunAnalyzers=false
git clone -q "file://$root" "$work/clone"
(cd "$work/clone" && dotnet run --project src/GapFlight.Cli -c Release -- run) | tee "$work/first.txt"

# The README shows the start of that very output.
while IFS= read -r line; do
  grep -qxF -- "$line" "$work/clone/README.md" || { echo "error: the README does not show: $line" >&2; exit 1; }
done < <(head -n 5 "$work/first.txt")

(cd "$work/clone" && dotnet pack -c Release -o "$work/packages" -v quiet)
ls "$work"/packages/GapFlight.{Science,Ground,Hal,Cli}.*.nupkg
dotnet tool install --tool-path "$work/tool" GapFlight --source "$work/packages"
cp -r "$work/clone/README.md" "$work/clone/docs" "$work/"
rm -rf "$work/clone"

PATH="$work/tool:$PATH" /usr/bin/python3 -B "$root/tests/deployment/manual.py" "$work/packages" "$work/README.md" "$work"/docs/*.md
