# Sourced by the set-up scripts: installs Debian packages, and unpacks those of other suites into .deps/
# through a private apt state, so that the system's sources stay as they are. What Debian lacks comes from npm
# and conda-forge.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
deps=$root/.deps

is_debian_12() {
  [ -r /etc/os-release ] && (. /etc/os-release && [ "$ID" = debian ] && [ "${VERSION_ID:-}" = 12 ])
}

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# install_packages PACKAGE...
install_packages() {
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing with apt: ${missing[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# The address of this machine's own Debian mirror.
debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --no-release-info --format '$(RELEASE) $(COMPONENT) $(REPO_URI)' |
    awk '($1 == "bookworm" || $1 == "oldstable" || $1 == "stable") && $2 == "main" && !seen++ { print $3 }'
}

# unpack_packages SUITE FOLDER PACKAGE...: unpacks into .deps/FOLDER, unless the same request has been.
# If the variable `only` is set, it holds the patterns of the paths to unpack, one to a line.
unpack_packages() {
  local suite=$1 target=$deps/$2 state=$deps/apt/$1 mirror archive patterns=()
  shift 2
  local request="$suite $* ${only:-}"
  [ "$(cat "$target/request" 2>/dev/null)" != "$request" ] || return 0
  mirror=$(debian_mirror)
  if [ -z "$mirror" ]; then
    echo "No Debian mirror for bookworm's main component is in apt's sources; cannot download $*." >&2
    return 1
  fi
  echo "Unpacking from $suite into ${target#"$root"/}: $*"
  rm -rf "$state/download" "$target.partial"
  mkdir -p "$state/lists/partial" "$state/cache" "$state/download" "$target.partial"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$state/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$state/lists" -o "Dir::Cache=$state/cache" -o Dir::State::Status=/dev/null
    -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  (cd "$state/download" && "${apt[@]}" download "$@")
  [ -z "${only:-}" ] || mapfile -t patterns <<<"$only"
  for archive in "$state"/download/*.deb; do
    dpkg-deb --fsys-tarfile "$archive" | tar -x -C "$target.partial" --no-same-owner --wildcards "${patterns[@]}"
    dpkg-deb --show "$archive" >>"$target.partial/versions"
  done
  echo "$request" >"$target.partial/request"
  rm -rf "$state" "$target"
  mv "$target.partial" "$target"
}

# install_from_npm NAME VERSION: installs into .deps/NAME, unless that version is there.
install_from_npm() {
  command -v npm >/dev/null || install_packages npm
  grep -qsF "\"version\": \"$2\"" "$deps/$1/node_modules/$1/package.json" ||
    npm install --prefix "$deps/$1" --ignore-scripts --no-audit --no-fund "$1@$2"
}

# install_from_conda_forge FOLDER PACKAGE...: installs into .deps/FOLDER, unless that is done. Without micromamba it
# says so and succeeds, since neither a build nor a test needs these packages.
install_from_conda_forge() {
  local folder=$1 target
  shift
  # Packages record where they were installed, so the folder cannot be renamed afterwards: `versions` marks it as whole.
  target=$(realpath -m "$deps/$folder")
  [ ! -f "$target/versions" ] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "micromamba is not on PATH, so .deps/$folder is missing: it would hold $* from conda-forge." >&2
    return 0
  fi
  echo "Installing from conda-forge into .deps/$folder: $*"
  rm -rf "$target"
  micromamba create --yes --quiet --prefix "$target" --override-channels --channel conda-forge "$@"
  basename -a "$target"/conda-meta/*.json | sed -E 's/(.*)-([^-]*-[^-]*)\.json$/\1\t\2/' >"$target/versions"
}
