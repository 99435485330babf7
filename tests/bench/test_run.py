"""bench/run, through its command line, with a stand-in for the benchmark program."""
import json
import os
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
                      "swiftshader": {"milliseconds": [50]}}

    def run_bench(self, *arguments, status=0):
        command = [sys.executable, "-B", CHECKOUT / "bench/run", "--build", self.folder, "--rounds", "1",
                   "--drivers", "retriever,avx2,lavapipe,swiftshader"]
        for name, plan in self.plans.items():
            (self.folder / name).write_text(json.dumps(plan))
            command += ["--manifest", f"{name}={self.folder / name}"]
        environment = {key: value for key, value in os.environ.items() if not key.startswith("RETRIEVER_")}
        self.process = subprocess.run([*command, *arguments], capture_output=True, text=True, env=environment)
        self.assertEqual(self.process.returncode, status, self.process.stderr)
        self.assertNotIn("Traceback", self.process.stderr)

    def table(self, title):
        section = (self.output / "results.md").read_text().split(f"### {title}")[1].split("###")[0]
        heading, _, *lines = [[text.strip() for text in line.split("|")[1:-1]]
                              for line in section.splitlines() if line.startswith("|")]
        return {line[0]: dict(zip(heading, line)) for line in lines}

    def test_the_ratio_is_to_the_faster_peer(self):
        self.plans["retriever"]["RETRIEVER_ISA=avx2"] = {"milliseconds": [20]}
        self.plans["lavapipe"]["fetch_f32"] = {"milliseconds": [30]}
        self.run_bench()
        table = self.table("Time")
        columns = ("Ratio", "Ratio, AVX2", "To lavapipe", "Target")
        self.assertEqual([table["mesh"][name] for name in columns], ["5.00x", "2.50x", "8.00x", "3x met"])
        self.assertEqual([table["fetch_f32"][name] for name in columns], ["3.00x", "1.50x", "3.00x", "4x missed"])
        self.assertEqual(list(table), ["fetch_f32", "mesh"])
        self.assertIn("fetch_f32 takes 5.00x that", self.process.stdout)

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
        self.assertEqual(set(self.table("Time")["mesh"].values()), {"mesh", "picture differs", "80.0", "50.0"})
        self.assertFalse((self.output / "chart.svg").exists())

    def test_the_serial_share_follows_amdahls_law(self):
        # 5 ms on one core and then 5 ms on four.
        self.plans["retriever"].update({"busy": 25, "RETRIEVER_THREADS=1": {"milliseconds": [20]}})
        self.run_bench("mesh", "--drivers", "retriever,one_thread")
        saved = self.output / "results.json"
        saved.write_text(json.dumps({**json.loads(saved.read_text()), "cores": 4}))
        self.run_bench("--load", saved)
        self.assertEqual(list(self.table("Threads")["mesh"].values())[1:],
                         ["20.0", "2.00x", "20.0%", "4.00x", "4.71x"])

    def test_a_crowd_of_processes_is_set_against_as_many_in_turn(self):
        self.run_bench("mesh", "--drivers", "retriever,crowded")
        self.assertEqual(self.table("Threads")["mesh"]["Cost of a frame among 8 processes"], "0.12x")
        cells = json.loads((self.output / "results.json").read_text())["rows"][0]["cells"]
        self.assertEqual(cells["crowded"]["milliseconds"], [10] * 8)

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
        newer.write_text('{"version": 2}')
        for arguments, message in ((["mess"], "no workload matches 'mess'"), (["--drivers", "gpu"], "no driver 'gpu'"),
                                   (["--load", newer], "format version 2"), (["--publish", newer], "needs the lines"),
                                   (["--load", self.folder / "lavapipe"], "not a results file")):
            self.run_bench(*arguments, status=2)
            self.assertIn(message, self.process.stderr)
