"""The page of a trace, in headless Chromium."""

import json
import shutil
import unittest

from browser import Browser
from programs import FIXTURE, InFolder, broken, later_stages, retriever


@unittest.skipUnless(shutil.which("chromium"), "needs chromium on PATH")
class Page(InFolder):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.problems(), [])

    def open(self, trace):
        self.assertEqual(retriever("view", trace, "-o", self.folder / "page.html").returncode, 0)
        self.browser.open(self.folder / "page.html")

    def open_program(self, *arguments, name="trace.jsonl"):
        broken(*arguments, TRACE=self.folder / name)
        self.open(self.folder / name)

    def test_a_draw_after_the_cut_shows_its_message(self):
        broken("meadows", TRACE=self.folder / "trace.jsonl", TRACE_MIB=1)
        lines = (self.folder / "trace.jsonl").read_text().splitlines(keepends=True)
        (self.folder / "last.jsonl").write_text("".join(line for line in lines if json.loads(line).get("draw", 3) == 3))
        self.open(self.folder / "last.jsonl")
        self.assertEqual(self.browser.texts("#title"), ["draw 3 grass"])
        self.assertIn("reads past the end", self.browser.texts("#messages")[0])

    def test_hostile_names_stay_text(self):
        name = "<img src=x><!--<script>.jsonl"
        self.open_program("hostile-names", name=name)
        label = json.loads((self.folder / name).read_text("utf-8").split("\n")[1])["labels"][0]
        self.assertEqual(self.browser.evaluate("[document.title, document.images.length, document.scripts.length]"),
                         [name, 0, 2])
        self.assertEqual(self.browser.texts("#title"), [f"draw 1 {label}"])
        self.assertIn(label, self.browser.texts(".binding")[2])
        self.assertIn("</script><img", self.browser.texts("#messages")[0])

    def test_hostile_text_in_any_member_stays_text(self):
        text = FIXTURE.read_text("utf-8")
        for word in ("vkCmdDrawIndexed", "TRIANGLE_STRIP", "blades", "in_colour", "R8G8B8A8_UNORM", "misaligned",
                     "00ff33ff", "nan", "NONE", "cull_mode", "note"):
            text = text.replace(f'"{word}"', '"<img src=x>"')
        (self.folder / "trace").write_text(text, "utf-8")
        self.open(self.folder / "trace")
        self.assertEqual(self.browser.evaluate("document.images.length"), 0)
        self.assertIn("[0] -0.5, 0, 0, 1 <img src=x>", self.browser.texts("#rows .chosen > *"))

    def test_it_opens_on_the_first_fault_and_marks_it_everywhere(self):
        self.open_program("short-instance-buffer")
        self.assertEqual(self.browser.texts("#rows .chosen > .number, #rows .chosen > .fault"),
                         ["41", "0", "[14] 0, 0, 0, 0 out-of-range"])
        self.assertEqual(self.browser.texts(".bytes .fault"), ["0..15 in_colour R32G32B32A32_SFLOAT"])
        self.assertEqual(self.browser.texts(".reading")[2], "5 + (41 - 5) / 4 = [14]")

    def test_a_choice_in_one_part_shows_in_the_others(self):
        def marks():
            return self.browser.evaluate("byId('geometry').toDataURL()")

        self.open_program("short-instance-buffer")
        before = marks()
        # The middle of the eleventh of 60 instances.
        self.browser.click(".binding:last-child .strip", across=10.5 / 60)
        self.assertEqual(self.browser.texts("#rows .chosen > .number"), ["15", "0"])
        self.assertNotEqual(marks(), before)
        self.browser.click("#rows .chosen + .row")
        self.browser.press("ArrowDown")
        self.assertIn("instance 15, vertex 2:", self.browser.texts("#selected")[0])
        self.browser.click("#only-faults")
        self.assertEqual(self.browser.texts("#rows .row:not(.head) > :first-child")[0], "41")

    def test_version_1_shows_each_of_its_draws(self):
        self.open(FIXTURE)
        self.assertIn("cut at 1 MiB", self.browser.texts("#warnings")[0])
        self.assertEqual(self.browser.texts("#count"), ["4 of 4 vertices"])
        self.browser.click("#draws .row:last-child")
        self.browser.click("#fit")
        self.assertEqual(self.browser.texts("#rows .chosen > *")[:4], ["1", "0", "0", "[0] 18446744073709551615"])
        self.browser.click("#only-messages")
        self.assertEqual(len(self.browser.texts("#draws .row")), 1)

    def test_the_picture_has_the_primitives_of_the_last_stage(self):
        def is_painted(x, y):
            return self.browser.evaluate(f"""geometry.context.getImageData(
                ...geometry.place([{x}, {y}]).map((value) => value * devicePixelRatio), 1, 1).data[3] > 0""")

        later_stages(TRACE=self.folder / "trace.jsonl")
        self.open(self.folder / "trace.jsonl")
        self.assertIn("4 primitives from the geometry shader", self.browser.texts("#call")[0])
        self.browser.click("#draws .row:last-child")
        self.assertIn("6 primitives from the tessellation evaluation shader", self.browser.texts("#call")[0])
        self.assertEqual(self.browser.texts("#unseen"), [""])
        self.assertEqual([is_painted(0.1, -0.4), is_painted(0.4, 0.4)], [True, False])
        # No corner in the picture is a vertex of the table.
        self.browser.click("#geometry", 0.5, 0.7)
        self.assertIn("vertex 0: position (7.5, -0.5, 0, 1)", self.browser.texts("#selected")[0])

    def test_adjacent_vertices_are_no_corners(self):
        self.open(FIXTURE)
        for topology, expected in {
            "LINE_LIST_WITH_ADJACENCY": [[1, 2], [5, 6], [10, 11]],
            "LINE_STRIP_WITH_ADJACENCY": [[n, n + 1] for n in (1, 2, 3, 4, 5, 6, 10)],
            "TRIANGLE_LIST_WITH_ADJACENCY": [[0, 2, 4]],
            "TRIANGLE_STRIP_WITH_ADJACENCY": [[0, 2, 4], [2, 4, 6]],
            "TRIANGLE_LIST": [[0, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11]],
            "PATCH_LIST": [],
        }.items():
            draw = {"topology": topology, "indices": {}, "rows": [], "order": [*range(9), None, 9, 10, 11, 12]}
            self.assertEqual(self.browser.evaluate(f"Geometry.primitives({json.dumps(draw)})"), expected, topology)

    def test_a_trace_without_draws_or_vertices_opens(self):
        lines = FIXTURE.read_text("utf-8").splitlines(keepends=True)
        for count, title in (1, "The trace has no draws."), (2, "draw 3 frame > prés 🌾"):
            (self.folder / "trace").write_text("".join(lines[:count]), "utf-8")
            self.open(self.folder / "trace")
            self.assertEqual(self.browser.texts("#title"), [title])

    def test_only_the_visible_ones_of_100000_rows_exist(self):
        self.open_program("meadow")
        self.assertEqual(self.browser.texts("#count"), ["4,062 of 100,002 vertices"])
        self.assertEqual(self.browser.texts("#rows .chosen > .number"), ["31985", "0"])
        # The tip of the first blade is nearest to the corner.
        self.browser.click("#geometry", 0.01, 0.01)
        self.assertEqual(self.browser.texts("#rows .chosen > .number"), ["5", "2"])
        self.browser.click("#rows .chosen")
        self.browser.press("End")
        self.assertEqual(self.browser.texts("#rows .chosen > .number"), ["33338", "2"])
        self.assertLess(self.browser.evaluate("document.querySelectorAll('*').length"), 500)
