"""Runs the programs of broken.cpp and the retriever command."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

BROKEN = os.environ["BROKEN"]
MANIFEST = os.environ["VK_DRIVER_FILES"]
COMMAND = os.environ["COMMAND"]
FIXTURE = Path(__file__).with_name("version-1.jsonl")


def start(arguments, settings):
    environment = {**os.environ, **{f"RETRIEVER_{name}": str(value) for name, value in settings.items()}}
    return subprocess.run(list(map(str, arguments)), env=environment, capture_output=True, encoding="utf-8",
                          errors="replace", timeout=120)


def broken(*arguments, **settings):
    return start([BROKEN, *arguments], settings)


def later_stages(**settings):
    return start([os.environ["LATER_STAGES"]], settings)


def retriever(*arguments, **settings):
    return start([COMMAND, *arguments], settings)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
