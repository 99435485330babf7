"""Runs a program on one driver, and says what came of it."""
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path += [str(ROOT / folder) for folder in ("bench", "tests/debug", "tests/wsi")]

from browser import Browser  # noqa: E402
from comparison import drivers  # noqa: E402
from servers import backdrop, xvfb  # noqa: E402

__all__ = ["Browser", "backdrop", "drivers", "xvfb"]

# As in the benchmarks, this allows for edges that drivers round differently.
MAX_DIFFERING_SHARE = 0.005
MAX_DROPPED_FRAMES = 8  # More than any peer's swapchain has images.
DEVICE_NAMES = {"retriever": "retriever", "lavapipe": "llvmpipe", "swiftshader": "swiftshader"}


class Failure(Exception):
    pass


@dataclass
class Outcome:
    seconds: float
    pixels: bytes = b""  # Four bytes each.
    verdicts: dict = field(default_factory=dict)  # Of a client that judges itself: "pass", "fail" or "skip" by case.
    times: dict = field(default_factory=dict)  # By case, where each is a process. They then stand for `seconds`.
    # Of an animation in a window: runs it again on a driver, and ends it a number of frames sooner.
    cut_short: Callable | None = None


class Driver:
    def __init__(self, name, folder, manifest=None):
        self.name, self.folder = name, folder
        manifest = manifest or drivers.find_manifest(name, ROOT, folder)
        self.environment = drivers.environment(name, manifest, str(folder))

    def start(self, *command, timeout=600, **variables):
        """Returns the finished process, with its time in `seconds`."""
        start = time.perf_counter()
        process = subprocess.run(command, env={**self.environment, **variables}, cwd=self.folder, timeout=timeout,
                                 stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        process.seconds = time.perf_counter() - start
        return process

    def run(self, *command, **variables):
        """Likewise, for a program that must succeed."""
        process = self.start(*command, **variables)
        if process.returncode != 0:
            raise Failure(f"{command[0]} ended with {process.returncode}: {(process.stdout + process.stderr)[-1000:]}")
        return process

    def expect_named(self, text):
        """A client may fall back to a renderer of its own, so each must say what it ran on."""
        if DEVICE_NAMES[self.name] not in text.lower():
            raise Failure(f"it did not run on {self.name}: {text[:300]}")


def differing_share(first, second):
    """The share of the pixels in which a channel differs by more than 4/255."""
    if len(first) != len(second):
        return 1.0
    pixels = {index // 4 for index, (a, b) in enumerate(zip(first, second)) if not -4 <= a - b <= 4}
    return len(pixels) * 4 / len(first)


def difference_from_peer(driver, ours, theirs):
    """The differing share of the same frame on `driver`, which gave `ours`, and on a peer.

    lavapipe drops the frames that are still queued when a swapchain is destroyed, so on a busy machine it leaves an
    earlier one on the screen.
    """
    share = differing_share(ours.pixels, theirs.pixels)
    for dropped in range(1, MAX_DROPPED_FRAMES + 1):
        if share > MAX_DIFFERING_SHARE and ours.cut_short:
            share = min(share, differing_share(ours.cut_short(driver, dropped).pixels, theirs.pixels))
    return share


def package_version(package):
    """That of the copy in .deps/, or else of the installed one. A folder there may hold a sister package instead."""
    listing = ROOT / ".deps" / package / "versions"
    unpacked = dict(map(str.split, listing.read_text().splitlines())) if listing.exists() else {}
    if package in unpacked:
        return unpacked[package].rpartition("-")[0]
    return subprocess.check_output(["dpkg-query", "-W", "-f", "${source:Upstream-Version}", package], text=True)
