import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"


class IncludeOrder(unittest.TestCase):
    def check(self, room, header):
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder)
            (source / "meson.build").write_text("subdir('base')\nsubdir('jit')\nsubdir('raster')\n")
            (source / room).mkdir()
            (source / room / "file.cpp").write_text(f'#include "{header}"\n')
            command = [sys.executable, SCRIPTS / "check_includes.py", source]
            return subprocess.run(command, capture_output=True, text=True)

    def test_a_room_may_include_those_above_it(self):
        self.assertEqual(self.check("raster", "base/log.hpp").returncode, 0)
        self.assertEqual(self.check("jit", "llvm/IR/Module.h").returncode, 0)

    def test_anything_else_is_named(self):
        for room, header in [("base", "raster/bins.hpp"), ("raster", "llvm/IR/Module.h"), ("jit", "../raster/a.hpp")]:
            result = self.check(room, header)
            self.assertEqual(result.returncode, 1)
            self.assertIn(header, result.stderr)


if __name__ == "__main__":
    unittest.main()
