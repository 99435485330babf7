"""Runs programs that others wrote on Retriever and on its peers, compares the results, and prints a table."""
import argparse
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from functools import partial
from pathlib import Path

import grid
import opengl
import tools
from harness import MAX_DIFFERING_SHARE, Driver, Failure, difference_from_peer, drivers, package_version

# Name: what runs it, and the Debian package that gives its version.
CLIENTS = {
    "vulkaninfo": (tools.vulkaninfo, "vulkan-tools"),
    "vkcube": (tools.vkcube, "vulkan-tools"),
    "validation": (tools.validation_layer, "vulkan-validationlayers"),
    "gfxreconstruct": (tools.gfxreconstruct, "gfxreconstruct"),
    "webgl1": (partial(grid.webgl, version=1), "chromium"),
    "webgl2": (partial(grid.webgl, version=2), "chromium"),
    "webgpu": (grid.webgpu, None),
    "glmark2": (opengl.glmark2, "glmark2-x11"),
    "glmark2-es2": (partial(opengl.glmark2, program="glmark2-es2"), "glmark2-es2-x11"),
    "glmark2-scenes": (opengl.glmark2_scenes, "glmark2-x11"),
    "piglit": (opengl.piglit, "piglit"),
}
# What draws the same picture on lavapipe, where that cannot run the client.
STAND_INS = {"webgl2": partial(grid.webgl, version=1, frames=1)}


def run_once(run, name):
    with tempfile.TemporaryDirectory() as folder:
        return run(Driver(name, Path(folder)))


def run_everywhere(run, rounds):
    """The outcomes by driver. A peer that fails is left out."""
    outcomes = {name: [] for name in ("retriever", *drivers.PEERS)}
    for _ in range(rounds):
        for name in list(outcomes):
            try:
                outcomes[name].append(run_once(run, name))
            except (Failure, subprocess.TimeoutExpired) as failure:
                if name == "retriever":
                    raise Failure(failure) from None
                print(f"On {name}: {failure}", file=sys.stderr)
                del outcomes[name]
    return outcomes


def count_verdicts(outcome):
    counts = Counter(outcome.verdicts.values())
    return f"{counts['pass']}/{counts['fail']}/{counts['skip']}"


def compare_pictures(ours, peers):
    shares = {name: run_once(partial(difference_from_peer, ours=ours, theirs=peer), "retriever")
              for name, peer in peers.items()}
    text = "; ".join(f"{share:.2%} from {drivers.DRIVERS[name].title}" for name, share in shares.items())
    if min(shares.values()) > MAX_DIFFERING_SHARE:
        raise Failure(f"too many pixels differ: {text}")
    return text


def judge(outcomes, stand_in):
    peers = {name: runs[0] for name, runs in outcomes.items()}
    ours = peers.pop("retriever")
    if failed := [case for case, verdict in ours.verdicts.items() if verdict == "fail"]:
        raise Failure("these fail: " + ", ".join(failed))
    if ours.verdicts:
        return "; ".join(f"{drivers.DRIVERS[name].title} {count_verdicts(runs[0])}" for name, runs in outcomes.items())
    if stand_in and "lavapipe" not in peers:
        peers = {"lavapipe": run_once(stand_in, "lavapipe"), **peers}
    return compare_pictures(ours, peers) if ours.pixels and peers else "runs"


def median_times(outcomes):
    """Of separate cases, only those count that pass on every driver."""
    every = [outcome for runs in outcomes.values() for outcome in runs]
    common = [case for case in every[0].times if all(outcome.verdicts[case] == "pass" for outcome in every)]
    return {name: statistics.median(outcome.seconds + sum(outcome.times[case] for case in common) for outcome in runs)
            for name, runs in outcomes.items()}


def row(name, rounds):
    run, package = CLIENTS[name]
    outcomes = run_everywhere(run, rounds)
    times = median_times(outcomes)
    peer_times = [times[peer] for peer in drivers.PEERS if peer in times]
    version = package_version(package) if package else grid.webgpu_version()
    return [f"`{name}`", version, judge(outcomes, STAND_INS.get(name)),
            *(f"{times[driver]:.2f}" if driver in times else "fails" for driver in ("retriever", *drivers.PEERS)),
            f"{min(peer_times) / times['retriever']:.1f}x" if peer_times else ""]


def main():
    parser = argparse.ArgumentParser(prog="scripts/clients", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CLIENT", help=f"of {', '.join(CLIENTS)}; by default all")
    parser.add_argument("--rounds", type=int, default=3, help="runs on each driver, of which the median is given")
    options = parser.parse_args()
    if unknown := set(options.names) - set(CLIENTS):
        parser.error(f"there is no client '{min(unknown)}'; the choices are {', '.join(CLIENTS)}")
    if options.rounds < 1:
        parser.error("--rounds takes a positive number")
    print("| Client | Version | Result | Retriever | lavapipe | SwiftShader | Ratio |\n|---|---|---|--:|--:|--:|--:|")
    status = 0
    for name in options.names or CLIENTS:
        try:
            print(f"| {' | '.join(row(name, options.rounds))} |", flush=True)
        except Failure as failure:
            print(f"{name} failed: {failure}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
