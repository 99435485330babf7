"""WebGL in Chromium through ANGLE, and WebGPU in Node through Dawn. Each draws a grid of turning, instanced squares."""
import base64
import json
from pathlib import Path

from harness import ROOT, Browser, Failure, Outcome

CELLS, CELL_PIXELS, DIVISOR = 128, 8, 3
SCRIPTS = Path(__file__).with_name("web")
ANGLE_ON_VULKAN = ["--use-gl=angle", "--use-angle=vulkan", "--ignore-gpu-blocklist", "--enable-gpu"]
WEBGPU = ROOT / ".deps/webgpu/node_modules/webgpu"


def outcome_of(driver, result):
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
    return Outcome(result["seconds"], pixels)


def webgl(driver, version, frames=100):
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
    return outcome_of(driver, result)


def webgpu(driver, frames=100):
    return outcome_of(driver, json.loads(driver.run("node", SCRIPTS / "webgpu.mjs", WEBGPU, str(frames)).stdout))


def webgpu_version():
    return json.loads((WEBGPU / "package.json").read_text())["version"]
