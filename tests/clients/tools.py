"""Khronos's and LunarG's tools: vulkaninfo, vkcube, the validation layer and gfxreconstruct."""
import contextlib
import ctypes
import struct

from harness import Driver, Failure, Outcome, xvfb

SCREEN_PIXELS = 640
REPLAYED_FRAMES = 200


def vulkaninfo(driver):
    with xvfb() as display:
        process = driver.run("vulkaninfo", DISPLAY=display)
    driver.expect_named(process.stdout)
    if "VK_KHR_xcb_surface" not in process.stdout.partition("Presentable Surfaces")[2].partition("Device Groups")[0]:
        raise Failure("it lists no X11 surface")
    return Outcome(process.seconds)


@contextlib.contextmanager
def backdrop(display):
    """A window without a background over the whole screen, on which the last frame of a closed window stays."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(x11.XOpenDisplay(display.encode()))
    root, nothing = ctypes.c_ulong(x11.XDefaultRootWindow(connection)), ctypes.c_ulong(0)
    window = x11.XCreateWindow(connection, root, 0, 0, SCREEN_PIXELS, SCREEN_PIXELS, 0, 0, 0, None, nothing, None)
    x11.XMapWindow(connection, ctypes.c_ulong(window))
    x11.XSync(connection, 0)
    try:
        yield
    finally:
        x11.XCloseDisplay(connection)


def screen_pixels(path):
    """Xvfb's frame buffer is an XWD file. The fourth byte of a pixel means nothing."""
    data = path.read_bytes()
    header = struct.unpack_from(">20I", data)
    pixels = bytearray(data[header[0] + 12 * header[19]:])
    pixels[3::4] = bytes(len(pixels) // 4)
    if len(set(pixels[0::4])) < 50:
        raise Failure("the screen shows no picture")
    return bytes(pixels)


def on_screen(driver, *command, **variables):
    """Returns the process, and what it left on the screen."""
    with xvfb("-fbdir", str(driver.folder), screen=f"{SCREEN_PIXELS}x{SCREEN_PIXELS}x24") as display, backdrop(display):
        process = driver.run(*command, DISPLAY=display, **variables)
        return process, screen_pixels(driver.folder / "Xvfb_screen0")


def vkcube(driver, *options, frames=1000):
    process, pixels = on_screen(driver, "vkcube", "--c", str(frames), *options)
    driver.expect_named(process.stderr)
    if "VUID" in process.stdout + process.stderr:
        raise Failure(f"the validation layer objects: {process.stdout[:1000]}")
    return Outcome(process.seconds, pixels)


def validation_layer(driver, frames=200):
    return vkcube(driver, "--validate", frames=frames)


def gfxreconstruct(driver):
    """Replays a capture of vkcube on lavapipe, with Retriever's checks on."""
    capture = driver.folder / "cube.gfxr"
    on_screen(Driver("lavapipe", driver.folder), "vkcube", "--c", str(REPLAYED_FRAMES),
              VK_INSTANCE_LAYERS="VK_LAYER_LUNARG_gfxreconstruct", GFXRECON_CAPTURE_FILE=str(capture),
              GFXRECON_CAPTURE_FILE_TIMESTAMP="false")
    process, pixels = on_screen(driver, "gfxrecon-replay", "-m", "rebind", capture, RETRIEVER_DEBUG="check")
    if "retriever: " in process.stderr:
        raise Failure(process.stderr[:1000])
    return Outcome(process.seconds, pixels)
