"""Runs a program on one driver, and says what came of it."""
import json
import re
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DEPS = ROOT / ".deps"
sys.path += [str(ROOT / folder) for folder in ("bench", "tests/debug", "tests/wsi")]

from browser import Browser  # noqa: E402
from comparison import drivers, tables  # noqa: E402
from comparison.errors import UserError  # noqa: E402
from servers import backdrop, xvfb  # noqa: E402

__all__ = ["Browser", "UserError", "backdrop", "drivers", "tables", "xvfb"]

# As in the benchmarks, this allows for edges that drivers round differently.
MAX_DIFFERING_SHARE = 0.005
MAX_DROPPED_FRAMES = 8  # More than any peer's swapchain has images.
# A steady state is measured over this long after the first step, and over no fewer steps.
STEADY_SECONDS, STEADY_STEPS = 6, 4
TIMEOUT_SECONDS = 600


class Failure(Exception):
    pass


@dataclass
class Outcome:
    seconds: float
    pixels: bytes = b""  # Four bytes each.
    numbers: Sequence = ()  # Of a client that computes.
    remark: str = ""  # Of a client that reports.
    verdicts: dict = field(default_factory=dict)  # Of a client that judges itself: "pass", "fail" or "skip" by case.
    times: dict = field(default_factory=dict)  # By case, where each is a process. They then stand for `seconds`.
    # Of an animation in a window: runs it again on a driver, and ends it a number of frames sooner.
    cut_short: Callable | None = None


class Driver:
    def __init__(self, name, folder, manifest=None):
        self.name, self.folder = name, folder
        manifest = manifest or drivers.find_manifest(name, ROOT, folder)
        self.environment = drivers.environment(name, manifest, str(folder))
        if name == "lavapipe-newest":
            # Debian 12's copies, which Mesa's libGL loads first, lack functions that this driver needs.
            self.environment["LD_PRELOAD"] = " ".join(str(DEPS / f"lavapipe-newest/lib/libxcb-{part}.so.0")
                                                      for part in ("dri3", "present"))

    def start(self, *command, timeout=TIMEOUT_SECONDS, **variables):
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

    def time_steps(self, *command, step, **variables):
        """Runs a program that prints a line with `step` in it at each step, and ends it in its steady state.

        Returns the seconds of a step, and the other lines.
        """
        marks, others = [], []
        with subprocess.Popen(command, env={**self.environment, **variables}, cwd=self.folder, text=True,
                              errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT) as process:
            timeout = threading.Timer(TIMEOUT_SECONDS, process.kill)
            timeout.start()
            try:
                for line in process.stdout:
                    if step not in line:
                        others.append(line)
                        continue
                    marks.append(time.perf_counter())
                    if len(marks) > STEADY_STEPS and marks[-1] - marks[0] >= STEADY_SECONDS:
                        return steady_state([end - start for start, end in zip(marks, marks[1:])]), "".join(others)
            finally:
                timeout.cancel()
                process.kill()
        raise Failure(f"{command[0]} ended after {len(marks)} steps: {''.join(others)[-1000:]}")

    @cached_property
    def device_name(self):
        return re.search("deviceName *= (.*)", self.run("vulkaninfo", "--summary").stdout)[1]

    def expect_named(self, text):
        """A client may fall back to a renderer of its own, so each must say what it ran on."""
        # Some clients change the name's punctuation.
        name, said = (re.sub(r"[\W_]", "", words.lower()) for words in (self.device_name, text))
        if name not in said:
            raise Failure(f"it did not run on {self.device_name}: {text[:300]}")


def steady_state(step_seconds):
    """The first half of the steps is left for compiling. Queued steps end in bursts, so this is no median."""
    return statistics.mean(step_seconds[len(step_seconds) // 2:])


def expect_picture(pixels):
    """Two drivers that both drew nothing would agree."""
    if len(set(pixels[0::4])) < 50:
        raise Failure("there is no picture")
    return bytes(pixels)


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
    listing = DEPS / package / "versions"
    unpacked = dict(map(str.split, listing.read_text().splitlines())) if listing.exists() else {}
    if package in unpacked:
        return unpacked[package].rpartition("-")[0]
    return subprocess.check_output(["dpkg-query", "-W", "-f", "${source:Upstream-Version}", package], text=True)


def npm_package(name):
    return DEPS / name / "node_modules" / name


def npm_version(name):
    return json.loads((npm_package(name) / "package.json").read_text())["version"]
