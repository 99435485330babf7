"""Expectations, exported results, shards, comparisons and tables."""
import json
from pathlib import Path
from xml.etree import ElementTree

from workspace import Workspace


class Reports(Workspace):
    def test_only_a_listed_status_is_expected(self):
        self.call("run", "*.mixed.*", status=1)
        known = "\ufeffversion 1\r\n*.fail_* Fail Rounding\r\n*.lost Crash|DeviceLost A race\r\n*.pass_1 Fail Old\r\n"
        self.call("report", "out", "--expectations", self.write("known", known + "*.crash Fail Null"), status=1)
        output = self.call("report", "out", "--expectations", self.write("known", known + "*.crash Crash Null"))
        self.assertIn("2  Rounding", output)
        self.assertIn("*.pass_1 is expected to fail, but passes", output)

    def test_expectations_need_a_version_a_status_and_a_reason(self):
        for text, message in [("*.a Fail Why", "'version 1'"), ("version 2", "'version 1'"),
                              ("version 1\n*.a Fail", "known:2"), ("version 1\n*.a Fial Why", "'Fial' is not one of")]:
            self.assertIn(message, self.call("run", "vertex", "--expectations", self.write("known", text), status=2))

    def test_exports_keep_any_message_as_text(self):
        self.call("run", "*.noisy", "*.crash", "*.instanced.*", status=1)
        root = ElementTree.parse(self.folder / "out/junit.xml").getroot()
        self.assertEqual([root.get(count) for count in ("tests", "failures", "errors", "skipped")], list("5112"))
        self.assertEqual(root.find(".//failure").text, "driver: <b>&\ufffd\ufffd\nno newline")
        self.assertEqual(self.rows()[-1]["message"], "'=1+1 \"quoted\", <tag>\ufffd")

    def test_merged_shards_equal_the_whole_run(self):
        self.call("run", "vertex")
        for part in "123":
            self.call("run", "vertex", "--shard", f"{part}/3", "-o", part)
        self.call("merge", "-o", "merged", "3", "1", "2")
        self.assertEqual(self.statuses("merged"), self.statuses())
        self.assertIn("these are 1/3, 3/3", self.call("merge", "-o", "merged", "1", "3", status=2))
        self.call("run", "*.instanced.*", "--shard", "2/3", "-o", "2")
        self.assertIn("differ in selection", self.call("merge", "-o", "merged", "1", "2", "3", status=2))

    def test_a_comparison_and_a_table_show_what_changed(self):
        self.call("run", "vertex")
        group = "dEQP-VK.draw.renderpass."
        self.set_driver(cases={group + "simple_draw.pass_1": "fail", group + "simple_draw.pass_2": "unsupported",
                               group + "simple_draw.pass_3": "crash", group + "instanced.unsupported_1": "pass"})
        self.call("run", "vertex", status=1)
        self.assertIn("2 newly failing, 1 newly passing, 1 newly unsupported",
                      self.call("compare", "out/previous", "out", status=1))
        self.assertIn("pass_3 Pass -> Crash", self.call("compare", "--names", "out/previous", "out", status=1))
        self.call("compare", "out", "out")
        table = self.call("table", "New=out", "Old=out/previous")
        self.assertIn("| `draw.renderpass.simple_draw` | 300 | 297 | 2 | 1 | 300 | 0 | 0 |", table)
        self.assertIn("| **Total** | 303 | 299 | 2 | 2 | 301 | 0 | 2 |", table)

    def test_a_comparison_with_an_unfinished_run_fails(self):
        self.call("run", "*.instanced.*", "-o", "before")
        self.call("run", "*.instanced.*")
        journal = self.folder / "out/results.jsonl"
        lines = journal.read_text().splitlines(keepends=True)
        for kept in (2, 0):
            journal.write_text("".join(lines[:kept]))
            self.assertIn(f"out is unfinished: it has {kept} of 3", self.call("compare", "before", "out", status=1))
        journal.write_text(lines[0])
        self.assertIn("out is unfinished", self.call("compare", "out", "before"))

    def test_white_space_does_not_hide_a_formula(self):
        messages = ["\t=1+1", "\r=1+1", "\n=1+1", "  @SUM(1)", "\u00a0+1", "\uff1d1+1", "\tplain"]
        self.call("run", "*.mixed.*", status=1)
        self.write("out/results.jsonl", "".join(
            json.dumps({"case": f"dEQP-VK.a.{number}", "status": "Pass", "message": message}) + "\n"
            for number, message in enumerate([*messages, "1=1"])))
        self.call("merge", "-o", "merged", "out")
        self.assertEqual([row["message"] for row in self.rows("merged")], ["'" + text for text in messages] + ["1=1"])

    def test_expected_failures_are_counted_by_cause(self):
        self.call("run", "*.mixed.*", "*.noisy", status=1)
        known = self.write("known", "version 1\n*.fail_1 Fail [a|<b> c] One\n*.crash Crash [ a|<b>  c ] Two\n"
                                    "*.fail_2 Fail [] Three\n*.lost DeviceLost Four [no cause]\n")
        self.assertIn("by cause\n      2  a|<b> c\n      2  other known failures\n",
                      self.call("report", "out", "--expectations", known, status=1))
        self.call("run", "*.fail_1", "-o", "one", status=1)
        self.assertIn("| Cause of failure | out | one |\n| --- | ---: | ---: |\n| a\\|\\<b\\> c | 2 | 1 |\n"
                      "| other known failures | 2 | 0 |\n| not in the expectations | 1 | 0 |\n",
                      self.call("table", "out", "one", "--expectations", known))

    def test_results_and_expectations_of_version_1_open_whole(self):
        stored = Path(__file__).with_name("version-1")
        known = ["--expectations", str(stored / "expectations.txt")]
        output = self.call("report", str(stored), *known, status=1)
        self.assertIn("3 Pass, 2 NotSupported, 4 Fail, 2 Crash, 1 DeviceLost; 5 unexpected", output)
        self.assertIn("1  The case reads a scaled format through an integer sampler", output)
        self.call("merge", "-o", "merged", str(stored), *known, status=1)
        self.assertEqual(self.rows("merged"), self.rows(stored))
        self.assertEqual((self.folder / "merged/results.jsonl").read_text(), (stored / "results.jsonl").read_text())

    def test_results_of_another_version_are_refused(self):
        self.call("run", "dEQP-VK.info.*")
        self.write("out/run.json", (self.folder / "out/run.json").read_text().replace('"version": 1', '"version": 2'))
        self.assertIn("version 2", self.call("report", "out", status=2))
