"""Which cases a command selects, and what it says when there are none."""
import zlib

from stand_in import CASES
from workspace import Workspace


class Selection(Workspace):
    def listed(self, *arguments):
        return [line for line in self.call("run", "--list", *arguments).splitlines() if line.startswith("dEQP")]

    def test_a_set_selects_its_wildcards(self):
        self.assertEqual(self.listed("vertex"), sorted(case for case in CASES if ".draw." in case))

    def test_a_sample_is_chosen_by_crc32(self):
        number = zlib.crc32(b"dEQP-VK.info.pass") % 100
        self.assertEqual(self.listed(f"sample:{number}"),
                         sorted(case for case in CASES if zlib.crc32(case.encode()) % 100 == number))

    def test_selectors_unite_and_exclusions_subtract(self):
        self.assertEqual(self.listed("*.slow.*", "dEQP-VK.info.pass", "*.hang", "--exclude", "*_2"),
                         ["dEQP-VK.faults.slow.hang", "dEQP-VK.faults.slow.pass_1", "dEQP-VK.info.pass"])

    def test_only_narrows_a_sample_and_leaves_the_cached_sample_whole(self):
        sample = f"sample:{zlib.crc32(b'dEQP-VK.info.pass') % 100}"
        self.assertEqual(self.listed(sample, "--only", "dEQP-VK.info.*"), ["dEQP-VK.info.pass"])
        self.assertEqual(self.listed(sample), self.listed(sample, "--cache", "another"))
        self.assertEqual(self.listed("*.slow.*", "--only", "*.hang", "--only", "*_1"),
                         ["dEQP-VK.faults.slow.hang", "dEQP-VK.faults.slow.pass_1"])

    def test_a_case_list_may_be_saved_in_any_way(self):
        text = "# caf\u00e9\r\n\r\n  dEQP-VK.info.pass  # why\r\nGROUP: dEQP-VK.faults\rTEST: dEQP-VK.faults.*.hang"
        self.write("outer.txt", "cases.txt\n")
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
            self.write("cases.txt", text.encode(encoding))
            self.assertEqual(self.listed("outer.txt"), ["dEQP-VK.faults.slow.hang", "dEQP-VK.info.pass"], encoding)

    def test_an_entry_that_matches_nothing_is_named(self):
        self.assertIn("dEQP-VK.info.gone", self.call("run", "--list", self.write("a", "*.pass\ndEQP-VK.info.gone")))

    def test_names_are_listed_once(self):
        self.assertIn("Listing", self.call("run", "--list", "dEQP-VK.draw.renderpass.*"))
        self.assertEqual(self.listed("*"), sorted(CASES))
        self.assertNotIn("Listing", self.call("run", "--list", "dEQP-VK.faults.*"))

    def test_failures_of_an_earlier_run_can_be_selected(self):
        self.call("run", "*.mixed.*", status=1)
        self.assertEqual(self.listed("failures:out"),
                         [f"dEQP-VK.faults.mixed.{name}" for name in ("crash", "fail_1", "fail_2", "lost")])

    def test_bad_input_is_an_error_that_says_why(self):
        for arguments, message in [
            (["dEQP-VK.nothing.*"], "selects no case"),
            (["dEQP-VK.info"], "write 'dEQP-VK.info.*'"),
            ([self.write("empty.txt", "# nothing\n")], "selects no case"),
            ([self.write("bad.txt", "\nname,status\n")], "bad.txt:2"),
            ([self.write("loop.txt", "loop.txt")], "includes itself"),
            (["vertx"], "a set (vertex"),
            (["sample:100"], "0 to 99"),
            (["failures:nowhere"], "not the folder of a run"),
            (["vertex", "--exclude", "*"], "leaves no case"),
            (["vertex", "--only", "*.hang"], "--only leaves no case"),
            (["vertex", "--only", "sample:1"], "--only takes no sample"),
            (["vertex", "--shard", "0/2"], "K from 1 to N"),
            (["vertex", "--deqp-vk", "nowhere"], "nowhere does not exist"),
            (["vertex", "--deqp-vk", "/bin/true"], "did not list its cases"),
            (["vertex", "--loader", "nowhere"], "--loader"),
            (["vertex", "--icd", "bad.txt"], "not a driver manifest"),
            (["vertex", "--icd", self.write("b.json", '{"ICD": {"library_path": "./b.so"}}')], "is the driver built"),
        ]:
            self.assertIn(message, self.call("run", *arguments, status=2))
