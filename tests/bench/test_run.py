"""bench/run, through its command line, with a stand-in for the benchmark program."""
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]


class RunTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.output = self.folder / "bench-results"
        for name in ("bench", "client"):
            (self.folder / name).mkdir()
        program = self.folder / "bench/bench"
        program.write_text(f"#!{sys.executable} -S\n{(HERE / 'stand_in.py').read_text()}")
        program.chmod(0o755)
        (self.folder / "client/compare_pictures").symlink_to(
            os.environ.get("COMPARE_PICTURES", CHECKOUT / "build/client/compare_pictures"))
        self.plans = {"retriever": {"milliseconds": [10]}, "lavapipe": {"milliseconds": [80]},
                      "lavapipe-newest": {"milliseconds": [90]}, "swiftshader": {"milliseconds": [50]}}

    def run_bench(self, *arguments, status=0, drivers="retriever,avx2,lavapipe,lavapipe-newest,swiftshader",
                  checkout=CHECKOUT):
        command = [sys.executable, "-B", checkout / "bench/run", "--build", self.folder, "--rounds", "1"]
        if drivers:
            command += ["--drivers", drivers]
        for name, plan in self.plans.items():
            (self.folder / name).write_text(json.dumps(plan))
            command += ["--manifest", f"{name}={self.folder / name}"]
        environment = {key: value for key, value in os.environ.items() if not key.startswith("RETRIEVER_")}
        self.process = subprocess.run([*command, *arguments], capture_output=True, text=True, env=environment)
        self.assertEqual(self.process.returncode, status, self.process.stderr)
        self.assertNotIn("Traceback", self.process.stderr)

    def table(self, title, report=None):
        section = (report or self.output / "results.md").read_text().split(f"### {title}")[1].split("###")[0]
        heading, _, *lines = [[text.strip() for text in line.split("|")[1:-1]]
                              for line in section.splitlines() if line.startswith("|")]
        return {line[0]: dict(zip(heading, line)) for line in lines}

    def cells(self):
        rows = json.loads((self.output / "results.json").read_text())["rows"]
        return {row["workload"]["name"]: row["cells"] for row in rows}

    def test_the_ratio_is_to_the_fastest_peer(self):
        self.plans["lavapipe"]["fetch_f32"] = {"milliseconds": [30]}
        self.plans["lavapipe-newest"]["forward"] = {"milliseconds": [20]}
        self.run_bench()
        table = {**self.table("Time"), **self.table("Whole frames")}
        self.assertEqual({name: (line["Ratio"], line["To lavapipe"]) for name, line in table.items()},
                         {"fetch_f32": ("3.00x", "3.00x"), "mesh": ("5.00x", "8.00x"), "forward": ("2.00x", "2.00x")})

    def test_avx2_has_three_quarters_of_each_target(self):
        self.plans["retriever"].update({"milliseconds": [15], "RETRIEVER_ISA=avx2": {"milliseconds": [16]},
                                        "fetch_f32": {"milliseconds": [3.5]}})
        self.run_bench("basic")
        self.assertEqual({name: (line["Target"], line["Target, AVX2"]) for name, line in self.table("Time").items()},
                         {"mesh": ("4x missed", "3x met"), "fetch_f32": ("limit x 1.5 missed", "limit x 2 met")})

    def test_a_processor_with_avx2_alone_has_three_quarters_of_each_target(self):
        self.plans["retriever"]["milliseconds"] = [16]
        self.run_bench("mesh", drivers="retriever,swiftshader")
        stored = json.loads((self.output / "results.json").read_text())
        for widest, target in ("AVX-512", "4x missed"), ("AVX2", "3x met"):
            file = self.folder / "stored.json"
            file.write_text(json.dumps({**stored, "processor": f"Some (up to {widest})"}))
            self.run_bench("--load", file)
            self.assertEqual(self.table("Time")["mesh"]["Target"], target)

    def test_a_workload_is_set_against_its_own_limit(self):
        self.run_bench("fetch_f32", "feedback", drivers="retriever")
        self.assertIn("read_limit: 2.00. Retriever's fetch_f32 takes 5.00x that.\n", self.process.stdout)
        self.assertIn("copy_limit: 4.00. Retriever's feedback takes 2.50x that.\n", self.process.stdout)

    def test_swiftshader_runs_whole_frames_only_when_it_is_named(self):
        self.run_bench("mesh", "frames", drivers=None)
        self.assertEqual((self.table("Time")["mesh"]["Ratio"], self.table("Whole")["forward"]["Ratio"]),
                         ("5.00x", "8.00x"))
        self.run_bench("frames", drivers="retriever,swiftshader")
        self.assertEqual(self.table("Whole")["forward"]["Ratio"], "5.00x")

    def test_a_peer_that_is_not_installed_is_left_out_unless_it_is_named(self):
        bare = self.folder / "checkout"
        shutil.copytree(CHECKOUT / "bench", bare / "bench")
        del self.plans["lavapipe-newest"]
        self.run_bench("mesh", drivers=None, checkout=bare)
        self.assertIn("lavapipe-newest is left out", self.process.stderr)
        self.assertIn("Newest lavapipe: not installed", self.process.stdout)
        self.assertEqual(self.table("Time")["mesh"]["Ratio"], "5.00x")
        self.run_bench("mesh", drivers="retriever,lavapipe-newest", checkout=bare, status=2)

    def test_a_slow_peer_far_behind_another_has_one_turn(self):
        for peer, time in (("lavapipe", 1500), ("lavapipe-newest", 2900), ("swiftshader", 3100)):
            self.plans[peer]["milliseconds"] = [time]
        self.plans["retriever"]["milliseconds"] = [9000]
        self.run_bench("mesh", "--rounds", "2")
        self.assertEqual({column: len(cell["milliseconds"]) for column, cell in self.cells()["mesh"].items()},
                         {"retriever": 2, "avx2": 2, "lavapipe": 2, "lavapipe-newest": 2, "swiftshader": 1})

    def test_results_of_version_1_give_the_report_that_they_gave_then(self):
        released = HERE / "released/version_1.md"
        self.run_bench("--load", released.with_suffix(".json"))
        for title in ("Time", "Variations", "Threads", "Peak"):
            now = self.table(title)
            for line in now.values():
                line.pop("Target, AVX2", None)
            self.assertEqual(now, self.table(title, released))
        for line in released.read_text().splitlines():
            if not line.startswith("|"):
                self.assertIn(line, self.process.stdout)

    def test_one_slow_frame_moves_neither_the_median_nor_the_spread(self):
        self.plans["retriever"]["milliseconds"] = [11, 900, 9, 10, 8]
        self.run_bench("mesh", "--drivers", "retriever")
        self.assertEqual(self.table("Time")["mesh"], {"Workload": "mesh", "Retriever": "10.0 ±10%"})

    def test_a_peer_without_a_feature_is_left_out(self):
        self.plans["swiftshader"] = {"status": 3, "message": "the device lacks a divisor"}
        self.run_bench("mesh")
        self.assertEqual(self.table("Time")["mesh"]["Ratio"], "8.00x")
        self.assertIn("unsupported (the device lacks a divisor)", self.process.stdout)

    def test_a_peer_that_hangs_gives_no_ratio(self):
        self.plans["swiftshader"]["sleep"] = 60
        self.run_bench("mesh", "--drivers", "retriever,lavapipe,swiftshader", "--timeout", "2", status=1)
        self.assertEqual(self.table("Time")["mesh"]["SwiftShader"], "failed")
        self.assertNotIn("Ratio", self.table("Time")["mesh"])

    def test_rounding_is_allowed_between_drivers_and_not_within_retriever(self):
        self.plans["lavapipe"]["grey"] = 104
        self.plans["retriever"]["RETRIEVER_ISA=avx2"] = {"grey": 101}
        self.run_bench("mesh", status=1)
        line = self.table("Time")["mesh"]
        self.assertEqual((line["Ratio"], line["Retriever, AVX2"]), ("5.00x", "picture differs"))

    def test_a_wrong_picture_earns_no_ratio(self):
        self.plans["retriever"]["grey"] = 105
        self.run_bench("mesh", status=1)
        self.assertEqual(set(self.table("Time")["mesh"].values()), {"mesh", "picture differs", "80.0", "90.0", "50.0"})
        self.assertFalse((self.output / "chart.svg").exists())

    def test_logged_tasks_are_replayed_on_more_cores(self):
        # Of 20 ms, 4 are serial and 16 are tasks of 1 ms each. The other phase is from before the timed frames.
        tasks = [[0, 5_000_000], [1_001_000_000] + [1_000_000] * 16]
        self.plans["retriever"]["RETRIEVER_THREADS=1"] = {"milliseconds": [20], "tasks": tasks}
        self.run_bench("mesh", "--drivers", "retriever,one_thread")
        self.assertEqual(list(self.table("Threads")["mesh"].values())[1:],
                         ["20.0", "2.00x", "2.50x", "3.99x", "3.99x"])

    def test_a_crowd_of_processes_is_set_against_as_many_in_turn(self):
        self.run_bench("mesh", "--drivers", "retriever,crowded")
        self.assertEqual(self.table("Threads")["mesh"]["Cost of a frame among 8 processes"], "0.12x")
        self.assertEqual(self.cells()["mesh"]["crowded"]["milliseconds"], [10] * 8)

    def test_a_variation_is_set_against_its_standard_workload(self):
        self.plans["retriever"].update(mesh_x10={"milliseconds": [105]}, churn={"resident": [20, 30, 31, 32, 33]})
        self.run_bench("mesh*", "churn", "--drivers", "retriever")
        self.assertEqual(self.table("Variations")["mesh_x10"]["Time over the standard's"], "10.5x")
        self.assertEqual(self.table("Resident")["churn on Retriever"]["Half"], "31.0")

    def test_publishing_replaces_only_the_results_and_shows_a_loss(self):
        page = self.folder / "page.md"
        page.write_text("Before\n<!-- bench/run --publish writes from here -->\nStale\n<!-- to here -->\nAfter\n")
        self.plans["retriever"].update(milliseconds=[100], device="<b>|x")
        self.run_bench("mesh", "--publish", page)
        text = page.read_text()
        self.assertTrue(text.startswith("Before\n") and text.endswith("After\n") and "Stale" not in text)
        self.assertIn(r"\<b\>\|x", text)
        self.assertIn("0.50x", list(ElementTree.parse(self.folder / "page.svg").getroot().itertext()))

    def test_mistakes_are_named(self):
        newer = self.folder / "newer.json"
        newer.write_text('{"version": 3}')
        for arguments, message in ((["mess"], "no workload matches 'mess'"), (["--drivers", "gpu"], "no driver 'gpu'"),
                                   (["--load", newer], "format version 3"), (["--publish", newer], "needs the lines"),
                                   (["--load", self.folder / "lavapipe"], "not a results file")):
            self.run_bench(*arguments, status=2)
            self.assertIn(message, self.process.stderr)
