"""The driver among files that it may not grow or trust. Usage: test_files.py HOST_TESTS"""
import os
import resource
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.cache = self.folder / "cache"

    def draw(self, limit_bytes=None, stderr=subprocess.PIPE, **settings):
        """Returns the driver's lines."""
        def limit():
            if limit_bytes is not None:
                resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))

        environment = {**os.environ, "RETRIEVER_TIER": "jit", "RETRIEVER_CACHE": str(self.cache), **settings}
        result = subprocess.run([program, "[ordinary]"], env=environment, cwd=self.folder, preexec_fn=limit, text=True,
                                stdout=subprocess.PIPE, stderr=stderr)
        self.assertEqual(result.returncode, 0, result.stdout + (result.stderr or ""))
        return (result.stderr or "").splitlines()

    def test_a_cache_past_the_limit_on_sizes_keeps_nothing(self):
        self.assertEqual(self.draw(limit_bytes=64), [])
        self.assertEqual([path for path in self.cache.rglob("*") if path.is_file()], [])

    def test_a_dump_past_the_limit_gets_one_line(self):
        lines = self.draw(limit_bytes=4096, RETRIEVER_DUMP="dump")
        self.assertRegex("\n".join(lines), r"\A.*cannot write .*File too large\Z")

    def test_object_files_past_the_limit_run_from_memory(self):
        self.assertIn("File too large", self.draw(limit_bytes=4096, RETRIEVER_DEBUG="objects")[0])

    def test_lines_past_the_limit_are_dropped(self):
        with open(self.folder / "log", "w") as log:
            self.draw(limit_bytes=20, stderr=log, RETRIEVER_DEBUG="jit")
        self.assertEqual((self.folder / "log").read_text(), "retriever: compiled ")

    def test_a_cache_that_others_can_write_gets_one_line(self):
        self.assertEqual(self.draw(), [])
        for pattern in "*/*.code", "code-*":
            for path in self.cache.glob(pattern):
                path.chmod(0o770)
            self.assertRegex("\n".join(self.draw()), r"\Aretriever: ignoring cached code.*/cache/code-.* other users\Z")


if __name__ == "__main__":
    program = os.path.abspath(sys.argv[1])
    unittest.main(argv=sys.argv[:1])
