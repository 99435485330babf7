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
            (source / "jit").mkdir()
            (source / "jit/meson.build").write_text("subdir('cache')\nsubdir('orc')\n")
            (source / "base").mkdir()
            (source / "base/meson.build").write_text("subdir('os')\n")
            (source / room).mkdir(exist_ok=True)
            (source / room / "file.cpp").write_text(f"#include {header}\n" if "<" in header
                                                    else f'#include "{header}"\n')
            command = [sys.executable, SCRIPTS / "check_includes.py", source]
            return subprocess.run(command, capture_output=True, text=True)

    def test_a_room_may_include_those_above_it(self):
        self.assertEqual(self.check("raster", "base/log.hpp").returncode, 0)
        self.assertEqual(self.check("jit/orc", "llvm/IR/Module.h").returncode, 0)

    def test_anything_else_is_named(self):
        for room, header in [("base", "raster/setup/bins.hpp"), ("raster", "llvm/IR/Module.h"),
                             ("jit", "../raster/a.hpp"), ("jit/cache", "llvm/IR/Module.h"),
                             ("jit/cache", "raster/setup/bins.hpp")]:
            result = self.check(room, header)
            self.assertEqual(result.returncode, 1)
            self.assertIn(header, result.stderr)

    def test_only_base_os_includes_the_operating_system(self):
        for header in ["unistd.h", "sys/mman.h", "pthread.h", "windows.h", "mach/mach.h", "filesystem", "csignal"]:
            self.assertEqual(self.check("base/os", f"<{header}>").returncode, 0)
            for room in ["base", "jit/orc", "raster"]:
                self.assertIn(f"only base/os/ may include {header}", self.check(room, f"<{header}>").stderr)
        for header in ["<string_view>", "<immintrin.h>", "<vulkan/vulkan_core.h>"]:
            self.assertEqual(self.check("raster", header).returncode, 0)

    def test_an_inner_room_that_the_build_does_not_enter_is_named(self):
        self.assertIn("jit/attic/", self.check("jit/attic", "base/log.hpp").stderr)


if __name__ == "__main__":
    unittest.main()
