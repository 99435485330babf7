"""Crashes, hangs, interruptions and the loader's version."""
import json
import subprocess
import time
from collections import Counter

from workspace import Workspace


class Running(Workspace):
    def test_each_case_runs_once(self):
        output = self.call("run", "vertex")
        runs = Counter(case for case in self.trace.read_text().split() if ".draw." in case)
        self.assertEqual((len(runs), set(runs.values())), (303, {1}))
        self.assertIn("301 Pass, 2 NotSupported", output)
        self.assertIn("2  No such feature\n", output)

    def test_a_crash_or_lost_device_costs_one_case_and_spares_the_shader_cache(self):
        output = self.call("run", "-j", "1", "*.mixed.*", status=1)
        self.assertEqual(self.statuses(), {"pass_1": "Pass", "pass_2": "Pass", "pass_3": "Pass", "crash": "Crash",
                                           "fail_1": "Fail", "fail_2": "Fail", "lost": "DeviceLost"})
        self.assertIn("2  Fail: Got N pixels wrong\n         in faults.mixed (2)", output)
        self.assertIn("output: driver: about to fall", output)
        self.assertEqual((self.folder / "out/failures.qpa").read_text().count("#beginTestCaseResult"), 4)

    def test_a_hang_costs_one_case(self):
        self.call("run", "-j", "1", "--timeout", "2", "*.slow.*", status=1)
        self.assertEqual(self.statuses(), {"pass_1": "Pass", "hang": "Timeout", "pass_2": "Pass"})

    def test_a_case_that_never_runs_and_a_crash_after_a_verdict_are_failures(self):
        self.call("run", "*.absent", "*.poison", status=1)
        self.assertEqual(self.statuses(), {"absent": "Missing", "poison": "Crash"})

    def test_the_printed_command_reruns_the_failure(self):
        lines = self.call("run", "*.fail_1", status=1).splitlines()
        command = lines[lines.index("To rerun one, with a full log:") + 1].replace(" -n ", " --deqp-case=")
        rerun = subprocess.run(command, shell=True, env=self.environment, text=True, capture_output=True)
        self.assertIn("Fail (Got 1 pixels wrong)", rerun.stdout)

    def test_an_interrupted_run_resumes(self):
        with subprocess.Popen(self.command_line("run", "-j", "1", "*.slow.*"), cwd=self.folder, env=self.environment,
                              stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            journal = self.folder / "out/results.jsonl"
            while process.poll() is None and not (journal.exists() and "pass_1" in journal.read_text()):
                time.sleep(0.02)
            self.assertIn("another run is writing", self.call("run", "vertex", status=2))
            process.terminate()
        self.assertEqual((process.returncode, self.statuses()), (130, {"pass_1": "Pass"}))
        self.write("out/results.jsonl", journal.read_text() + '{"case": "cut sh')
        self.assertIn("Resuming after 1", self.call("run", "--timeout", "2", "*.slow.*", status=1))
        self.assertEqual(self.statuses(), {"pass_1": "Pass", "hang": "Timeout", "pass_2": "Pass"})
        self.assertEqual(self.trace.read_text().count("slow.pass_1"), 1)

    def test_results_of_other_settings_are_not_resumed(self):
        self.assertIn("unfinished", self.call("run", "-j", "1", "--max-failures", "1", "*.mixed.*", status=1))
        self.environment["RETRIEVER_THREADS"] = "17"
        self.assertIn("starting again", self.call("run", "*.mixed.*", status=1))
        self.assertEqual(self.trace.read_text().count("mixed.pass_1"), 2)

    def test_a_driver_that_does_not_load_is_an_error(self):
        self.set_driver(broken=True)
        self.assertIn("VK_ERROR_INCOMPATIBLE_DRIVER", self.call("run", "vertex", status=2))

    def test_an_old_loader_is_recorded_with_a_warning(self):
        self.set_driver(used="1.3.239")
        self.assertIn("has Vulkan 1.4.305 but the CTS uses 1.3.239", self.call("run", "dEQP-VK.info.*"))
        self.assertEqual(json.loads((self.folder / "out/run.json").read_text())["used_api_version"], "1.3.239")
        self.assertNotIn("warning", self.call("run", "dEQP-VK.info.*", "--loader", self.write("libvulkan.so.1", "")))
