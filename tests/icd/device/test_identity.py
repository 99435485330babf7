"""The conformance version that a user may override, and the line for wgpu."""

import unittest

from probe import Driver, ask


def version(engine=b""):
    found = Driver(engine).query("Properties", "VkPhysicalDeviceDriverProperties")["conformanceVersion"]
    return tuple(found.values())


def description(engine):
    driver = Driver(engine)
    return ([driver.query("Properties", f"VkPhysicalDevice{part}Properties") for part in ("Vulkan11", "Vulkan12")],
            driver.query("Properties", "VkPhysicalDeviceProperties2"),
            driver.query("Features", "VkPhysicalDeviceFeatures2"), driver.extensions())


class Identity(unittest.TestCase):
    def test_the_conformance_version_is_zero_unless_the_user_gives_one(self):
        self.assertEqual(ask(version), ((0, 0, 0, 0), []))
        self.assertEqual(ask(version, CONFORMANCE_VERSION="1.4.0.255"), ((1, 4, 0, 255), []))

    def test_the_core_structure_has_the_override_too(self):
        found, _ = ask(lambda: Driver().query("Properties", "VkPhysicalDeviceVulkan12Properties"),
                       CONFORMANCE_VERSION="1.2.3.4")
        self.assertEqual(found["conformanceVersion"], {"major": 1, "minor": 2, "subminor": 3, "patch": 4})

    def test_anything_but_four_small_numbers_gets_a_line_and_is_ignored(self):
        for value in ("1", "1.4.0", "1.4.0.0.0", "1.4.0.", "1..0.0", "1.4.0.256", "1.4.0.-1", "1.4.0.x", "1.4.0.0 "):
            with self.subTest(value):
                found, lines = ask(version, CONFORMANCE_VERSION=value)
                self.assertEqual((found, len(lines)), ((0, 0, 0, 0), 1))
                self.assertIn("as in 1.4.0.0", lines[0])

    def test_wgpu_gets_one_line_in_a_process_that_names_the_setting(self):
        found, lines = ask(lambda: [version(b"wgpu-hal"), version(b"wgpu-hal")])
        self.assertEqual((found, len(lines)), ([(0, 0, 0, 0)] * 2, 1))
        self.assertIn("RETRIEVER_CONFORMANCE_VERSION=1.4.0.0", lines[0])

    def test_there_is_no_line_with_the_setting_or_for_another_engine(self):
        self.assertEqual(ask(lambda: version(b"wgpu-hal"), CONFORMANCE_VERSION="1.4.0.0"), ((1, 4, 0, 0), []))
        self.assertEqual(ask(lambda: version(b"wgpu-hal"), CONFORMANCE_VERSION="0.0.0.0"), ((0, 0, 0, 0), []))
        self.assertEqual(ask(lambda: version(b"Dawn"))[1], [])

    def test_an_engine_name_changes_nothing_that_the_device_reports(self):
        self.assertEqual(ask(lambda: description(b"wgpu-hal"))[0], ask(lambda: description(b"other"))[0])
