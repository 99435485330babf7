"""Traces, dumps and the check log lose nothing: not a user's file, another process's output, or a fault."""

import json
import os
import subprocess

from programs import BROKEN, COMMAND, FIXTURE, InFolder, broken, retriever, start


def script(text, *flags, **settings):
    """Runs shell commands, in which $0 is the program."""
    return retriever("run", *flags, "--", "sh", "-c", text, BROKEN, **settings)


def limited(kibibytes, *arguments, **settings):
    return start(["bash", "-c", f'ulimit -f {kibibytes}; exec "$@"', "bash", *arguments], settings)


def records(path, kind=None):
    return [record for record in map(json.loads, path.read_bytes().splitlines()) if kind in (None, record["type"])]


class Outputs(InFolder):
    def setUp(self):
        super().setUp()
        self.trace = self.folder / "trace.jsonl"

    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def draw_counts(self):
        return {path.name: len(records(path, "draw")) for path in self.folder.iterdir()}


class UsersFiles(Outputs):
    def test_a_file_that_is_no_trace_is_never_replaced(self):
        for contents in b"\x7fELF" + bytes(500), b"x", b'{"type":"other"}\n', b'#!/bin/sh\n# "retriever-trace"\n':
            self.trace.write_bytes(contents)
            result = retriever("run", "--trace", self.trace, "true")
            self.assertEqual((result.returncode, self.trace.read_bytes()), (2, contents))
            self.assertIn("which is no trace", result.stderr)
            result = broken("frames", "mended", TRACE=self.trace)
            self.assertEqual((result.returncode, self.trace.read_bytes()), (0, contents))
            self.assertEqual(result.stderr.count("holds something else"), 1)

    def test_an_empty_file_and_a_trace_of_any_version_are_replaced(self):
        for contents in b"", b'{"type":"retr', FIXTURE.read_bytes(), b'{"type": "retriever-trace", "version": 2}\n':
            self.trace.write_bytes(contents)
            broken("frames", "mended", TRACE=self.trace)
            self.assertEqual(self.draw_counts(), {"trace.jsonl": 5})

    def test_a_page_replaces_no_trace_and_by_default_only_a_page(self):
        other, page = self.folder / "other.jsonl", self.folder / "trace.html"
        for path in self.trace, other:
            path.write_bytes(FIXTURE.read_bytes())
        page.write_text("mine")
        before = self.contents()
        self.assertEqual(retriever("view", self.trace).returncode, 2)
        self.assertEqual(retriever("view", "-o", other, self.trace).returncode, 2)
        self.assertEqual(self.contents(), before)
        self.assertEqual(retriever("view", "-o", page, self.trace).returncode, 0)
        self.assertEqual(retriever("view", self.trace).returncode, 0)


class SeveralProcesses(Outputs):
    def test_each_keeps_its_trace_and_a_later_run_leaves_none_of_them(self):
        result = script('"$0" frames mended; "$0" multisampled; "$0" frames mended', "--trace", self.trace)
        self.assertEqual(self.draw_counts(), {"trace.jsonl": 5, "trace.process2.jsonl": 1, "trace.process3.jsonl": 5})
        self.assertIn(f"wrote the trace {self.folder}/trace.process2.jsonl", result.stderr)
        self.assertEqual(script('"$0" multisampled', "--trace", self.trace).stderr, "")
        self.assertEqual(self.draw_counts(), {"trace.jsonl": 1})

    def test_a_name_without_a_suffix_gets_its_tag_at_the_end(self):
        folder = self.folder / "a.b"
        folder.mkdir()
        for name in "trace", ".trace":
            broken("robust-read", TRACE=folder / name, OUTPUT_NAME="sky")
        self.assertEqual({path.name for path in folder.iterdir()}, {"trace.sky", ".trace.sky"})

    def test_each_keeps_its_dumps_and_a_later_run_takes_the_same_names(self):
        for _ in range(2):
            script('"$0" robust-read; "$0" robust-read mended', "--dump", self.folder)
            dumps = self.contents()
            self.assertEqual(sorted(dumps), ["pass-000001-colour0.png", "process2-pass-000001-colour0.png"])
            self.assertEqual(len(set(dumps.values())), 2)

    def test_those_that_run_at_once_keep_theirs(self):
        script('for n in 1 2 3 4 5 6; do "$0" frames mended & done; wait', "--trace", self.trace,
               "--dump", self.folder / "dumps")
        self.assertEqual([len(records(path, "vertex")) for path in self.folder.glob("*.jsonl")], [5 * 180] * 6)
        self.assertEqual(len(list(self.folder.glob("dumps/*.png"))), 6 * 5)

    def test_one_that_never_draws_takes_no_name_and_erases_nothing(self):
        idle = 'RETRIEVER_TRACE_DRAWS=1000 "$0" multisampled'
        script(f'{idle}; "$0" frames mended; {idle}', "--trace", self.trace)
        self.assertEqual(self.draw_counts(), {"trace.jsonl": 5})

    def test_without_the_command_a_locked_trace_is_left_to_its_process(self):
        self.trace.write_bytes(FIXTURE.read_bytes())
        start(["flock", self.trace, BROKEN, "frames", "mended"], {"TRACE": self.trace})
        self.assertEqual(self.draw_counts(), {"trace.jsonl": 2, "trace.process2.jsonl": 5})

    def test_without_the_command_a_running_process_keeps_its_dumps(self):
        # The first process waits in the middle of its second picture, which is larger than the pipe.
        pipe = self.folder / "pass-000002-colour0.png"
        os.mkfifo(pipe)
        with subprocess.Popen([BROKEN, "frames", "mended"], env={**os.environ, "RETRIEVER_DUMP": str(self.folder)},
                              stdout=subprocess.DEVNULL), open(pipe, "rb") as picture:
            broken("robust-read", DUMP=self.folder)
            picture.read()
        self.assertTrue((self.folder / "process2-pass-000001-colour0.png").exists())

    def test_names_from_the_command_line_hold_in_any_order(self):
        runs = []
        for text in '"$0" robust-read; "$0" robust-read mended', '"$0" robust-read mended & "$0" robust-read; wait':
            script(text, "--dump", self.folder, "--trace", self.trace, OUTPUT_NAME="auto")
            runs.append(self.contents())
            for path in self.folder.iterdir():
                path.unlink()
        self.assertEqual(runs[0], runs[1])
        self.assertEqual(len(runs[0]), 4)
        for name in runs[0]:
            self.assertRegex(name, r"^(broken-[0-9a-f]{8}-pass-000001-colour0\.png|trace\.broken-[0-9a-f]{8}\.jsonl)$")

    def test_a_given_name_stays_inside_the_folder_and_apart_from_others(self):
        for name in "test_1.a", "../a/b", "../a b", "-rf", "x" * 300, "x" * 301:
            self.assertEqual(broken("robust-read", DUMP=self.folder, OUTPUT_NAME=name).stderr, "")
        self.assertIn("test_1.a-pass-000001-colour0.png", self.contents())
        self.assertEqual(len([name for name in self.contents() if name[0] not in ".-"]), 6)

    def test_the_run_leaves_no_temporary_file(self):
        subprocess.run([COMMAND, "run", "--check", "--trace", self.trace, BROKEN, "frames", "mended"], check=True,
                       env={**os.environ, "TMPDIR": str(self.folder)}, capture_output=True)
        self.assertEqual(list(self.contents()), ["trace.jsonl"])


class Cap(Outputs):
    def test_messages_and_faulty_vertices_survive_it(self):
        broken("meadow", TRACE=self.trace, TRACE_MIB=1)
        faulty = [row["instance"] for row in records(self.trace, "vertex") if "fault" in row["attributes"][2]]
        # Element 5 + (instance - 5) / 4 is the first past 8,000 colours.
        self.assertEqual(faulty, [5 + 7995 * 4 + n // 3 for n in range(64)])
        self.assertEqual([record["type"] for record in records(self.trace)[-2:]], ["message", "cut"])
        self.assertLessEqual(self.trace.stat().st_size, 1 << 20)
        self.assertIn("only messages and the first faulty vertices", retriever("view", self.trace).stderr)
        self.assertIn("reads past the end", self.trace.with_suffix(".html").read_text())

    def test_a_later_draw_is_kept_only_if_it_has_a_fault(self):
        for words, draws in (["meadows"], [1, 2, 3]), (["meadows", "mended"], [1]):
            broken(*words, TRACE=self.trace, TRACE_MIB=1)
            self.assertEqual([record["draw"] for record in records(self.trace, "draw")], draws)
            self.assertEqual(len(records(self.trace, "message")), 3 * (len(words) == 1))
            self.assertEqual(retriever("view", self.trace).returncode, 0)

    def test_a_pipe_gets_them_after_the_record_of_the_cut(self):
        lines = broken("meadow", TRACE="/dev/stdout", TRACE_MIB=1).stdout.splitlines()
        kinds = [json.loads(line)["type"] for line in lines if line.startswith("{")]
        self.assertEqual(kinds[kinds.index("cut"):], ["cut", *["vertex"] * 64, "message"])


class FileSizeLimit(Outputs):
    def test_a_trace_is_cut_between_records_with_a_line(self):
        for kibibytes in 1, 4, 5, 64:
            result = limited(kibibytes, BROKEN, "frames", "mended", TRACE=self.trace)
            self.assertEqual((result.returncode, result.stderr.count("\n")), (0, 1))
            self.assertIn("ulimit -f", result.stderr)
            self.assertEqual(records(self.trace)[-1], {"type": "cut", "limit_bytes": kibibytes * 1024})
            self.assertIn(f"cut at {kibibytes * 1024} bytes", retriever("view", self.trace).stderr)

    def test_no_room_at_all_gets_a_line(self):
        result = limited(0, BROKEN, "frames", "mended", TRACE=self.trace)
        self.assertEqual((result.returncode, result.stderr.count("cannot be written")), (0, 1))

    def test_a_dump_that_does_not_fit_gets_a_line_and_leaves_no_half_picture(self):
        result = limited(100, BROKEN, "frames", "mended", DUMP=self.folder)
        self.assertEqual((result.returncode, result.stderr.count("cannot write"), self.contents()), (0, 1, {}))

    def test_an_error_that_does_not_fit_into_the_log_still_fails_the_check(self):
        result = limited(0, COMMAND, "run", "--check", "--", BROKEN, "index-too-high")
        self.assertEqual((result.returncode, result.stderr.count("cannot write the check log")), (1, 1))
        self.assertEqual(limited(0, COMMAND, "run", "--check", "--", BROKEN, "robust-read").returncode, 0)

    def test_a_page_that_does_not_fit_gets_a_line(self):
        result = limited(1, COMMAND, "view", "-o", self.folder / "page", FIXTURE)
        self.assertEqual((result.returncode, result.stderr.count("cannot write")), (2, 1))
