"""The driver where executable memory or threads are forbidden. Usage: test_sandbox.py FORBID ICD_TESTS"""
import os
import subprocess
import sys
import unittest


def run(forbidden, tier):
    """Runs tests that draw and dispatch. Returns their exit status and the driver's lines."""
    environment = {**os.environ, "RETRIEVER_TIER": tier, "RETRIEVER_THREADS": "4"}
    result = subprocess.run([forbid, forbidden, program, "[draws],[compute]"], env=environment, capture_output=True,
                            text=True)
    return result.returncode, [line for line in result.stderr.splitlines() if "vkCreate" not in line]


class Sandbox(unittest.TestCase):
    def test_interprets_without_executable_memory_and_says_so_once(self):
        for tier in ("auto", "baseline"):
            with self.subTest(tier):
                self.assertEqual(run("code", tier), (0, [
                    "retriever: cannot make memory executable: Permission denied; going on with a slower tier"]))

    def test_fails_with_a_line_where_the_jit_was_demanded(self):
        status, lines = run("code", "jit")
        self.assertGreater(status, 0, "a failed test, not a crash")
        self.assertIn("cannot make memory executable", lines[0])

    def test_runs_on_the_applications_thread_and_says_so_once(self):
        status, lines = run("threads", "auto")
        self.assertEqual((status, len(lines)), (0, 1), lines)
        self.assertIn("going on with fewer threads", lines[0])


if __name__ == "__main__":
    forbid, program = sys.argv[1:]
    unittest.main(argv=sys.argv[:1])
