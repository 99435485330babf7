"""The trace, its page, and the dumped attachments."""

import json
import os
import shutil
import struct
import subprocess
import unittest
import urllib.parse
import zlib

from programs import BROKEN, MANIFEST, InFolder, broken, retriever


class Traced(InFolder):
    def trace(self, *arguments, **settings):
        self.path = self.folder / "trace.jsonl"
        self.result = broken(*arguments, TRACE=self.path, **settings)
        return [json.loads(line) for line in self.path.read_bytes().splitlines()]


def of_type(records, kind):
    return [record for record in records if record["type"] == kind]


class Trace(Traced):
    def test_it_holds_the_state_and_every_fetch(self):
        records = self.trace("short-instance-buffer")
        self.assertEqual(self.result.stderr, "")
        self.assertEqual(records[0], {"type": "retriever-trace", "version": 1})
        self.assertEqual(records[1]["bindings"][2], {"binding": 2, "buffer": "colours", "offset": 0, "size": 224,
                                                     "stride": 16, "rate": "instance", "divisor": 4})
        self.assertEqual(records[2]["vertices"], [0, 1, 2])
        rows = of_type(records, "vertex")
        self.assertEqual([(row["instance"], row["vertex"]) for row in rows],
                         [(instance, vertex) for instance in range(5, 65) for vertex in range(3)])
        for row in rows:
            corner, root, colour = row["attributes"]
            element = 5 + (row["instance"] - 5) // 4
            value = [element % 4 / 8, 0.75, 0.25, 1] if element < 14 else [0, 0, 0, 0]
            self.assertEqual(colour, {"location": 2, "element": element, "offset": element * 16,
                                      "bytes": struct.pack("4f", *value).hex(), "value": value,
                                      **({} if element < 14 else {"fault": "out-of-range"})})
            self.assertAlmostEqual(row["position"][1], corner["value"][1] + root["value"][1], places=6)
        self.assertEqual(records[-1]["rule"], "VUID-vkCmdDrawIndexed-None-02721")

    def test_values_are_converted_and_nan_is_text(self):
        colour = of_type(self.trace("numeric-type"), "vertex")[0]["attributes"][2]
        self.assertEqual(colour["value"], list(struct.pack("f", 1 / 8)))
        self.assertEqual(of_type(self.trace("nan-position"), "vertex")[2]["position"][0], "nan")

    def test_tiers_and_threads_do_not_change_it(self):
        self.assertEqual(self.trace("meadow", TIER="jit", THREADS=5, TRACE_MIB=6),
                         self.trace("meadow", TIER="interpreter", THREADS=1, TRACE_MIB=6))

    def test_draws_can_be_selected(self):
        self.assertEqual({record["draw"] for record in self.trace("frames", "mended", TRACE_DRAWS="1,4-")[1:]},
                         {1, 4, 5})
        self.assertIn("ignoring RETRIEVER_TRACE_DRAWS=3-2", broken("frames", "mended", TRACE_DRAWS="3-2").stderr)

    def test_the_cap_cuts_between_records_and_says_so(self):
        self.assertEqual(self.trace("meadow", TRACE_MIB=1)[-1], {"type": "cut", "limit_bytes": 1 << 20})
        self.assertLessEqual(self.path.stat().st_size, 1 << 20)
        self.assertIn("is cut at 1 MiB", self.result.stderr)
        self.assertIn("was cut at 1 MiB", retriever("view", self.path).stderr)

    def test_a_crash_leaves_all_that_ran(self):
        self.assertEqual(len(of_type(self.trace("frames"), "vertex")), 5 * 180)
        self.assertEqual(self.result.returncode, -9)

    def test_a_path_that_cannot_be_written_stops_only_the_trace(self):
        result = broken("frames", "mended", TRACE=self.folder / "absent" / "trace")
        self.assertEqual(result.returncode, 0)
        self.assertIn("cannot be written", result.stderr)

    def test_view_takes_a_torn_end_and_refuses_other_damage(self):
        self.trace("frames")
        whole = self.path.read_bytes()
        for content, status, text in [(whole[:-9], 0, "ends inside a record"), (b"", 2, "is empty"),
                                      (b"[1]\n", 2, "is not a trace"), (whole + b"{}\n", 2, "is damaged"),
                                      (whole.replace(b'"version":1', b'"version":2'), 2, "version 2")]:
            self.path.write_bytes(content)
            result = retriever("view", self.path)
            self.assertEqual(result.returncode, status)
            self.assertIn(text, result.stderr)


@unittest.skipUnless(shutil.which("chromium"), "needs chromium on PATH")
class Page(Traced):
    def evaluate(self, script):
        """Runs a function's body in the page, and gives what it returns."""
        self.assertEqual(retriever("view", self.path).returncode, 0)
        page = self.path.with_suffix(".html")
        with page.open("a") as file:
            file.write(f"<script>onload = () => document.documentElement.textContent = "
                       f"encodeURIComponent(JSON.stringify((() => {{ {script} }})()))</script>")
        flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync",
                 "--disable-component-update", "--disable-quic", "--window-size=1280,800",
                 f"--user-data-dir={self.folder / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        dom = subprocess.run(["chromium", *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True,
                             timeout=120).stdout
        return json.loads(urllib.parse.unquote(dom.partition('lang="en">')[2].partition("<")[0]))

    def test_hostile_names_stay_text(self):
        label = self.trace("hostile-names")[1]["labels"][0]
        self.assertEqual(self.evaluate("return [document.title, document.images.length, byId('title').textContent]"),
                         ["trace.jsonl", 0, f"draw 1 {label}"])

    def test_a_click_on_the_geometry_finds_its_row_among_100000(self):
        self.trace("meadow")
        count, shown, before, after, chosen = self.evaluate("""
            const text = () => byId('selected').textContent, before = text(), canvas = byId('geometry');
            const box = canvas.getBoundingClientRect();
            canvas.dispatchEvent(new MouseEvent('click', {clientX: box.left, clientY: box.top}));
            return [byId('count').textContent, byId('rows').querySelectorAll('.row').length, before, text(),
                    [...byId('rows').querySelectorAll('.chosen .narrow')].map((cell) => cell.textContent)];""")
        self.assertEqual(count, "(4062 of 100002 vertices)")
        self.assertLess(shown, 50)
        self.assertIn("instance 31985, vertex 0,", before)
        self.assertIn("instance 5, vertex 2,", after)
        self.assertEqual(chosen, ["5", "2"])


class Dump(InFolder):
    def test_each_pass_becomes_a_png(self):
        retriever("run", "--icd", MANIFEST, "--dump", self.folder / "new", "--", BROKEN, "frames", "mended")
        paths = sorted((self.folder / "new").iterdir())
        self.assertEqual([path.name for path in paths], [f"pass-00000{n}-colour0.png" for n in range(1, 6)])
        rest, chunks = paths[0].read_bytes()[8:], {}
        while rest:
            size, kind = struct.unpack_from(">I4s", rest)
            self.assertEqual(zlib.crc32(rest[4:8 + size]).to_bytes(4, "big"), rest[8 + size:12 + size])
            chunks[kind], rest = chunks.get(kind, b"") + rest[8:8 + size], rest[12 + size:]
        self.assertEqual(struct.unpack(">II5B", chunks[b"IHDR"]), (256, 256, 8, 6, 0, 0, 0))
        rows = zlib.decompress(chunks[b"IDAT"])
        self.assertEqual(list(rows[1:5]), [191, 223, 255, 255])
        # Just above the root of the first blade.
        self.assertEqual(list(rows[80 * 1025 + 1 + 17 * 4:][:4]), [32, 191, 64, 255])

    def test_a_folder_that_cannot_be_written_gets_one_line(self):
        result = broken("frames", "mended", DUMP="/dev/null/folder")
        self.assertEqual((result.returncode, result.stderr.count("cannot write")), (0, 1))
