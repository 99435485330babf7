"""vkmark's scenes at 1280x720."""
import re

from harness import DEPS, MAX_DROPPED_FRAMES, STEADY_SECONDS, Failure, Outcome
from tools import on_screen


def command(window_system, *benchmarks):
    """trixie's vkmark needs trixie's C library, so that library's own loader starts it."""
    folder = DEPS / "vkmark/usr"
    libraries = folder / "lib/x86_64-linux-gnu"
    return [libraries / "ld-linux-x86-64.so.2", "--library-path", libraries, folder / "bin/vkmark",
            "--winsys-dir", libraries / "vkmark", "--data-dir", folder / "share/vkmark", "--winsys", window_system,
            "--size", "1280x720", *(word for benchmark in benchmarks for word in ("--benchmark", benchmark))]


def scene(driver, name):
    half = f"{name}:duration={STEADY_SECONDS / 2}"
    report = driver.run(*command("headless", half, half)).stdout
    driver.expect_named(report)
    rates = [int(rate) for rate in re.findall(r"FPS: (\d+)", report)]
    if len(rates) != 2 or 0 in rates:
        raise Failure(f"the scene did not run: {report}")
    # Scenes move by the clock, so only the first frame is the same in every run. A duration of 0 shows just that.
    first_frames = [f"{name}:duration=0"] * (MAX_DROPPED_FRAMES + 1)
    _, pixels = on_screen(driver, *command("xcb", *first_frames), screen="1280x720x24")
    return Outcome(1 / rates[1], pixels)
