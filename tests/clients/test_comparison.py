"""How scripts/clients judges and reports, on outcomes that are made up."""
import contextlib
import io
import math
import statistics
import struct
import sys
import tempfile
import unittest
from pathlib import Path
from random import Random
from unittest import mock

import compare
import harness
import judging
import llama_model
import report
from catalogue import CLIENTS, Client
from harness import Driver, Failure, Outcome


def verdicts(**cases):
    return Outcome(0, verdicts=cases)


class Judging(unittest.TestCase):
    def test_each_case_that_only_a_peer_passes_is_listed(self):
        ours = verdicts(a="pass", b="fail", c="skip", d="fail", e="skip")
        peers = {"lavapipe": verdicts(a="pass", b="pass", c="pass", d="fail", e="skip")}
        self.assertEqual(judging.shortfalls(ours, peers), {"b": "fail", "c": "skip"})

    def test_a_failed_case_needs_a_reason_unless_every_peer_that_runs_it_fails(self):
        ours = verdicts(a="fail")
        failing = {"lavapipe": ours, "swiftshader": verdicts(a="skip")}
        self.assertIn("Retriever 0/1/0", judging.compare_verdicts(ours, failing, {}))
        for peers in {}, {"lavapipe": ours, "swiftshader": verdicts(a="pass")}, {"lavapipe": verdicts(a="skip")}:
            self.assertIn("Retriever 0/1/0", judging.compare_verdicts(ours, peers, {"a": "A reason."}))
            with self.assertRaises(Failure):
                judging.compare_verdicts(ours, peers, {"a": ""})

    def test_a_reason_holds_for_its_own_paragraph(self):
        self.assertEqual(judging.read_explanations("# Heading.\n\n# One,\n# two.\na b\nc\n\n\nd\n"),
                         {"a b": "One, two.", "c": "One, two.", "d": ""})

    def test_numbers_must_be_near_those_of_a_peer(self):
        peers = {"lavapipe": Outcome(0, numbers=[3, 4])}
        self.assertIn("2.00% from", judging.compare_numbers(Outcome(0, numbers=[3, 4.1]), peers))
        for numbers in [3, 4.3], [3, math.nan], [math.inf, 4], [3], [0, 0]:
            with self.subTest(numbers), self.assertRaises(Failure):
                judging.compare_numbers(Outcome(0, numbers=numbers), peers)

    def test_the_steady_state_leaves_out_the_first_half(self):
        self.assertEqual(harness.steady_state([9, 7, 1, 3]), 2)


class InAFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.page = self.folder / "page.md"
        self.page.write_text(f"Before.\n{report.START}Old.\n{report.END}After.\n")

    def test_a_program_is_ended_after_its_steps_and_must_not_end_sooner(self):
        driver = Driver("retriever", self.folder)
        with mock.patch.object(harness, "STEADY_SECONDS", 0):
            program = "print('hello'); print('step\\n' * 9, flush=True); import signal; signal.pause()"
            self.assertEqual(driver.time_steps(sys.executable, "-c", program, step="step")[1], "hello\n")
            with self.assertRaisesRegex(Failure, "after 1 steps"):
                driver.time_steps("echo", "step", step="step")

    def test_the_tables_give_ratios_to_the_fastest_and_to_the_newest_peer(self):
        rows = [report.Row(name, CLIENTS[name], "1", "runs", {"retriever": 0.001, "lavapipe": 0.0015,
                                                              "lavapipe-newest": newest, "swiftshader": None})
                for name, newest in (("vkmark-blur", 0.002), ("vkmark-desktop", 0.018))]
        report.publish(rows, self.page)
        text = " ".join(self.page.read_text().split())
        self.assertIn("`vkmark-blur` | 1.00 | 1.50 | 2.00 | fails | 1.50x | 2.00x | 2.5x missed |", text)
        self.assertIn("| 6.00x | 4x met |", text)
        self.assertRegex(text, r"^Before\. <!--(?!.*Old).*--> After\.$")

    def test_the_page_has_a_place_for_the_tables_and_describes_every_client(self):
        _, after = report.PAGE.read_text().split(report.START)[1].split(report.END)
        self.assertEqual([name for name in CLIENTS if f"`{name}`" not in after], [])

    def run_command(self, run, *arguments):
        """The status, and whether it published."""
        client = Client(run, version=lambda: "1", peers=("lavapipe",))
        with (mock.patch.dict(CLIENTS, {"made-up": client}, clear=True), mock.patch("sys.argv", ["", *arguments]),
              mock.patch.object(harness.drivers, "installed", return_value=True),
              mock.patch.object(harness.drivers, "find_manifest", return_value=self.page),
              mock.patch.object(report, "publish") as publish,
              contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO())):
            try:
                return compare.main(), publish.called
            except SystemExit as refusal:
                return refusal.code, publish.called

    def test_only_a_whole_run_that_was_compared_is_published(self):
        def failing_on(name):
            def run(driver):
                if driver.name == name:
                    raise Failure("made up")
                return Outcome(1)
            return run

        self.assertEqual(self.run_command(failing_on(None), "--publish"), (0, True))
        self.assertEqual(self.run_command(failing_on("retriever"), "--publish"), (1, False))
        self.assertEqual(self.run_command(failing_on("lavapipe"), "--publish"), (1, False))
        self.assertEqual(self.run_command(failing_on(None), "--publish", "--drivers", "lavapipe"), (2, False))


class Model(unittest.TestCase):
    def test_it_has_13_million_weights(self):
        self.assertEqual(sum(map(math.prod, llama_model.shapes().values())) // 10**6, 13)

    def test_its_weights_follow_from_the_seed_and_have_the_stated_deviation(self):
        first, again, other = (llama_model.random_weights(Random(seed), 10000) for seed in (1, 1, 2))
        self.assertEqual(first, again)
        self.assertNotEqual(first, other)
        self.assertAlmostEqual(statistics.stdev(struct.unpack("<10000e", first)), llama_model.WEIGHT_DEVIATION, 2)
