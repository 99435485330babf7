"""What retriever view accepts and refuses."""

import gzip
import json

from programs import FIXTURE, InFolder, retriever

WHOLE = FIXTURE.read_bytes()


class View(InFolder):
    def view(self, contents):
        self.trace = self.folder / "a trace.jsonl"
        self.trace.write_bytes(contents)
        return retriever("view", self.trace)

    def data(self, contents):
        result = self.view(contents)
        self.assertEqual((result.returncode, result.stdout), (0, f"{self.folder / 'a trace.html'}\n"))
        page = self.trace.with_suffix(".html").read_text("utf-8")
        return json.loads(page.partition('id="data">')[2].partition("</script>")[0])

    def test_version_1_opens_for_ever(self):
        data = self.data(WHOLE)
        grass, points = data["draws"]
        self.assertEqual((grass["draw"], grass["labels"], grass["order"]), (3, ["frame", "prés 🌾"], [0, 1, 2, None]))
        self.assertEqual(grass["rows"][3], [6, 0, 0, [-0.5, 0, 0.5, 1], [
            [0, 0, "000000bf00000000", [-0.5, 0, 0, 1], "misaligned"],
            [6, 24, "00000000", [0, 0, 0, 0], "out-of-range"]]])
        self.assertEqual([message["severity"] for message in grass["messages"]], ["error", "note"])
        self.assertEqual(points["rows"][0][4][0][3], [str(2**64 - 1)])
        self.assertIn("cut at 1 MiB", data["warnings"][0])

    def test_what_editors_and_shells_do_changes_nothing(self):
        expected, text = self.data(WHOLE), WHOLE.decode()
        for contents in [text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"), WHOLE[:-1],
                         *(WHOLE.replace(b"\n", end) for end in (b"\r\n", b"\r", b" \n\n"))]:
            self.assertEqual(self.data(contents), expected)

    def test_unknown_records_and_members_are_ignored(self):
        deep = b"[" * 100000 + b"]" * 100000
        later = WHOLE.replace(b'"view":', b'"deep":' + deep + b',"view":') + b'{"type":"fragment"}\n'
        self.assertEqual(self.data(later), self.data(WHOLE))

    def test_a_torn_end_is_a_warning(self):
        data = self.data(WHOLE[:WHOLE.rindex(b'"position"')])
        self.assertEqual([len(draw["rows"]) for draw in data["draws"]], [4, 0])
        self.assertIn("ends inside a record", data["warnings"][0])

    def test_other_damage_is_refused_with_its_line(self):
        for contents, text in [(b"", "is empty"), (b"[1]\n", "line 1: this is not a trace"),
                               (gzip.compress(WHOLE), "gunzip"), (WHOLE + WHOLE, "line 13: a second trace"),
                               (WHOLE.replace(b'"version":1', b'"version":2'), "version 2"),
                               (WHOLE + b'{"type":"primitive","draw":3,"positions":[]}\n', "one to three positions"),
                               (WHOLE + b'{"type":"primitive","draw":3,"positions":[[1]]}\n', "four components"),
                               (WHOLE + b"{}\n", 'line 13: "type" is missing'),
                               (WHOLE.replace(b'"instance":6', b'"instance":"6"'), 'line 7: "instance" has the wrong'),
                               (WHOLE.replace(b'"draw":7,"c', b'"draw":8,"c'), "line 11: no earlier line describes"),
                               (WHOLE.replace(b'"draw":7', b'"draw":3'), "line 10: draw 3 is described twice"),
                               (WHOLE.replace("é".encode(), b"\xe9"), "line 2: the line is not one JSON object")]:
            with self.subTest(text):
                result = self.view(contents)
                self.assertEqual(result.returncode, 2)
                self.assertIn(text, result.stderr)
                self.assertFalse(self.trace.with_suffix(".html").exists())

    def test_the_page_goes_where_it_is_told_but_never_over_the_trace(self):
        self.view(WHOLE)
        self.assertEqual(retriever("view", self.trace, "-o", self.folder / "other").returncode, 0)
        self.assertTrue((self.folder / "other").exists())
        self.assertIn("would replace the trace", retriever("view", "--output", self.trace, self.trace).stderr)
        self.assertEqual(self.trace.read_bytes(), WHOLE)
        self.assertIn("No space left", retriever("view", self.trace, "-o", "/dev/full").stderr)
        self.assertIn("Is a directory", retriever("view", self.folder).stderr)
