"""The trace and the dumped attachments."""

import json
import struct
import zlib

from programs import BROKEN, InFolder, broken, later_stages, retriever


class Traced(InFolder):
    def trace(self, *arguments, **settings):
        self.path = self.folder / "trace.jsonl"
        self.result = broken(*arguments, TRACE=self.path, **settings)
        return [json.loads(line) for line in self.path.read_bytes().splitlines()]


def of_type(records, kind):
    return [record for record in records if record["type"] == kind]


class Trace(Traced):
    def test_it_holds_the_primitives_that_a_later_stage_made(self):
        path = self.folder / "trace.jsonl"
        self.assertEqual(later_stages(TRACE=path, DEBUG="check").stderr, "")
        records = [json.loads(line) for line in path.read_bytes().splitlines()]
        self.assertEqual([(draw["topology"], draw["last_stage"]) for draw in of_type(records, "draw")],
                         [("POINT_LIST", "geometry"), ("PATCH_LIST", "tessellation evaluation")])
        self.assertEqual([vertex["position"][0] for vertex in of_type(records, "vertex")], [7.5, 7.5, 8.5, 8])
        primitives = of_type(records, "primitive")
        self.assertEqual([primitive["draw"] for primitive in primitives], [1] * 4 + [2] * 6)
        self.assertEqual(primitives[0]["positions"], [[-1, -1, 0, 1], [0, -1, 0, 1], [-1, 1, 0, 1]])
        # The six triangles tile the patch.
        area = sum(abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2
                   for a, b, c in (primitive["positions"] for primitive in primitives[4:]))
        self.assertAlmostEqual(area, 0.5, places=5)

    def test_it_holds_the_state_and_every_fetch(self):
        records = self.trace("short-instance-buffer")
        self.assertEqual(self.result.stderr, "")
        self.assertEqual(records[0], {"type": "retriever-trace", "version": 1})
        self.assertEqual(records[1]["bindings"][2], {"binding": 2, "buffer": "colours", "offset": 0, "size": 224,
                                                     "stride": 16, "rate": "instance", "divisor": 4})
        self.assertEqual(records[1]["state"]["viewport"], [0, 0, 256, 256, 0, 1])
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


def rows_of(path, extent=(256, 256)):
    """Of a PNG of that extent: each row is a filter byte and then RGBA."""
    rest, chunks = path.read_bytes()[8:], {}
    while rest:
        size, kind = struct.unpack_from(">I4s", rest)
        assert zlib.crc32(rest[4:8 + size]).to_bytes(4, "big") == rest[8 + size:12 + size]
        chunks[kind], rest = chunks.get(kind, b"") + rest[8:8 + size], rest[12 + size:]
    assert struct.unpack(">II5B", chunks[b"IHDR"]) == (*extent, 8, 6, 0, 0, 0)
    return zlib.decompress(chunks[b"IDAT"])


class Dump(InFolder):
    def test_each_pass_becomes_a_png(self):
        retriever("run", "--dump", self.folder / "new", "--", BROKEN, "frames", "mended")
        paths = sorted((self.folder / "new").iterdir())
        self.assertEqual([path.name for path in paths], [f"pass-00000{n}-colour0.png" for n in range(1, 6)])
        rows = rows_of(paths[0])
        self.assertEqual(list(rows[1:5]), [191, 223, 255, 255])
        # Just above the root of the first blade.
        self.assertEqual(list(rows[80 * 1025 + 1 + 17 * 4:][:4]), [32, 191, 64, 255])

    def test_each_layer_that_a_geometry_shader_chooses_is_dumped(self):
        later_stages(DUMP=self.folder)
        layers = [list(rows_of(self.folder / f"pass-000001-colour0{layer}.png", (4, 1))[1::4])
                  for layer in ("", "-layer1", "-layer2")]
        self.assertEqual(layers, [[255, 255, 0, 0], [0, 0, 0, 0], [0, 0, 255, 255]])

    def test_a_resolve_attachment_is_dumped_after_its_resolve(self):
        broken("multisampled", DUMP=self.folder)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()),
                         ["pass-000001-colour0-resolved.png", "pass-000001-colour0.png"])
        rows = rows_of(self.folder / "pass-000001-colour0-resolved.png")
        self.assertEqual(list(rows[80 * 1025 + 1 + 17 * 4:][:4]), [32, 191, 64, 255])
        # The edges have shades that no single sample has.
        self.assertGreater(len(set(rows)), len(set(rows_of(self.folder / "pass-000001-colour0.png"))))

    def test_a_folder_that_cannot_be_written_gets_one_line(self):
        result = broken("frames", "mended", DUMP="/dev/null/folder")
        self.assertEqual((result.returncode, result.stderr.count("cannot write")), (0, 1))
