"""retriever run and retriever info."""

import json
from pathlib import Path

from programs import BROKEN, MANIFEST, InFolder, retriever


def run(*arguments, **settings):
    return retriever("run", "--icd", MANIFEST, *arguments, **settings)


class Command(InFolder):
    def test_check_fails_only_for_an_error(self):
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high").returncode, 1)
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high", "mended").returncode, 0)
        self.assertEqual(run("--check", "--", BROKEN, "robust-read").returncode, 0)
        self.assertEqual(run("--", BROKEN, "index-too-high").returncode, 0)

    def test_check_sees_the_error_of_a_silenced_child(self):
        result = run("--check", "--", "sh", "-c", 'cd /; "$0" index-too-high 2>/dev/null; true', BROKEN)
        self.assertEqual((result.returncode, result.stderr), (1, "retriever: failing because of 1 error\n"))

    def test_errors_already_in_the_users_log_do_not_count(self):
        log = self.folder / "log"
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high", CHECK_LOG=log).returncode, 1)
        self.assertEqual(run("--check", "--", "true", CHECK_LOG=log).returncode, 0)
        self.assertIn("None-02721", log.read_text())

    def test_the_exit_status_is_passed_on(self):
        self.assertEqual(run("--check", "--", "sh", "-c", "exit 7").returncode, 7)
        self.assertEqual(run("--", BROKEN, "frames").returncode, 128 + 9)
        self.assertEqual(run("--", self.folder / "absent").returncode, 127)
        self.assertEqual(run("--check").returncode, 2)

    def test_the_programs_own_flags_reach_it(self):
        self.assertEqual(run("--", "echo", "a", "--check", "--", "--help").stdout, "a --check -- --help\n")

    def test_info_shows_the_cpu_path_and_the_settings(self):
        result = retriever("info", "--icd", MANIFEST, ISA="sse4")
        self.assertIn("CPU path: sse4\n", result.stdout)
        self.assertIn("RETRIEVER_ISA=sse4", result.stdout)
        self.assertIn(f"Retriever {retriever('--version').stdout.split()[1]},", result.stdout)

    def test_info_says_why_the_driver_does_not_load(self):
        manifest = self.folder / "icd.json"
        self.assertIn("cannot read the manifest", retriever("info", "--icd", manifest).stderr)
        content = json.loads(Path(MANIFEST).read_text())
        content["ICD"]["library_path"] = "./driver.so"
        manifest.write_text(json.dumps(content))
        self.assertIn("does not exist", retriever("info", "--icd", manifest).stderr)
        (self.folder / "driver.so").write_text("text")
        result = retriever("info", "--icd", manifest)
        self.assertEqual(result.returncode, 2)
        self.assertIn("cannot load the driver", result.stderr)
