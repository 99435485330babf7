"""The driver as a file in other people's processes: its symbols, its settings and the module beside it.

Usage: test_library.py DRIVER_LIBRARY TEST_PROGRAM
"""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ONE_DRAW = "an attribute may be longer than the stride"


def draw(**variables):
    """Runs one passing test. Returns its exit status and the driver's lines."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RETRIEVER_")}
    environment = {**inherited, "RETRIEVER_CACHE": "off", **variables}
    result = subprocess.run([program, ONE_DRAW], env=environment, capture_output=True, text=True)
    return result.returncode, result.stderr.splitlines()


def draw_without_module(tier):
    with tempfile.TemporaryDirectory() as folder:
        manifest = Path(folder, "icd.json")
        manifest.write_text(json.dumps({"file_format_version": "1.0.1",
                                        "ICD": {"library_path": shutil.copy(library, folder), "api_version": "1.1.0"}}))
        return draw(VK_DRIVER_FILES=str(manifest), VK_ICD_FILENAMES=str(manifest), RETRIEVER_TIER=tier)


class Library(unittest.TestCase):
    def test_exports_only_the_loader_interface(self):
        listing = subprocess.check_output(["nm", "--dynamic", "--defined-only", library], text=True)
        symbols = [line.split()[-1] for line in listing.splitlines()]
        self.assertIn("vk_icdGetInstanceProcAddr", symbols)
        self.assertEqual([symbol for symbol in symbols if not symbol.startswith("vk_icd")], [])

    def test_does_not_load_llvm_with_itself(self):
        dynamic_section = subprocess.check_output(["readelf", "--dynamic", library], text=True)
        self.assertIn("libc.so", dynamic_section)
        self.assertNotIn("LLVM", dynamic_section)

    def test_says_nothing_when_all_is_well(self):
        self.assertEqual(draw(), (0, []))

    def test_a_misspelt_name_gets_one_line_that_lists_the_right_ones(self):
        status, lines = draw(RETRIEVER_THREAD="2")
        self.assertEqual((status, len(lines)), (0, 1), lines)
        for word in ("RETRIEVER_THREAD:", "RETRIEVER_THREADS", "RETRIEVER_ISA", "RETRIEVER_TIER", "RETRIEVER_DEBUG"):
            self.assertIn(word, lines[0])

    def test_a_misspelt_value_gets_one_line_that_lists_the_right_ones(self):
        for name, value, right in [("RETRIEVER_ISA", "avx", "avx512, avx2, sse4"),
                                   ("RETRIEVER_TIER", "interpret", "auto, jit, baseline, interpreter"),
                                   ("RETRIEVER_THREADS", "0", "1 to"), ("RETRIEVER_THREADS", "two", "1 to")]:
            with self.subTest(name=name, value=value):
                status, lines = draw(**{name: value})
                self.assertEqual((status, len(lines)), (0, 1), lines)
                self.assertIn(f"{name}={value}", lines[0])
                self.assertIn(right, lines[0])

    def test_debug_ir_prints_routines(self):
        status, lines = draw(RETRIEVER_DEBUG="ir")
        self.assertEqual(status, 0)
        self.assertGreater(len(lines), 20)

    def test_interprets_without_the_compiler_module(self):
        self.assertEqual(draw_without_module("auto")[0], 0)

    def test_fails_with_a_line_where_the_missing_compiler_was_demanded(self):
        status, lines = draw_without_module("jit")
        self.assertGreater(status, 0, "a failed test, not a crash")
        self.assertTrue(any(line.startswith("retriever: ") for line in lines), lines)


if __name__ == "__main__":
    library, program = sys.argv[1:]
    unittest.main(argv=sys.argv[:1])
