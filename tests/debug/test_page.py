"""The page of a trace, in headless Chromium."""

import json
import shutil
import unittest

from browser import Browser
from programs import InFolder, broken, retriever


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

    def test_hostile_names_stay_text(self):
        name = "<img src=x><!--<script>.jsonl"
        self.open_program("hostile-names", name=name)
        label = json.loads((self.folder / name).read_text("utf-8").split("\n")[1])["labels"][0]
        self.assertEqual(self.browser.evaluate("[document.title, document.images.length, document.scripts.length]"),
                         [name, 0, 2])
        self.assertEqual(self.browser.texts("#title"), [f"draw 1 {label}"])
