"""Usage: test_unread.py VK_XML SOURCE_FOLDER"""
import functools
import json
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

REGISTRY, SOURCE = map(Path, sys.argv[1:3])


@functools.cache
def complaints(source):
    command = [sys.executable, "-B", SOURCE / "icd/generator/unread.py", REGISTRY, source]
    result = subprocess.run(command, capture_output=True, text=True)
    lines = [line.partition("unread.txt: ")[2] or line for line in result.stderr.splitlines()]
    assert (result.returncode != 0) == bool(lines)
    return lines


def new_complaints(name, old, new):
    """Those that a copy of the source gains when one file of it is changed."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(SOURCE, Path(folder) / "src"))
        text = (copy / name).read_text()
        (copy / name).write_text(text.replace(old, new) if old else text + new)
        return sorted(set(complaints(copy)) - set(complaints(SOURCE)))


def are_headers_newer_than_the_manifest():
    header = re.search(r"VK_HEADER_VERSION</name> (\d+)", REGISTRY.read_text())[1]
    return int(header) > int(json.loads((SOURCE.parent / "icd.json").read_text())["ICD"]["api_version"].split(".")[2])


class Unread(unittest.TestCase):
    @unittest.skipIf(are_headers_newer_than_the_manifest(), "newer headers may name what no release could know")
    def test_every_flag_and_chained_structure_is_read_or_listed_with_its_reason(self):
        self.assertEqual(complaints(SOURCE), [])

    def test_a_structure_that_only_a_comment_names_is_not_read(self):
        name = "VkDeviceGroupRenderPassBeginInfo"
        self.assertEqual(new_complaints("icd/commands/rendering.cpp", name, f"/* {name} */"),
                         [f"{name} is neither read nor listed"])

    def test_the_flags_of_a_new_extension_must_be_read(self):
        self.assertIn("VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR is neither read nor listed",
                      new_complaints("icd/advertised.txt", "", "VK_KHR_pipeline_executable_properties\n"))

    def test_the_list_has_nothing_that_is_read(self):
        self.assertEqual(new_complaints("icd/unread.txt", "", "VK_RENDERING_RESUMING_BIT No reason.\n"),
                         ["VK_RENDERING_RESUMING_BIT is listed, but is read or cannot be passed"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
