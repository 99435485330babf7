"""Khronos's and LunarG's tools: vulkaninfo, vkcube, the validation layer and gfxreconstruct."""
import struct

from harness import Driver, Failure, Outcome, backdrop, expect_picture, xvfb


def vulkaninfo(driver):
    with xvfb() as display:
        process = driver.run("vulkaninfo", DISPLAY=display)
    driver.expect_named(process.stdout)
    if "VK_KHR_xcb_surface" not in process.stdout.partition("Presentable Surfaces")[2].partition("Device Groups")[0]:
        raise Failure("it lists no X11 surface")
    return Outcome(process.seconds)


def screen_pixels(path):
    """Xvfb's frame buffer is an XWD file. The fourth byte of a pixel means nothing."""
    data = path.read_bytes()
    header = struct.unpack_from(">20I", data)
    pixels = bytearray(data[header[0] + 12 * header[19]:])
    pixels[3::4] = bytes(len(pixels) // 4)
    return expect_picture(pixels)


def on_screen(driver, *command, screen="640x640x24", **variables):
    """Returns the process, and what it left on the screen."""
    with xvfb("-fbdir", str(driver.folder), screen=screen) as display, backdrop(display):
        process = driver.run(*command, DISPLAY=display, **variables)
        return process, screen_pixels(driver.folder / "Xvfb_screen0")


def vkcube(driver, *options, frames=1000):
    process, pixels = on_screen(driver, "vkcube", "--c", str(frames), *options)
    driver.expect_named(process.stderr)
    if "VUID" in process.stdout + process.stderr:
        raise Failure(f"the validation layer objects: {process.stdout[:1000]}")
    return Outcome(process.seconds, pixels, cut_short=lambda on, fewer: vkcube(on, *options, frames=frames - fewer))


def validation_layer(driver, frames=200):
    return vkcube(driver, "--validate", frames=frames)


def gfxreconstruct(driver, frames=200):
    """Replays a capture of vkcube on lavapipe, with Retriever's checks on."""
    capture = driver.folder / "cube.gfxr"
    on_screen(Driver("lavapipe", driver.folder), "vkcube", "--c", str(frames),
              VK_INSTANCE_LAYERS="VK_LAYER_LUNARG_gfxreconstruct", GFXRECON_CAPTURE_FILE=str(capture),
              GFXRECON_CAPTURE_FILE_TIMESTAMP="false")
    process, pixels = on_screen(driver, "gfxrecon-replay", "-m", "rebind", capture, RETRIEVER_DEBUG="check")
    if "retriever: " in process.stderr:
        raise Failure(process.stderr[:1000])
    return Outcome(process.seconds, pixels, cut_short=lambda on, fewer: gfxreconstruct(on, frames - fewer))
