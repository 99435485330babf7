"""retriever run and retriever info."""

import json
import os
import shutil
import subprocess
from pathlib import Path

from programs import BROKEN, COMMAND, MANIFEST, InFolder, retriever, start


def run(*arguments, **settings):
    return retriever("run", *arguments, **settings)


class Run(InFolder):
    def test_check_fails_only_for_an_error(self):
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high").returncode, 1)
        mended = run("--check", "--", BROKEN, "index-too-high", "mended")
        self.assertEqual((mended.returncode, mended.stderr), (0, ""))
        self.assertEqual(run("--check", "--", BROKEN, "robust-read").returncode, 0)
        self.assertEqual(run("--", BROKEN, "index-too-high").returncode, 0)

    def test_check_sees_the_error_of_a_silenced_child(self):
        result = run("--check", "--", "sh", "-c", 'cd /; "$0" index-too-high 2>/dev/null; true', BROKEN)
        self.assertEqual((result.returncode, result.stderr), (1, "retriever: failing because of 1 error\n"))

    def test_check_never_passes_unchecked_in_silence(self):
        self.assertIn("nothing was checked", run("--check", "--", "true").stderr)
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high", DEBUG="prf").returncode, 2)
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high", CHECK_LOG="/dev/null").returncode, 2)

    def test_errors_already_in_the_users_log_do_not_count(self):
        log = self.folder / "log"
        self.assertEqual(run("--check", "--", BROKEN, "index-too-high", CHECK_LOG=log).returncode, 1)
        self.assertEqual(run("--check", "--", "true", CHECK_LOG=log).returncode, 0)
        self.assertIn("None-02721", log.read_text())

    def test_the_exit_status_is_passed_on(self):
        self.assertEqual(run("--check", "--", "sh", "-c", "exit 7").returncode, 7)
        self.assertEqual(run("--", BROKEN, "frames").returncode, 128 + 9)
        self.assertEqual(run("--", self.folder / "absent").returncode, 127)
        self.assertEqual(run("--", self.folder).returncode, 126)

    def test_a_signal_reaches_the_program(self):
        with subprocess.Popen([COMMAND, "run", "--", "cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as command:
            command.stdin.write(b"running\n")
            command.stdin.flush()
            command.stdout.readline()
            command.terminate()
            self.assertEqual(command.wait(), 128 + 15)

    def test_the_programs_own_flags_reach_it(self):
        self.assertEqual(run("--", "echo", "a", "--check", "--", "--help").stdout, "a --check -- --help\n")
        self.assertEqual(run("echo", "a", "--check").stdout, "a --check\n")

    def test_paths_outlast_a_change_of_folder(self):
        subprocess.run([COMMAND, "run", "--trace=a trace", "--dump", "a folder", "--", "sh", "-c",
                        'cd /; "$0" frames mended', BROKEN], cwd=self.folder, check=True, capture_output=True)
        self.assertIn('"draw":5', (self.folder / "a trace").read_text())
        self.assertEqual(len(list((self.folder / "a folder").iterdir())), 5)

    def test_wrong_arguments_get_one_line(self):
        for words in ([], ["rn"], ["run", "--check"], ["run", "--chek", "true"], ["run", "--trace", "--", "true"],
                      ["view"], ["view", "a", "b"], ["info", "a"], ["run", "--trace", self.folder / "a/b", "true"]):
            result = retriever(*words)
            self.assertEqual((result.returncode, result.stderr.count("\n"), result.stdout), (2, 1, ""), words)

    def test_help_and_the_man_page_have_every_flag(self):
        manual = (Path(__file__).resolve().parents[2] / "tools/retriever.1").read_text().replace("\\-", "-")
        for text in retriever("--help").stdout, retriever("run", "--help").stdout, manual:
            for flag in "--check", "--trace", "--dump", "--output", "--version":
                self.assertIn(flag, text)


class Info(InFolder):
    def unpack(self, library):
        """Lays out an installation, and gives a link to its command."""
        prefix = self.folder / "a prefix"
        self.manifest = prefix / "share/vulkan/icd.d/retriever_icd.json"
        self.manifest.parent.mkdir(parents=True)
        content = json.loads(Path(MANIFEST).read_text())
        content["ICD"]["library_path"] = str(library or Path(MANIFEST).parent / content["ICD"]["library_path"])
        self.manifest.write_text(json.dumps(content))
        (prefix / "bin").mkdir()
        (self.folder / "link").symlink_to(shutil.copy(COMMAND, prefix / "bin"))
        return self.folder / "link"

    def test_it_shows_the_build_the_cpu_path_and_the_settings(self):
        result = retriever("info", ISA="sse4", THREADS="many")
        self.assertEqual((result.returncode, result.stderr.count("ignoring RETRIEVER_THREADS=many")), (0, 1))
        for text in ("CPU path:  sse4\n", "RETRIEVER_ISA=sse4", "Selected:  by VK_DRIVER_FILES", "Compiler:  /",
                     f"Retriever (sse4), driver {retriever('--version').stdout.split()[1]},"):
            self.assertIn(text, result.stdout)

    def test_an_unpacked_command_uses_the_manifest_beside_it(self):
        command = self.unpack(None)
        self.assertEqual(start([command, "run", "printenv", "VK_DRIVER_FILES"], {}).stdout, f"{self.manifest}\n")

    def test_any_manifest_of_the_same_library_selects_the_driver(self):
        def selected(variable, value):
            others = {name: text for name, text in os.environ.items() if not name.startswith("VK_")}
            output = subprocess.check_output([COMMAND, "info"], env={**others, variable: str(value)}, text=True)
            return output.partition("Selected:")[2].splitlines()[0].strip()

        self.unpack(None)
        self.assertEqual(selected("VK_ICD_FILENAMES", self.manifest), "by VK_ICD_FILENAMES")
        self.assertEqual(selected("VK_DRIVER_FILES", f"/absent.json:{self.manifest.parent}"), "by VK_DRIVER_FILES")
        self.assertEqual(selected("VK_ADD_DRIVER_FILES", self.manifest), "by VK_ADD_DRIVER_FILES")
        for contents in "{", json.dumps({"ICD": {"library_path": COMMAND}}):
            self.manifest.write_text(contents)
            self.assertIn("does not name this driver's manifest", selected("VK_DRIVER_FILES", self.manifest))

    def cache(self, value):
        output = subprocess.check_output([COMMAND, "info"], cwd=self.folder, text=True,
                                         env={**os.environ, "RETRIEVER_CACHE": value, "XDG_CACHE_HOME": "/xdg"})
        return output.partition("Cache:")[2].splitlines()[0].strip()

    def test_a_word_for_yes_or_no_names_no_cache_folder_unless_it_has_a_cache(self):
        (self.folder / "false").mkdir()
        for word in "off", "OFF", "0", "false", "No":
            self.assertEqual(self.cache(word), "off")
        for word in "1", "on", "TRUE":
            self.assertEqual(self.cache(word), "/xdg/retriever")
        for word, expected in ("OFF", "OFF"), ("1", "1"), ("off", "off"):
            (self.folder / word / "code-07").mkdir(mode=0o700, parents=True)
            self.assertEqual(self.cache(word), expected)
        self.assertEqual(self.cache("./0"), "./0")

    def test_it_says_why_a_cache_is_ignored(self):
        shelf = self.folder / "kept/code-07"
        shelf.mkdir(mode=0o700, parents=True)
        self.assertEqual(self.cache("kept"), "kept")
        shelf.chmod(0o777)
        self.assertEqual(self.cache("kept"),
                         "kept, ignored in part or whole: kept/code-07 can be written by other users")

    def test_it_says_why_the_driver_does_not_load(self):
        def reason():
            result = start([command, "info"], {})
            self.assertEqual(result.returncode, 2)
            return result.stderr

        command = self.unpack("./driver.so")
        self.assertIn("cannot find the driver", reason())
        self.manifest.with_name("driver.so").write_text("text")
        self.assertRegex(reason(), "cannot load the driver: .*too short")
        for contents in "{", '{"ICD": 1}', "[]":
            self.manifest.write_text(contents)
            self.assertIn("is not a driver's manifest", reason())
        self.manifest.unlink()
        self.assertIn("manifest is not at", reason())
