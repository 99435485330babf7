"""`retriever run --check` fails a program that goes on after a refusal. Usage: test_refusals.py COMMAND FAULT_TESTS"""
import os
import subprocess
import sys
import unittest


class Refusals(unittest.TestCase):
    def check(self, case, **settings):
        """Each of these cases passes, having expected its result code."""
        for flags, status in ([], 0), (["--check"], 1):
            result = subprocess.run([command, "run", *flags, "--", program, case], env={**os.environ, **settings},
                                    capture_output=True, text=True, timeout=300)
            self.assertIn("All tests passed", result.stdout)
            self.assertEqual(result.returncode, status, result.stderr)

    def test_a_lost_device(self):
        self.check("the line has the source file*", RETRIEVER_TIMEOUT_MS="100")

    def test_a_refused_pipeline(self):
        self.check("a huge value is refused")

    def test_a_refused_copy(self):
        self.check("copies between buffers stay inside both")


if __name__ == "__main__":
    command, program = sys.argv[1:]
    unittest.main(argv=sys.argv[:1])
