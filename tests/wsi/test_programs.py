"""Runs the presenting tests and vkcube on X servers and Wayland compositors, and without their libraries.

Usage: test_programs.py DRIVER_LIBRARY HEADLESS_TESTS X11_TESTS WAYLAND_TESTS [TEST...]
"""
import os
import re
import select
import socket
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path

from servers import backdrop, relay, weston, xvfb

SMALL_REQUESTS = ("-maxbigreqsize", "1")  # In units of 4 MiB.
LARGE_SCREEN = "1280x1024x24"
X_LIBRARIES = ("libxcb.so.1", "libxcb-shm.so.0", "libX11.so.6", "libX11-xcb.so.1")
WAYLAND_LIBRARY = "libwayland-client.so.0"
# ThreadSanitizer cannot see the atomics of the layer, which also takes three locks of its own in changing orders.
# The same tests run without the layer too.
VALIDATED = {"WSI_VALIDATE": "1", "TSAN_OPTIONS": "ignore_noninstrumented_modules=1 detect_deadlocks=0"}


def pattern(x, y, frame):
    """As in fixture.cpp."""
    return [value % 256 for value in (x * 7 + y // 256 + frame * 50, y * 5 + x // 256 + frame * 30, x + y * 3 + 100,
                                      x * 3 + y + frame)]


def read_png(path):
    """The rows of an unfiltered RGBA picture."""
    data, offset, chunks = path.read_bytes(), 8, {}
    while offset < len(data):
        length, kind = struct.unpack_from(">I4s", data, offset)
        chunks[kind] = chunks.get(kind, b"") + data[offset + 8:offset + 8 + length]
        offset += length + 12
    pitch = 1 + 4 * struct.unpack_from(">I", chunks[b"IHDR"])[0]
    rows = zlib.decompress(chunks[b"IDAT"])
    assert not any(rows[::pitch])
    return [rows[start + 1:start + pitch] for start in range(0, len(rows), pitch)]


def read_window(path, width, height):
    """The one window on the black screen of Xvfb's frame buffer, which is an XWD file, as rows of opaque RGBA."""
    data = path.read_bytes()
    header = struct.unpack_from(">20I", data)
    pixels, pitch = data[header[0] + 12 * header[19]:].lstrip(b"\0"), header[12]
    rows = [bytearray(pixels[y * pitch:y * pitch + 4 * width]) for y in range(height)]
    for row in rows:
        row[0::4], row[2::4], row[3::4] = row[2::4], row[0::4], b"\xff" * width
    return rows


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def passes(self, *command, **variables):
        """Returns the lines of stderr."""
        result = subprocess.run(command, env={**os.environ, **variables}, capture_output=True, text=True, timeout=300)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stderr.splitlines()

    def hiding(self, *libraries):
        """A library path on which these cannot be loaded."""
        for name in libraries:
            (self.folder / name).touch()
        return str(self.folder)


class Headless(Case):
    def test_the_validation_layer_is_silent(self):
        self.assertEqual(self.passes(headless_tests, "~[invalid]~[frames]~[newest]", **VALIDATED), [])

    def test_the_checks_are_silent(self):
        self.assertEqual(self.passes(headless_tests, "~[invalid]", RETRIEVER_DEBUG="check"), [])

    def test_presents_without_the_libraries_of_window_systems(self):
        dynamic_section = subprocess.check_output(["readelf", "--dynamic", library], text=True)
        self.assertNotRegex(dynamic_section, "libxcb|libX|wayland")
        path = self.hiding(*X_LIBRARIES, WAYLAND_LIBRARY)
        self.assertEqual(self.passes(headless_tests, "~[invalid]", LD_LIBRARY_PATH=path), [])

    def test_wayland_without_its_library_gets_one_line(self):
        lines = self.passes(headless_tests, "[no-wayland]", LD_LIBRARY_PATH=self.hiding(WAYLAND_LIBRARY))
        self.assertRegex("\n".join(lines), rf"\A.*{WAYLAND_LIBRARY}.*\Z")

    def test_the_newest_extensions_do_not_need_their_earlier_names(self):
        earlier = "VK_EXT_surface_maintenance1,VK_KHR_present_id"
        self.assertEqual(self.passes(headless_tests, "[newest]", RETRIEVER_HIDE=earlier), [])

    def test_the_earlier_extensions_do_not_need_their_newest_names(self):
        newest = "VK_KHR_surface_maintenance1,VK_KHR_present_id2"
        self.assertEqual(self.passes(headless_tests, "~[invalid]~[newest]", RETRIEVER_HIDE=newest), [])

    def test_each_presented_frame_is_dumped(self):
        dump = self.folder / "new folder"
        self.assertEqual(self.passes(headless_tests, "[frames]", RETRIEVER_DUMP=str(dump)), [])
        self.assertEqual(sorted(path.name for path in dump.iterdir()), ["frame-000001.png", "frame-000002.png"])
        opaque = [bytes(value for x in range(37) for value in pattern(x, y, 1)[:3] + [255]) for y in range(21)]
        with_alpha = [bytes(value for x in range(37) for value in pattern(x, y, 2)) for y in range(21)]
        self.assertEqual(read_png(dump / "frame-000001.png"), opaque)
        self.assertEqual(read_png(dump / "frame-000002.png"), with_alpha)

    def test_a_dump_that_cannot_be_written_gets_one_line(self):
        (self.folder / "file").touch()
        lines = self.passes(headless_tests, "[frames]", RETRIEVER_DUMP=str(self.folder / "file"))
        self.assertEqual(len(lines), 1, lines)
        self.assertIn("frame-000001.png", lines[0])


class Windows(Case):
    def passes_quietly(self, tags, display, **variables):
        self.assertEqual(self.passes(x11_tests, tags, DISPLAY=display, **variables), [])

    def test_with_shared_memory(self):
        with xvfb(*SMALL_REQUESTS, screen=LARGE_SCREEN) as display:
            self.passes_quietly("[shared],[any],[large],[alpha]", display)

    def test_without_the_shared_memory_extension(self):
        with xvfb("-extension", "MIT-SHM", *SMALL_REQUESTS, screen=LARGE_SCREEN) as display:
            self.passes_quietly("[plain],[any],[large],[alpha]", display)

    def test_under_a_limit_on_the_size_of_files(self):
        with xvfb() as display:
            self.assertEqual(self.passes("prlimit", "--fsize=0", x11_tests, "[plain],[any]", DISPLAY=display), [])

    def test_over_tcp(self):
        with xvfb() as display, relay(display, socket.AF_INET) as remote:
            self.passes_quietly("[plain],[any]", remote)

    def test_through_a_local_socket_that_drops_descriptors(self):
        with xvfb() as display, relay(display, socket.AF_UNIX) as remote:
            self.passes_quietly("[plain],[any]", remote)

    def test_on_screens_of_other_depths(self):
        for depth, options in (16, ()), (16, ("-extension", "MIT-SHM")), (30, ()):
            with self.subTest(depth=depth, options=options), xvfb(*options, screen=f"320x200x{depth}") as display:
                self.passes_quietly("[any]", display)

    def test_a_palette_gets_one_line(self):
        with xvfb(screen="320x200x8") as display:
            self.assertRegex("\n".join(self.passes(x11_tests, "[palette]", DISPLAY=display)), r"\A.*TrueColor.*\Z")

    def test_without_the_shared_memory_library(self):
        with xvfb() as display:
            self.passes_quietly("[plain],[any]", display, LD_LIBRARY_PATH=self.hiding("libxcb-shm.so.0"))

    def test_xlib_without_its_bridge_to_xcb_gets_one_line(self):
        path = self.hiding("libX11-xcb.so.1")
        with xvfb() as display:
            lines = self.passes(x11_tests, "[no-x11-xcb]", DISPLAY=display, LD_LIBRARY_PATH=path)
        self.assertRegex("\n".join(lines), r"\A.*libX11-xcb\.so\.1.*\Z")

    def test_the_validation_layer_is_silent(self):
        with xvfb() as display:
            self.passes_quietly("[any]~[invalid]~[grab],[alpha]", display, **VALIDATED)


class Wayland(Case):
    def run_tests(self, tags, renders=True, **variables):
        with weston(renders=renders) as compositor:
            return self.passes(wayland_tests, tags, **compositor, **variables)

    def commits(self, tags):
        """For each commit of the driver's, the names and arguments of its other requests to the surface."""
        log = "\n".join(self.run_tests(tags, WAYLAND_DEBUG="client"))
        requests = re.findall(r"-> wl_surface[@#](\d+)\.(\w+)\((.*)\)", log)
        # Each connection's first commit is that of the backdrop.
        backdrop_id, found = requests[0][0], [[]]
        for name, arguments in (request[1:] for request in requests if request[0] != backdrop_id):
            if name == "commit":
                found.append([])
            else:
                found[-1].append((name, arguments))
        return found[:-1]

    def test_with_shared_memory(self):
        self.assertEqual(self.run_tests("[any]"), [])

    def test_with_a_compositor_that_has_only_the_required_formats(self):
        self.assertEqual(self.run_tests("[bgra-only]", renders=False), [])

    def test_the_validation_layer_is_silent(self):
        self.assertEqual(self.run_tests("[any]~[invalid]", **VALIDATED), [])

    def test_damage_is_whole_at_first_and_on_an_old_surface_and_else_the_rectangles_or_their_bounds(self):
        whole = [("damage", "0, 0, 2147483647, 2147483647")]
        rectangles = [("damage_buffer", "11, 7, 21, 30"), ("damage_buffer", "60, 0, 7, 2")]
        damage = [[request for request in commit if "damage" in request[0]] for commit in self.commits("[damage]")]
        self.assertEqual(damage, [whole, rectangles, [("damage_buffer", "11, 0, 56, 37")], whole, whole, whole])

    def test_only_fifo_asks_to_be_told_of_the_painting(self):
        self.assertEqual(["frame" in dict(commit) for commit in self.commits("[modes]")],
                         [False, True, True, False, False])

    def test_a_compositor_that_is_killed_gets_one_line(self):
        for tag in "[killed]", "[killed-waiting]":
            with self.subTest(tag):
                self.assertRegex("\n".join(self.run_tests(tag)), r"\Aretriever: the Wayland surface is lost: .*\Z")

    def test_a_swapchain_of_one_image_gets_one_line(self):
        self.assertRegex("\n".join(self.run_tests("[one-image]")), r"\Aretriever: .*minImageCount is 1.*\Z")

    def test_memory_that_cannot_be_shared_gets_one_line(self):
        with weston() as compositor:
            lines = self.passes("prlimit", "--fsize=1000000", wayland_tests, "[no-memory]", RETRIEVER_CACHE="off",
                                **compositor)
        self.assertRegex("\n".join(lines), r"\Aretriever: cannot share .*\Z")


class WaylandCube(Case):
    def test_presents_every_frame_and_the_validation_layer_is_silent(self):
        for options in [], ["--incremental_present", "--present_mode", "1"]:
            with self.subTest(options), weston("kiosk", width=500, height=500) as compositor:
                # With --validate, vkcube fails after any message. Its rectangles fit only a screen of its own size.
                lines = self.passes("vkcube-wayland", "--validate", "--c", "10", *options, WAYLAND_DEBUG="client",
                                    **compositor)
                log = "\n".join(lines)
                self.assertEqual(len(re.findall(r"-> wl_surface[@#]\d+\.attach\(wl_buffer", log)), 10)
                self.assertRegex(log, r"wl_buffer[@#]\d+\.release")
                self.assertNotRegex(log, r"retriever:|\.error\(")


class Cube(Case):
    def test_runs_under_the_validation_layer(self):
        with xvfb() as display:
            for options in [], ["--incremental_present", "--present_mode", "0"]:
                self.passes("vkcube", "--validate", "--c", "10", *options, DISPLAY=display)

    def test_the_screen_shows_the_dumped_frame(self):
        # The third frame's dump fills this pipe, which holds the driver while the second is on the screen.
        os.mkfifo(self.folder / "frame-000003.png")
        pipe = os.open(self.folder / "frame-000003.png", os.O_RDONLY | os.O_NONBLOCK)
        with xvfb("-fbdir", str(self.folder)) as display, open(pipe, "rb") as third_frame:
            variables = {**os.environ, "DISPLAY": display, "RETRIEVER_DUMP": str(self.folder)}
            with subprocess.Popen(["vkcube", "--c", "3"], env=variables, stderr=subprocess.DEVNULL) as cube:
                while not select.select([pipe], [], [], 0.1)[0]:
                    self.assertIsNone(cube.poll())
                screen = read_window(self.folder / "Xvfb_screen0", 500, 500)
                os.set_blocking(pipe, True)
                third_frame.read()
        self.assertEqual(cube.returncode, 0)
        self.assertTrue(screen == read_png(self.folder / "frame-000002.png"))
        self.assertFalse(screen == read_png(self.folder / "frame-000001.png"), "the cube turns")
        self.assertEqual(list(screen[0][:4]), [51, 51, 51, 255], "the background is 0.2")
        self.assertGreater(len(set(b"".join(screen))), 100, "the cube has a texture")

    def test_the_last_frame_is_shown_before_the_program_ends(self):
        for mode in "0", "1", "2":
            with self.subTest(mode=mode), xvfb("-fbdir", str(self.folder)) as display, backdrop(display):
                self.passes("vkcube", "--c", "5", "--present_mode", mode, DISPLAY=display,
                            RETRIEVER_DUMP=str(self.folder))
                screen = read_window(self.folder / "Xvfb_screen0", 500, 500)
                self.assertTrue(screen == read_png(self.folder / "frame-000005.png"))


if __name__ == "__main__":
    library, headless_tests, x11_tests, wayland_tests = sys.argv[1:5]
    unittest.main(argv=sys.argv[:1] + sys.argv[5:])
