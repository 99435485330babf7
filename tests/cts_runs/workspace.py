"""A scratch folder in which a test calls the commands as a user does."""
import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMMANDS = Path(__file__).resolve().parents[2] / "cts-runs"
STAND_IN = Path(__file__).resolve().with_name("stand_in.py")


class Workspace(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="cts runs ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.trace = self.folder / "trace"
        self.environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder), "STAND_IN_TRACE": str(self.trace)}
        self.set_driver()

    def set_driver(self, **behaviour):
        self.write("icd.json", json.dumps({"ICD": {"library_path": "toy.so"}, "stand_in": behaviour}))

    def write(self, name, contents):
        (self.folder / name).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return name

    def command_line(self, name, *arguments):
        fixed = ["--deqp-vk", str(STAND_IN), "--icd", "icd.json", "-o", "out", "-j", "2"] if name == "run" else []
        return [sys.executable, str(COMMANDS / name), *fixed, *arguments]

    def call(self, name, *arguments, status=0):
        """Returns what the command printed, on either stream."""
        done = subprocess.run(self.command_line(name, *arguments), cwd=self.folder, env=self.environment, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=50)
        self.assertEqual(done.returncode, status, done.stdout)
        self.assertNotIn("Traceback", done.stdout)
        return done.stdout

    def rows(self, run="out"):
        with open(self.folder / run / "results.csv", newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def statuses(self, run="out"):
        return {row["case"].rpartition(".")[2]: row["status"] for row in self.rows(run)}
