"""Prints which of the broken programs the Khronos validation layer catches: Debian's, and the one in Chromium."""

import ctypes
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
os.environ.update(BROKEN=str(ROOT / "build/tests/debug/broken"), COMMAND="", VK_DRIVER_FILES=str(ROOT / "icd.json"))
sys.dont_write_bytecode = True

from test_checks import ERRORS, NOTES  # noqa: E402

LAYER = "VK_LAYER_KHRONOS_validation"
DEBIAN_MANIFEST = Path("/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json")
CHROMIUM_LIBRARY = "/usr/lib/chromium/libVkLayer_khronos_validation.so"
GPU_ASSISTED = {"VK_LAYER_ENABLES": "VK_VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_EXT"}


def rules_named(arguments, variables):
    result = subprocess.run([os.environ["BROKEN"], *arguments], capture_output=True, text=True, errors="replace",
                            env={**os.environ, "VK_INSTANCE_LAYERS": LAYER, **variables}, timeout=120)
    return set(re.findall(r"^error (\S+)", result.stdout, re.M))


def verdict(name, layer):
    """The layer catches a mistake if it names a rule that it does not name for the mended twin."""
    for word, mode in ("yes", {}), ("GPU-assisted", GPU_ASSISTED):
        if rules_named([name], layer | mode) - rules_named([name, "mended"], layer | mode):
            return word
    return "no"


def version_of(library):
    """The specVersion that follows the name in its VkLayerProperties."""
    properties = ctypes.create_string_buffer(520)
    ctypes.CDLL(library).vkEnumerateInstanceLayerProperties(ctypes.byref(ctypes.c_uint32(1)), properties)
    version = int.from_bytes(properties[256:260], "little")
    return f"{version >> 22}.{version >> 12 & 1023}.{version & 4095}"


def main():
    with tempfile.TemporaryDirectory() as folder:
        manifest = json.loads(DEBIAN_MANIFEST.read_text())
        version = manifest["layer"]["api_version"]
        manifest["layer"]["library_path"] = CHROMIUM_LIBRARY
        Path(folder, "layer.json").write_text(json.dumps(manifest))
        print(f"| Program | Retriever | Layer {version} | Layer {version_of(CHROMIUM_LIBRARY)} |\n|---|---|---|---|")
        for name in [*ERRORS, *NOTES]:
            ours = ERRORS[name][0].rpartition("-")[2] if name in ERRORS else "a note"
            print(f"| `{name}` | {ours} | {verdict(name, {})} | {verdict(name, {'VK_LAYER_PATH': folder})} |")


if __name__ == "__main__":
    main()
