# shellcheck shell=bash
# Sourced by scripts/sanitize and scripts/fuzz, which share their builds.

# Usage: build_instrumented address|thread [NINJA_ARGUMENT...]. It builds in build-address/ or build-thread/.
build_instrumented() {
  local folder=build-$1 compiler=clang++-19
  if [ ! -f "$folder/build.ninja" ]; then
    ! command -v ccache >/dev/null || compiler="ccache $compiler"
    # A sanitizer's runtime is in the program, so the driver has undefined symbols.
    CXX=$compiler CXX_LD=lld-19 meson setup "$folder" -Dinstrument="$1" -Doptimization=1 -Db_lundef=false
  fi
  CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1 ninja -C "$folder" "${@:2}"
}

export UBSAN_OPTIONS=print_stacktrace=1 TSAN_OPTIONS=halt_on_error=1 RETRIEVER_CACHE=off
