"""An abandoned compile unwinds through LLVM. An empty entry in the module's tables would hide the next function's."""
import re
import subprocess
import sys
import unittest


class UnwindTables(unittest.TestCase):
    def test_no_entry_is_empty(self):
        frames = subprocess.check_output(["readelf", "--debug-dump=frames", module], text=True)
        ranges = re.findall(r" FDE .* pc=(\w+)\.\.(\w+)", frames)
        self.assertGreater(len(ranges), 1000)
        self.assertEqual([start for start, end in ranges if start == end], [])


if __name__ == "__main__":
    module = sys.argv[1]
    unittest.main(argv=sys.argv[:1])
