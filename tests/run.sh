#!/usr/bin/env bash
# Installs what the tests need, builds, and runs every test.
# Arguments go to dotnet test, and the checks of deployment are then left out.
set -euo pipefail
cd "$(dirname "$0")/.."
export MSBUILDDISABLENODEREUSE=1

tests/need.sh chromium fonts-dejavu-core tshark wireshark-common sqlite3 curl python3-pandas libiio-utils python3-libiio \
  clang lld zlib1g-dev gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
tests/need.sh lowdown man-db shellcheck systemd python3-matplotlib
tests/need-promtool.sh

dotnet build GapFlight.sln -c Release
dotnet test tests/GapFlight.Tests -c Release --no-build "$@"
[ $# = 0 ] || exit 0

# This one works in a clone of its own, so it can have the other core.
tests/deployment/install.sh &
install=$!
status=0
tests/deployment/arm64.sh && tests/deployment/package.sh || status=$?
wait $install
exit $status
