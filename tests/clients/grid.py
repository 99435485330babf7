"""A grid of turning, instanced squares: by WebGL in Chromium, and by WebGPU on Dawn in Node and on wgpu in Deno."""
import base64
import json
from pathlib import Path

from harness import DEPS, STEADY_SECONDS, STEADY_STEPS, Browser, Failure, Outcome, npm_package, steady_state

CELLS, CELL_PIXELS, DIVISOR = 128, 8, 3
SCRIPTS = Path(__file__).with_name("web")
ANGLE_ON_VULKAN = ["--use-gl=angle", "--use-angle=vulkan", "--ignore-gpu-blocklist", "--enable-gpu"]


def checked_pixels(driver, result):
    """The middle of each cell must have the colour of its instance's element."""
    driver.expect_named(result["device"])
    if result.get("error"):
        raise Failure(f"the API reports the error {result['error']}")
    pixels = base64.b64decode(result["pixels"])
    for instance in range(CELLS * CELLS):
        y, x = (cell * CELL_PIXELS + CELL_PIXELS // 2 for cell in divmod(instance, CELLS))
        start, element = (y * CELLS * CELL_PIXELS + x) * 4, instance // DIVISOR
        if list(pixels[start:start + 4]) != [element * 37 % 256, element // 8 % 256, 200, 255]:
            raise Failure(f"instance {instance} has the colour {list(pixels[start:start + 4])}")
    return pixels


def webgl(driver, version, frames=40):
    browser = Browser(gpu_flags=ANGLE_ON_VULKAN, environment=driver.environment)
    try:
        browser.call("Runtime.evaluate", expression=(SCRIPTS / "webgl.js").read_text())
        result = browser.evaluate(f"drawGrid({version}, {frames})")
    finally:
        browser.close()
    if result is None:
        raise Failure(f"Chromium offers no WebGL {version}")
    if version == 2 and result["squares"] != [number * number for number in range(100)]:
        raise Failure(f"transform feedback gives {result['squares']}")
    return Outcome(result["seconds"], checked_pixels(driver, result))


def webgpu_outcome(driver, *runtime, package, frames_per_step, **variables):
    arguments = map(str, (package, frames_per_step, STEADY_SECONDS, STEADY_STEPS))
    process = driver.run(*runtime, SCRIPTS / "webgpu.mjs", *arguments, **variables)
    result = json.loads(process.stdout)
    return Outcome(steady_state(result["steps"]) / frames_per_step, checked_pixels(driver, result))


def dawn(driver):
    return webgpu_outcome(driver, "node", package=npm_package("webgpu"), frames_per_step=1)


def wgpu(driver):
    """Deno sleeps while it waits for a buffer, so it reads back only every twentieth frame."""
    deno = [DEPS / "deno/bin/deno", "run", "--no-remote", "--no-npm", "--no-config", "--no-prompt", "--unstable-webgpu"]
    return webgpu_outcome(driver, *deno, package="built-in", frames_per_step=20, DENO_NO_UPDATE_CHECK="1",
                          DENO_WEBGPU_BACKEND="vulkan", RETRIEVER_CONFORMANCE_VERSION="1.4.0.0")
