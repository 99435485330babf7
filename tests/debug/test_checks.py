"""Each broken program gets its one message, and its mended twin gets none."""

import unittest

from programs import broken

DIVISOR = "VkVertexInputBindingDivisorDescription-"
DRAW = "vkCmdDrawIndexed-"
DEAD = "vkQueueSubmit-pCommandBuffers-00070"
ERRORS = {
    "divisor-binding": (DIVISOR + "binding-01869", "a divisor's binding is 40, but the most is 31"),
    "divisor-zero": (DIVISOR + "vertexAttributeInstanceRateZeroDivisor-02228", "binding 2 has divisor 0"),
    "divisor-feature": (DIVISOR + "vertexAttributeInstanceRateDivisor-02229", "binding 2 has divisor 4"),
    "divisor-rate": (DIVISOR + "inputRate-01871", "binding 0 has divisor 2"),
    "dynamic-divisor-rate": ("VkVertexInputBindingDescription2EXT-divisor-06227", "binding 0 has divisor 2"),
    "location-twice": ("VkPipelineVertexInputStateCreateInfo-pVertexAttributeDescriptions-00617",
                       "location 0 is described twice"),
    "missing-attribute": ("VkGraphicsPipelineCreateInfo-Input-07904", "location 2 (in_colour) has no attribute"),
    "numeric-type": ("VkGraphicsPipelineCreateInfo-Input-08733",
                     "(in_colour) takes floats, but R8G8B8A8_UINT gives unsigned integers"),
    "buffer-usage": ("vkCmdBindVertexBuffers-pBuffers-00627",
                     '"colours" was created without VK_BUFFER_USAGE_VERTEX_BUFFER_BIT'),
    "unbound-binding": (DRAW + "None-04007", "(in_colour) reads binding 2, to which no buffer is bound"),
    "unbound-indices": (DRAW + "None-07312", "no index buffer is bound"),
    "unbound-set": (DRAW + "None-08600", "the shaders use set 0, but it is not bound"),
    "unset-state": (DRAW + "None-07840", "the pipeline needs vkCmdSetCullMode"),
    "attachment-format": (DRAW + "dynamicRenderingUnusedAttachments-08910",
                          "colour attachment 0 holds R8G8B8A8_UNORM, but the pipeline expects B8G8R8A8_UNORM"),
    "misaligned-attribute": (DRAW + "format-10390", "bytes 2 + 0 * 8 + 0 = 2..9, but R32G32_SFLOAT must start at a"),
    "misaligned-indices": ("vkCmdBindIndexBuffer-offset-08783", "offset 1 is not a multiple of 2"),
    "short-instance-buffer": (DRAW + "None-02721", "instance 41: element = 5 + (41 - 5) / 4 = 14"),
    "index-too-high": (DRAW + "None-02721", "bytes 0 + 4 * 8 + 0 = 32..39, but 32 are bound"),
    "negative-vertex": (DRAW + "None-02721", "element = index 0 + vertexOffset -1 = 4294967295"),
    "short-index-buffer": (DRAW + "robustBufferAccess2-08798", "(2 + 3) * 2 = 10 bytes, but 8 are bound"),
    "indirect-instances": ("vkCmdDrawIndexedIndirect-None-02721", "instance 65: element = 5 + (65 - 5) / 4 = 20"),
    "indirect-first-instance": ("VkDrawIndexedIndirectCommand-firstInstance-00554", "firstInstance is 5"),
    "short-indirect-buffer": ("vkCmdDrawIndexedIndirect-drawCount-00540", "0 + (2 - 1) * 20 + 20 = 40 bytes, but it"),
    "destroyed-buffer": (DEAD, 'vertex binding 2 is buffer "colours", which was destroyed'),
    "freed-memory": (DEAD, 'buffer "colours", whose memory "colours heap" was freed'),
    "freed-descriptor": (DEAD, 'set 0 binding 0 (wind) is buffer "wind", whose memory "wind heap" was freed'),
    "vertex-shader-load": (DRAW + "storageBuffers-06936", "ends at byte 259, but 256 are bound"),
    "fragment-shader-load": (DRAW + "uniformBuffers-06935",
                             'the fragment shader goes past the end of set 0 binding 1 (light), buffer "light"'),
    "compute-shader-store": ("vkCmdDispatch-storageBuffers-06936", "ends at byte 323, but 320 are bound"),
}
NOTES = {
    "nan-position": "instance 5, vertex 2: (nan, ",
    "robust-read": 'reads past the end of buffer "colours"',
}
# Without checks these read memory that is not there.
UNSAFE = {"unbound-set", "freed-memory", "freed-descriptor"}

# Instances 41 to 64 have three vertices each.
WHOLE_MESSAGE = """\
retriever: error: draw 1 "grass": location 2 (in_colour) reads past the end of buffer "colours"
  instance 41: element = 5 + (41 - 5) / 4 = 14
  bytes 0 + 14 * 16 + 0 = 224..239, but 224 are bound (R32G32B32A32_SFLOAT)
  first of 72 such reads in this draw; they return (0,0,0,0)
  vkCmdDrawIndexed with pipeline "blades"
  VUID-vkCmdDrawIndexed-None-02721
retriever: the checks found 1 error and 0 notes
"""


class Checks(unittest.TestCase):
    def test_each_mistake_gets_one_error_on_stderr_and_in_the_messenger(self):
        for name, (rule, text) in ERRORS.items():
            with self.subTest(name):
                result = broken(name, DEBUG="check")
                self.assertIn(text, result.stderr)
                self.assertIn(f"\n  VUID-{rule}\n", result.stderr)
                self.assertIn("found 1 error and 0 notes", result.stderr)
                self.assertEqual(result.stdout.split()[:2], ["error", "VUID-" + rule])

    def test_what_is_legal_is_a_note(self):
        for name, text in NOTES.items():
            with self.subTest(name):
                result = broken(name, DEBUG="check")
                self.assertIn(text, result.stderr)
                self.assertIn("found 0 errors and 1 note", result.stderr)
                self.assertTrue(result.stdout.startswith("note "))

    def test_mended_twins_get_no_message(self):
        for name in {**ERRORS, **NOTES}:
            with self.subTest(name):
                result = broken(name, "mended", DEBUG="check")
                self.assertEqual((result.returncode, result.stderr), (0, ""))
                self.assertRegex(result.stdout, r"\Apicture \w+\n\Z")

    def test_checking_and_tracing_change_no_pixel(self):
        for name in sorted({*ERRORS, *NOTES} - UNSAFE):
            with self.subTest(name):
                plain = broken(name)
                self.assertEqual(broken(name, DEBUG="check", TRACE="/dev/null").stdout.splitlines()[-1:],
                                 plain.stdout.splitlines())

    def test_the_message_shows_the_arithmetic_on_every_tier(self):
        for tier in "interpreter", "baseline", "jit":
            with self.subTest(tier):
                result = broken("short-instance-buffer", DEBUG="check", TIER=tier)
                self.assertEqual(result.stderr, WHOLE_MESSAGE)
                self.assertIn("<grass> [colours] [blades]", result.stdout)
                self.assertIn("ends at byte 259", broken("vertex-shader-load", DEBUG="check", TIER=tier).stderr)

    def test_threads_do_not_change_a_message(self):
        one, many = (broken("meadow", DEBUG="check", THREADS=count).stderr for count in (1, 7))
        self.assertIn(f"first of {(33334 - (8000 - 5) * 4) * 3} such reads", one)
        self.assertEqual(one, many)

    def test_a_name_cannot_forge_a_line_or_steer_the_terminal(self):
        text = broken("hostile-names", DEBUG="check").stderr
        self.assertEqual(len(text.splitlines()), len(WHOLE_MESSAGE.splitlines()))
        self.assertNotIn("\x1b", text)
