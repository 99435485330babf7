"""The quick clients, with the checks on. scripts/clients runs all of them, beside the peers."""
import os
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import grid
import harness
import opengl
import tools
from harness import MAX_DIFFERING_SHARE, MAX_DROPPED_FRAMES, Driver, Failure, difference_from_peer, differing_share


class Versions(unittest.TestCase):
    def test_an_unpacked_package_counts_only_under_its_own_name(self):
        with (tempfile.TemporaryDirectory() as root, mock.patch.object(harness, "DEPS", Path(root)),
              mock.patch("subprocess.check_output", return_value="3.0")):
            folder = Path(root, "browser")
            folder.mkdir(parents=True)
            (folder / "versions").write_text("browser-common\t1.0-1\n")
            self.assertEqual(harness.package_version("browser"), "3.0")
            (folder / "versions").write_text("browser-common\t1.0-1\nbrowser\t2.0-1\n")
            self.assertEqual(harness.package_version("browser"), "2.0")


class Clients(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.driver = Driver("retriever", self.folder, os.environ["VK_DRIVER_FILES"])
        log = self.folder / "checks.log"
        log.touch()
        self.driver.environment.update(RETRIEVER_DEBUG="check", RETRIEVER_CHECK_LOG=str(log))
        self.addCleanup(lambda: self.assertNotIn("error:", log.read_text()))

    def assert_as_on_lavapipe(self, run):
        ours, theirs = run(self.driver), run(Driver("lavapipe", self.folder))
        self.assertLessEqual(difference_from_peer(self.driver, ours, theirs), MAX_DIFFERING_SHARE)

    def test_vulkaninfo_lists_the_device_and_a_surface(self):
        self.assertGreater(tools.vulkaninfo(self.driver).seconds, 0)

    def test_vkcube_under_the_validation_layer_looks_as_on_lavapipe(self):
        self.assert_as_on_lavapipe(lambda driver: tools.validation_layer(driver, frames=MAX_DROPPED_FRAMES + 2))

    def test_an_earlier_frame_of_a_peer_is_accepted_and_a_later_one_is_not(self):
        earlier, ours, later = (tools.vkcube(self.driver, frames=MAX_DROPPED_FRAMES + more) for more in (-2, 1, 2))
        self.assertEqual(difference_from_peer(self.driver, ours, earlier), 0)
        self.assertGreater(difference_from_peer(self.driver, ours, later), MAX_DIFFERING_SHARE)

    def test_webgl_1_looks_as_on_lavapipe(self):
        self.assert_as_on_lavapipe(lambda driver: grid.webgl(driver, 1, frames=2))

    def test_webgl_2_draws_what_webgl_1_does(self):
        first, second = (grid.webgl(self.driver, version, frames=2) for version in (1, 2))
        self.assertEqual(differing_share(first.pixels, second.pixels), 0)

    def test_zink_offers_the_versions_that_are_expected_of_it(self):
        self.assertEqual(opengl.versions(self.driver).remark, "{}, ES {}".format(*opengl.ZINK_VERSIONS["retriever"]))

    def test_a_client_that_names_another_device_fails(self):
        self.driver.expect_named(self.driver.device_name.upper().replace(" ", "-"))
        with self.assertRaises(Failure):
            self.driver.expect_named(Driver("lavapipe", self.folder).device_name)
        with self.assertRaises(Failure):
            opengl.expect_zink(self.driver, f"GL_RENDERER: {self.driver.device_name}")

    def test_glmark2_validates_every_scene_that_it_can(self):
        verdicts = list(opengl.glmark2(self.driver).verdicts.values())
        self.assertEqual((verdicts.count("pass"), verdicts.count("fail")), (27, 0))
