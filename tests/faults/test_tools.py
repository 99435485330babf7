"""Generated routines have names in gdb and perf. Usage: test_tools.py RELOAD"""
import os
import subprocess
import sys
import unittest
from pathlib import Path


class Names(unittest.TestCase):
    def test_gdb_stops_in_a_routine_by_its_name(self):
        commands = ["set breakpoint pending on", "break retriever_vertex", "run", "backtrace 1"]
        output = subprocess.check_output(
            ["gdb", "-nx", "-batch", *(f"--ex={command}" for command in commands), "--args", program, "1"],
            env={**os.environ, "RETRIEVER_TIER": "jit"}, text=True)
        self.assertRegex(output, r"#0 .* in retriever_vertex \(")

    def test_the_map_for_perf_names_each_routine(self):
        settings = {"RETRIEVER_TIER": "jit", "RETRIEVER_DEBUG": "perf"}
        with subprocess.Popen([program, "2"], env={**os.environ, **settings}, stdout=subprocess.DEVNULL) as process:
            path = Path(f"/tmp/perf-{process.pid}.map")
        self.addCleanup(path.unlink)
        for stage in "vertex", "fragment", "compute":
            self.assertRegex(path.read_text(), rf"(?m)^[0-9a-f]+ [0-9a-f]+ retriever_{stage}")


if __name__ == "__main__":
    program = sys.argv[1]
    unittest.main(argv=sys.argv[:1])
