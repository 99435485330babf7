"""The scenes have the same bytes under every tier, instruction set and thread count, with the checks too, and
those of hashes.txt.

Usage: test_same_bytes.py SCENES_PROGRAM [--renew]
"""
import os
import subprocess
import sys
from pathlib import Path

HASHES = Path(__file__).with_name("hashes.txt")
HEADING = "# The bytes of each scene in scenes.cpp. After a deliberate change of output: scripts/build renew-hashes\n"
# An empty setting leaves the choice to the driver.
BEST = ""
SETTINGS = [("interpreter", "sse4", 2), ("interpreter", "avx2", 1), ("interpreter", BEST, 5),
            ("jit", "sse4", 3), ("jit", "avx2", 8), ("jit", BEST, 1), ("baseline", BEST, 4), ("auto", BEST, 2),
            ("auto", BEST, 3, "check")]


def parse(text):
    return dict(line.split() for line in text.splitlines() if not line.startswith("#"))


def render(command, tier, isa, threads, debug=""):
    settings = {"RETRIEVER_TIER": tier, "RETRIEVER_ISA": isa, "RETRIEVER_THREADS": str(threads),
                "RETRIEVER_DEBUG": debug}
    output = subprocess.run(command, env={**os.environ, **settings}, stdout=subprocess.PIPE, text=True, check=True)
    return parse(output.stdout)


def differing(first, second):
    return sorted({scene for scene, _ in first.items() ^ second.items()})


def main(program, *flags):
    first, *others = (render([program], *settings) for settings in SETTINGS)
    faults = [f"{settings} differs from {SETTINGS[0]} in {', '.join(scenes)}"
              for settings, hashes in zip(SETTINGS[1:], others) if (scenes := differing(first, hashes))]
    if not faults and flags == ("--renew",):
        HASHES.write_text(HEADING + "".join(f"{scene} {value}\n" for scene, value in first.items()))
    if scenes := differing(first, parse(HASHES.read_text())):
        faults.append(f"the output of {', '.join(scenes)} has changed; if that is meant: scripts/build renew-hashes")
    print("\n".join(faults) or f"{len(first)} scenes are the same under {len(SETTINGS)} settings")
    return 1 if faults or not first else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
