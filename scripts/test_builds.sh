# shellcheck shell=bash
# Sourced by the scripts that test other builds than the one in build/.

# Usage: build_for_tests FOLDER 'OPTION_OF_MESON_SETUP...' [NINJA_ARGUMENT...]
build_for_tests() {
  local compiler=clang++-19 options
  read -ra options <<<"$2"
  if [ ! -f "$1/build.ninja" ]; then
    ! command -v ccache >/dev/null || compiler="ccache $compiler"
    CXX=$compiler CXX_LD=lld-19 meson setup "$1" "${options[@]}"
  fi
  CCACHE_BASEDIR=$PWD CCACHE_NOHASHDIR=1 ninja -C "$1" "${@:3}"
}

# Usage: build_instrumented address|thread [NINJA_ARGUMENT...]. It builds in build-address/ or build-thread/.
build_instrumented() {
  # A sanitizer's runtime is in the program, so the driver has undefined symbols.
  build_for_tests "build-$1" "-Dinstrument=$1 -Doptimization=1 -Db_lundef=false" "${@:2}"
}

export UBSAN_OPTIONS=print_stacktrace=1 TSAN_OPTIONS=halt_on_error=1 RETRIEVER_CACHE=off
