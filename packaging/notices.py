"""Collects the licence notices of what the binaries hold, from the packages that the build machine has."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SYSTEM = Path("/usr/share/doc")
UNPACKED = ROOT / ".deps/headers/usr/share/doc"
LLVM_SUPPORT = Path("/usr/include/llvm-19/llvm/Support")

# Each component, and the places where its notice may be.
COMPONENTS = {
    "LLVM": [SYSTEM / "llvm-19-dev/copyright"],
    "SPIRV-Tools": [SYSTEM / "spirv-tools/copyright"],
    "JSON for Modern C++": [SYSTEM / "nlohmann-json3-dev/copyright"],
    "xxHash": [SYSTEM / "libxxhash-dev/copyright"],
    "Vulkan headers and registry": [UNPACKED / "libvulkan-dev/copyright",
                                    ROOT / "subprojects/vulkan-headers/LICENSE.md", SYSTEM / "libvulkan-dev/copyright"],
    "SPIR-V headers": [UNPACKED / "spirv-headers/copyright", ROOT / "subprojects/spirv-headers/LICENSE",
                       SYSTEM / "spirv-headers/copyright"],
}
# Debian's notice for LLVM leaves these out, so each is taken from the comment in its header.
PARTS_OF_LLVM = {
    "Unicode's ConvertUTF, in LLVM": LLVM_SUPPORT / "ConvertUTF.h",
    "xxHash, in LLVM": LLVM_SUPPORT / "xxhash.h",
}
# The notices refer to this text by its place on a Debian system, which a tarball's user may not have.
APACHE = Path("/usr/share/common-licenses/Apache-2.0")

PREAMBLE = """\
Retriever's own source states no licence, and this file grants none for it.

Its binaries hold code of the projects below. Each notice is that of the whole project, as the build machine had it, so
it may also name files that Retriever does not use.
"""


def first_text(name: str, places: list[Path]) -> str:
    for place in places:
        if place.is_file():
            return place.read_text(encoding="utf-8")
    raise SystemExit(f"package: the licence notice of {name} is not in {' or '.join(map(str, places))}")


def copyright_comment(name: str, header: Path) -> str:
    found = [comment for comment in re.finditer(r"/\*.*?\*/", first_text(name, [header]), re.DOTALL)
             if "Copyright" in comment[0]]
    if not found:
        raise SystemExit(f"package: {header} no longer has the licence notice of {name}")
    return found[0][0]


def notices() -> str:
    texts = {name: first_text(name, places) for name, places in COMPONENTS.items()}
    texts |= {name: copyright_comment(name, header) for name, header in PARTS_OF_LLVM.items()}
    texts["The Apache License 2.0"] = first_text("Apache", [APACHE])
    rule = "=" * 79
    return PREAMBLE + "".join(f"\n{rule}\n{name}\n{rule}\n\n{text.rstrip()}\n" for name, text in texts.items())
