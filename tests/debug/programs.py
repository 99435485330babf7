"""Runs the programs of broken.cpp and the retriever command."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

BROKEN = os.environ["BROKEN"]
MANIFEST = os.environ["VK_DRIVER_FILES"]
COMMAND = Path(__file__).resolve().parents[2] / "tools" / "retriever"


def start(arguments, settings):
    environment = {**os.environ, **{f"RETRIEVER_{name}": str(value) for name, value in settings.items()}}
    return subprocess.run(list(map(str, arguments)), env=environment, capture_output=True, encoding="utf-8",
                          errors="replace", timeout=120)


def broken(*arguments, **settings):
    return start([BROKEN, *arguments], settings)


def retriever(*arguments, **settings):
    return start([sys.executable, COMMAND, *arguments], settings)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
