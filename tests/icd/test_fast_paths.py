"""Every fast path gives the bytes of the slow one, in seeded random scenes.

The interpreter never gets inlined sampling, strips or the fragment steps, and the other tiers get them at once.

Usage: test_fast_paths.py RANDOM_SCENES_PROGRAM [FIRST_SEED COUNT]
"""
import sys

from test_same_bytes import BEST, differing, render

# The last number divides the count of seeds: LLVM takes most of the time.
SETTINGS = [("baseline", BEST, 3, 1), ("jit", BEST, 2, 5), ("jit", "avx2", 1, 20), ("jit", "sse4", 5, 20)]


def main(program, first="0", count="240"):
    slow = render([program, first, count], "interpreter", BEST, 2)
    faults = [] if len(set(slow.values())) > 0.9 * len(slow) else ["many scenes are blank"]
    for index, (*settings, share) in enumerate(SETTINGS):
        part = int(count) // share
        fast = render([program, str(int(first) + index * part % int(count)), str(part)], *settings)
        if len(fast) != 2 * part:
            faults.append(f"{settings} drew {len(fast)} scenes")
        if scenes := differing(fast, {scene: slow[scene] for scene in fast}):
            faults.append(f"{settings} differs from the interpreter in {', '.join(scenes)}")
    print("\n".join(faults) or f"{len(slow)} scenes are the same on every path")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
