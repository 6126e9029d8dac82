#!/usr/bin/env bash
# Builds this computer's Debian package, and has dpkg install, upgrade and purge it in a scratch root.
# No service runs there: tests/board/run.sh tests that.
# usage: tests/deployment/package.sh [PACKAGE]
set -euo pipefail
cd "$(dirname "$0")/../.."
for tool in clang dpkg-deb lowdown man shellcheck systemd-analyze; do
  command -v $tool >/dev/null || { echo "skipped: the Debian package needs $tool" >&2; [ -z "${CI:-}" ]; exit; }
done
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Only root can give files to the service's user.
if [ $# = 0 ]; then
  as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo -n)
  "${as_root[@]}" true || { echo "skipped: installing the Debian package needs root" >&2; [ -z "${CI:-}" ]; exit; }
  packaging/build.sh --out "$work" "$(dpkg --print-architecture)"
  "${as_root[@]}" tests/deployment/package.sh "$work"/*.deb
  exit
fi

trap 'echo "error: line $LINENO failed: $BASH_COMMAND" >&2' ERR
package=$1
root=$work/root
state=$root/var/lib/gapflight
unit=$root/usr/lib/systemd/system/gapflight.service
enabled=$root/etc/systemd/system/multi-user.target.wants/gapflight.service

# The scripts run outside the scratch root, and must keep to it. So whatever would reach this computer's services fails.
mkdir "$work/traps"
for tool in systemctl deb-systemd-invoke udevadm; do
  printf '#!/bin/sh\ntouch %s/trapped\nexit 1\n' "$work" >"$work/traps/$tool"
  chmod +x "$work/traps/$tool"
done
in_root() {
  PATH=$work/traps:$PATH dpkg --root="$root" --log="$work/dpkg.log" --force-script-chrootless --force-depends "$@" \
    >"$work/said" 2>&1 || { cat "$work/said"; return 1; }
  [ ! -e "$work/trapped" ]
}
new_root() {
  rm -rf "$root"
  mkdir -p "$root"/{boot/firmware,etc/systemd/system/multi-user.target.wants,var/lib/dpkg}
  echo 'root:x:0:0::/root:/bin/sh' >"$root/etc/passwd"
  echo 'root:x:0:' >"$root/etc/group"
  echo 'arm_64bit=1' >"$root/boot/firmware/config.txt"
}
gapflight() { "$root/usr/bin/gapflight" "$@"; }
new_run() { GAPFLIGHT_STATE=$state "$root/usr/bin/gapflight-new-run" "$@"; }
fails() { ! "$@" >/dev/null 2>&1; }
owners_files() { find "$root/etc/gapflight.toml" "$state" -type f | sort | xargs md5sum; }
id_in() { awk -F: '$1 == "gapflight" { print $3 }' "$root/etc/$1"; }

echo "The package keeps to /usr, and states a glibc that Debian 12 has."
shellcheck packaging/{build.sh,check-disk,gapflight-new-run} packaging/debian/{postinst,prerm,postrm}
[ -z "$(dpkg-deb -c "$package" | awk '$2 != "root/root" || $6 !~ /^\.\/(usr\/|$)/')" ]
glibc=$(dpkg-deb -f "$package" Depends | grep -oP 'libc6 \(>= \K[0-9.]+')
dpkg --compare-versions "$glibc" le 2.36

echo "The build refuses a program that needs a newer glibc."
mkdir "$work/newer"
echo 'GLIBC_2.38 { newer; };' >"$work/versions"
clang -x c - -shared -Wl,-soname,libm.so.6,--version-script="$work/versions" -o "$work/libm.so" <<<'void newer(void) {}'
clang -x c - -x none "$work/libm.so" -o "$work/newer/gapflight" <<<'void newer(void); int main(void) { newer(); }'
cp "$work/libm.so" "$work/newer/"
refusal=$(packaging/build.sh --out "$work" --bundle "$work/newer" "$(dpkg --print-architecture)" 2>&1 || true)
grep -q 'needs glibc 2.38' <<<"$refusal"

echo "Installing makes the user and the groups, and enables nothing."
new_root
in_root --install "$package"
[ "$(grep -cE '^(gapflight|spi|gpio|dialout):' "$root/etc/group")" = 4 ]
[ "$(stat -c '%a %u %g' "$state")" = "2775 $(id_in passwd) $(id_in group)" ]
[ -z "$(find "$root/etc/systemd" "$state" ! -type d)" ]
[ "$(cat "$root"/boot/firmware/*)" = arm_64bit=1 ]
cmp firmware-config/99-gapflight.rules "$root/usr/lib/udev/rules.d/99-gapflight.rules"
gapflight doctor --config "$root/usr/share/gapflight/profiles/emulated-bench.toml" >/dev/null

echo "The unit's exposure is 4 or less."
systemd-analyze security --offline=true --threshold=40 "$unit" | tail -n 1
grep -q '^ExecStart=/usr/bin/gapflight run --config /etc/gapflight.toml --out /var/lib/gapflight/run ' "$unit"

echo "Every verb and option is in the manual and in the completion."
# shellcheck disable=SC1091
source "$root/usr/share/bash-completion/completions/gapflight"
completions() {
  local COMP_WORDS=(gapflight "$@") COMP_CWORD=$# COMPREPLY
  _gapflight gapflight "${*: -1}"
  printf '%s\n' "${COMPREPLY[@]}"
}
verbs=$(gapflight --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\).*/\1/p')
[ "$(completions '')" = "$verbs" ]
[ "$(completions command acc)" = accept_angle ]
for verb in $verbs; do
  options=$(gapflight "$verb" --help | sed -n '/^\(Table o\|O\)ptions:/,/^$/s/^  \(-[^-][^ ]* \)*\(--[a-z0-9-]\+\).*/\2/p')
  [ "$(completions "$verb" --)" = "$options" ]
  page=$(MANWIDTH=200 man -M "$root/usr/share/man" "gapflight-$verb")
  for option in $options; do
    grep -qF -- "$option" <<<"$page"
  done
done
man -M "$root/usr/share/man" -w gapflight gapflight-new-run gapflight-install gapflight-profile.7 >/dev/null

echo "The group may write latches that root has made."
(umask 022 && gapflight run --out "$state/run" --duration 20min --set "rig.latch_file=$state/rig.latches" >/dev/null)
[ "$(stat -c '%a %g' "$state/rig.latches")" = "664 $(id_in group)" ]

echo "A new run deletes and overwrites nothing, and leaves a run that is being written alone."
before=$(md5sum <"$state/run/run.db")
fails flock "$state/run/.lock" env GAPFLIGHT_STATE="$state" "$root/usr/bin/gapflight-new-run"
fails new_run ../elsewhere
new_run first >/dev/null
[ "$(md5sum <"$state/runs/first/run.db")" = "$before" ]
[ -s "$state/rig.latches" ]
fails new_run second
gapflight run --out "$state/run" --resume --duration 10min >/dev/null
fails new_run first
[ -s "$state/run/run.db" ]

echo "The disk check fails only when space is short."
"$root/usr/lib/gapflight/check-disk" "$state" 1
fails "$root/usr/lib/gapflight/check-disk" "$state" 1000000000

echo "An upgrade and a purge keep the profile and the runs."
gapflight profile fast-stage --out "$root/etc/gapflight.toml" >/dev/null
ln -s /usr/lib/systemd/system/gapflight.service "$enabled"
before=$(owners_files)
in_root --install "$package"
[ "$(owners_files)" = "$before" ]
[ -L "$enabled" ]
in_root --purge gapflight
[ "$(owners_files)" = "$before" ]
[ ! -L "$enabled" ]
[ ! -e "$root/usr/lib/gapflight" ]

echo "An install by hand of release 0.1.0 keeps its user and its run, and is told of its old unit."
new_root
echo 'gapflight:x:321:321::/home/gapflight:/bin/sh' >>"$root/etc/passwd"
echo 'gapflight:x:321:' >>"$root/etc/group"
cp tests/fixtures/gapflight-0.1.0.service "$root/etc/systemd/system/gapflight.service"
install -D -t "$state/run" tests/fixtures/format-1/*
chown -R 321:321 "$state"
in_root --install "$package"
grep -q 'gapflight.service hides' "$work/said"
[ "$(stat -c '%a %u %g' "$state")" = '2775 321 321' ]
gapflight export "$state/run" | cut -d, -f1-14 | cmp - tests/fixtures/format-1/periods.csv
