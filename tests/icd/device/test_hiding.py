"""RETRIEVER_HIDE: what goes, what goes with it, and what cannot go."""

import ctypes
import random
import re
import unittest
from pathlib import Path

from probe import ROOT, TYPES, VK, Driver, as_values, ask, make

FEATURE_STRUCTURES = [name for name, entry in TYPES.items()
                      if "VkPhysicalDeviceFeatures2" in entry.get("structextends", "") and not name.endswith("NV")
                      and entry.find("member").get("values") in VK]
EXTENSIONS = {entry.get("name"): entry for entry in ROOT.findall("extensions/extension")}
VERSIONS = [entry for entry in ROOT.findall("feature") if "vulkan" in entry.get("api").split(",")]
FORMATS = [entry.get("name").removeprefix("VK_FORMAT_") for entry in ROOT.findall("formats/format")]
RELEASED = Path(__file__).parents[3] / "src/icd/released.txt"


def offered():
    """The extensions, and the features that any structure gives."""
    driver = Driver()
    rows = [driver.query("Features", "VkPhysicalDeviceFeatures2")["features"]]
    rows += [driver.query("Features", name) for name in FEATURE_STRUCTURES]
    features = {name for row in rows for name, value in row.items() if value}
    return driver.extensions() | driver.instance_extensions() | features


def limits():
    return Driver().query("Properties", "VkPhysicalDeviceProperties2")["properties"]["limits"]


def format_features():
    driver = Driver()
    return {name: driver.query("FormatProperties", "VkFormatProperties3", VK["VK_FORMAT_" + name]) for name in FORMATS}


def sample_counts(name, usage):
    """None for an image that is not supported."""
    driver, found = Driver(), make("VkImageFormatProperties")
    result = driver.call("vkGetPhysicalDeviceImageFormatProperties", driver.physical_device, VK["VK_FORMAT_" + name],
                         VK["VK_IMAGE_TYPE_2D"], 0, VK[f"VK_IMAGE_USAGE_{usage}"], 0, ctypes.byref(found))
    return as_values(found)["sampleCounts"] if result == 0 else None


def holds(condition, names):
    """For vk.xml's conditions, which have parentheses wherever they mix "+" and ","."""
    def value(match):
        return str(match[0].rpartition("::")[2] in names or match[0] in [version.get("name") for version in VERSIONS])

    return not condition or eval(re.sub(r"[\w:]+", value, condition).replace("+", " and ").replace(",", " or "))


def unmet(names):
    """What vk.xml demands of a device with these names, and it lacks."""
    for part in VERSIONS + [EXTENSIONS[name] for name in names & EXTENSIONS.keys()]:
        blocks = [block for block in part.findall("require") if holds(block.get("depends"), names)]
        demands = [part.get("depends"), *(entry.get("name") for block in blocks for entry in block.findall("feature"))]
        yield from ((part.get("name"), demand) for demand in demands if not holds(demand, names))


ALL = ask(offered)[0]


class Names(unittest.TestCase):
    def lost(self, setting, line_count=0):
        names, lines = ask(offered, HIDE=setting)
        self.assertEqual((names - ALL, len(lines)), (set(), line_count), lines)
        return ALL - names

    def test_an_extension_takes_its_features_and_its_dependants(self):
        self.assertEqual(self.lost("VK_EXT_multi_draw"), {"VK_EXT_multi_draw", "multiDraw"})
        self.assertEqual(self.lost("VK_EXT_custom_border_color"), {
            "VK_EXT_custom_border_color", "customBorderColors", "customBorderColorWithoutFormat",
            "VK_EXT_border_color_swizzle", "borderColorSwizzle", "borderColorSwizzleFromImage"})
        self.assertLess({"VK_KHR_xcb_surface", "VK_KHR_swapchain", "presentWait"}, self.lost("VK_KHR_surface"))

    def test_a_feature_takes_the_extension_that_requires_it_and_no_other(self):
        self.assertEqual(self.lost("drawIndirectCount"), {"drawIndirectCount", "VK_KHR_draw_indirect_count"})
        self.assertEqual(self.lost("shaderFloat16"), {"shaderFloat16"})
        self.assertEqual(self.lost("fillModeNonSolid"), {"fillModeNonSolid", "extendedDynamicState3PolygonMode"})

    def test_a_promoted_extension_leaves_what_core_requires(self):
        self.assertEqual(self.lost("VK_KHR_shader_float16_int8"), {"VK_KHR_shader_float16_int8", "shaderFloat16"})

    def test_a_feature_stays_while_one_of_its_extensions_does(self):
        self.assertEqual(self.lost("VK_EXT_line_rasterization"), {"VK_EXT_line_rasterization"})
        lost = self.lost("VK_EXT_line_rasterization,VK_KHR_line_rasterization")
        self.assertEqual(lost & {"smoothLines", "bresenhamLines"}, {"smoothLines"})

    def test_an_unknown_or_required_name_gets_a_line_and_the_others_count(self):
        for name, cause in [("wideLine", "no extension"), ("VK_NV_mesh_shader", "no extension"), ("core", "no ext"),
                            ("after-0.0.1", "no extension"), ("robustBufferAccess", "core Vulkan requires"),
                            ("shaderInt8", "core Vulkan requires"), ("VK_KHR_maintenance1", "core Vulkan requires"),
                            ("VK_EXT_index_type_uint8", "core Vulkan requires"), ("x" * 100_000, "no extension")]:
            with self.subTest(name[:30]):
                self.assertEqual(self.lost(name + ",depthBounds", 1), {"depthBounds"})
                self.assertRegex(ask(offered, HIDE=name)[1][0], f"ignoring {name} in RETRIEVER_HIDE: .*{cause}")

    def test_one_family_of_compressed_formats_stays(self):
        families = sorted(ALL & {"textureCompressionASTC_LDR", "textureCompressionBC", "textureCompressionETC2"})
        self.assertEqual(self.lost(",".join(families), 1), set(families[:-1]))

    def test_spaces_and_empty_or_repeated_names_do_no_harm(self):
        self.assertEqual(self.lost(" depthBounds,, wideLines\r\ndepthBounds,"), {"depthBounds", "wideLines"})
        self.assertEqual(self.lost(","), set())

    def test_after_a_release_leaves_what_that_release_offered(self):
        first = re.search(r"^0\.1\.0 (.*(\n .*)*)", RELEASED.read_text(), re.MULTILINE)[1].split()
        self.assertEqual(ALL - self.lost("after-0.1.0"), set(first))

    def test_any_choice_leaves_a_device_that_the_registry_allows(self):
        generator = random.Random(11)
        for chosen in [generator.sample(sorted(ALL), count) for count in [1, 3, 10, 30, 100] * 4 + [len(ALL)]]:
            names, lines = ask(offered, HIDE=",".join(chosen))
            self.assertEqual(list(unmet(names)), [], chosen)
            self.assertEqual(names & set(chosen), {line.split()[2] for line in lines}, chosen)


class Use(unittest.TestCase):
    def test_what_is_hidden_cannot_be_enabled(self):
        def create():
            chains = [make("VkPhysicalDeviceVulkan12Features", shaderFloat16=1),
                      make("VkPhysicalDeviceShaderFloat16Int8Features", shaderFloat16=1),
                      make("VkPhysicalDeviceShaderFloat16Int8Features", shaderInt8=1)]
            return [Driver().create_device(["VK_EXT_multi_draw"])[0],
                    *(Driver().create_device(chain=chain)[0] for chain in chains)]

        self.assertEqual(ask(create), ([0, 0, 0, 0], []))
        results, lines = ask(create, HIDE="multiDraw,shaderFloat16")
        self.assertEqual(results, [VK["VK_ERROR_EXTENSION_NOT_PRESENT"], *[VK["VK_ERROR_FEATURE_NOT_PRESENT"]] * 2, 0])
        self.assertEqual(lines[0], "retriever: the extension VK_EXT_multi_draw is hidden by RETRIEVER_HIDE")

    def test_its_commands_are_not_given_out_but_those_of_core_are(self):
        def found():
            driver = Driver()
            names = "vkCmdDrawMultiEXT", "vkCreateXcbSurfaceKHR", "vkCmdDrawIndirectCountKHR", "vkCmdDrawIndirectCount"
            return [bool(driver.find(driver.instance, name.encode())) for name in names]

        self.assertEqual(ask(found)[0], [True] * 4)
        self.assertEqual(ask(found, HIDE="multiDraw,VK_KHR_xcb_surface,drawIndirectCount")[0], [False] * 3 + [True])


class Consequences(unittest.TestCase):
    def test_limits_fall_to_their_unsupported_values(self):
        for name, expected in {
                "multiViewport": {"maxViewports": 1}, "multiDrawIndirect": {"maxDrawIndirectCount": 1},
                "dualSrcBlend": {"maxFragmentDualSrcAttachments": 0}, "shaderClipDistance": {"maxClipDistances": 0},
                "wideLines": {"lineWidthRange": [1, 1], "lineWidthGranularity": 0},
                "shaderStorageImageMultisample": {"storageImageSampleCounts": 1}}.items():
            self.assertEqual(ask(limits, HIDE=name)[0], ask(limits)[0] | expected, name)

    def test_a_hidden_stage_has_no_limits_and_no_subgroups(self):
        def stages():
            return Driver().query("Properties", "VkPhysicalDeviceVulkan11Properties")["subgroupSupportedStages"]

        setting = "geometryShader,tessellationShader,meshShader"
        self.assertEqual(ask(stages, HIDE=setting)[0],
                         sum(VK[f"VK_SHADER_STAGE_{name}_BIT"] for name in ("VERTEX", "FRAGMENT", "COMPUTE")))
        found = ask(limits, HIDE=setting)[0]
        self.assertEqual({value for name, value in found.items() if re.match("max(Geometry|Tessellation)", name)}, {0})

    def test_the_properties_of_a_hidden_extension_are_not_filled(self):
        def count():
            return Driver().query("Properties", "VkPhysicalDeviceMultiDrawPropertiesEXT")["maxMultiDrawCount"]

        self.assertGreater(ask(count)[0], 0)
        self.assertEqual(ask(count, HIDE="multiDraw")[0], 0)

    def test_a_family_of_formats_goes_with_its_feature(self):
        before = ask(format_features)[0]
        for name, pattern in [("textureCompressionBC", r"BC\d"), ("textureCompressionETC2", "ETC2|EAC"),
                              ("VK_EXT_4444_formats", "A4"), ("ycbcr2plane444Formats", ".*2PLANE_444"),
                              ("textureCompressionASTC_LDR", "ASTC")]:
            expected = {format: dict.fromkeys(bits, 0) if re.match(pattern, format) else bits
                        for format, bits in before.items()}
            self.assertNotEqual(expected, before)
            self.assertEqual(ask(format_features, HIDE=name)[0], expected, name)

    def test_astc_came_after_the_first_release(self):
        def count(**settings):
            features = ask(format_features, **settings)[0]
            return sum(any(bits.values()) for name, bits in features.items() if name.startswith("ASTC"))

        self.assertEqual((count(), count(HIDE="after-0.1.0")), (28, 0))

    def test_images_agree_with_the_features(self):
        for name, format, usage, expected in [
                ("textureCompressionBC", "BC1_RGB_UNORM_BLOCK", "SAMPLED_BIT", None),
                ("textureCompressionASTC_LDR", "ASTC_4x4_UNORM_BLOCK", "SAMPLED_BIT", None),
                ("after-0.1.0", "ASTC_12x10_SRGB_BLOCK", "SAMPLED_BIT", None),
                ("disputed", "R8_USCALED", "SAMPLED_BIT", None),
                ("shaderImageInt64Atomics", "R64_UINT", "STORAGE_BIT", None),
                ("attachmentFeedbackLoopLayout", "R8_UNORM", "ATTACHMENT_FEEDBACK_LOOP_BIT_EXT", None),
                ("shaderStorageImageMultisample", "R8_UNORM", "STORAGE_BIT", 1)]:
            self.assertNotEqual(ask(lambda: sample_counts(format, usage))[0], expected, name)
            self.assertEqual(ask(lambda: sample_counts(format, usage), HIDE=name)[0], expected, name)

    def test_disputed_hides_scaled_images_snorm_blending_and_srgb_attributes_alone(self):
        expected = ask(format_features)[0]
        for name, bits in expected.items():
            for tiling in ("linearTilingFeatures", "optimalTilingFeatures"):
                if "SCALED" in name:
                    bits[tiling] = 0
                if "SNORM" in name:
                    bits[tiling] &= ~VK["VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT"]
            if "SRGB" in name:
                bits["bufferFeatures"] &= ~VK["VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT"]
        self.assertEqual(ask(format_features, HIDE="disputed"), (expected, []))
        self.assertEqual(ask(offered, HIDE="disputed")[0], ALL)
