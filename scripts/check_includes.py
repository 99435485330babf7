"""Checks that each room of src/ includes only the rooms above it, that only jit/orc/ includes LLVM, and that only
base/os/ includes the operating system's headers."""

import re
import sys
from pathlib import Path
from typing import Iterator

SOURCE = Path(__file__).resolve().parent.parent / "src"

# Outside base/os/, a header in angle brackets is one of C++'s own or one of these. elf.h only describes a file format.
PORTABLE = re.compile(
    r"(llvm|llvm-c|spirv|spirv-tools|vulkan|xcb)/.*|(arm_neon|elf|immintrin|wayland-client|xxhash)\.h|\w+"
)
# C++'s own ways to the system's files and signals.
SYSTEM = {"csignal", "filesystem", "fstream"}


def rooms_of(folder: Path) -> list[str]:
    """The folders that its meson.build enters, in order."""
    listing = folder / "meson.build"
    return re.findall(r"^subdir\('(\w+)'\)", listing.read_text(), re.M) if listing.exists() else []


def faults(source: Path) -> Iterator[str]:
    rooms = rooms_of(source)
    for path in sorted(source.glob("*/**/*.[ch]pp")):
        name = path.relative_to(source)
        room = name.parts[0]
        if path.parent.name not in rooms_of(path.parent.parent):
            yield f"{name}: {name.parent}/ is not among the rooms of the meson.build above it"
            continue
        forbidden = set(rooms[rooms.index(room) + 1:]) | {".."}
        if name.parent != Path("jit/orc"):
            forbidden |= {"llvm", "llvm-c"}
        if room in ("base", "ir", "jit"):
            forbidden.add("vulkan")
        for header in re.findall(r'^\s*#\s*include\s*["<]([^">]+)', path.read_text(), re.M):
            # SPIRV-Headers shares its folder's name with a room.
            if header.split("/")[0] in forbidden and not header.startswith("spirv/unified1/"):
                yield f"{name}: {name.parent}/ may not include {header}"
        if name.parent != Path("base/os"):
            for header in re.findall(r"^\s*#\s*include\s*<([^>]+)", path.read_text(), re.M):
                if header in SYSTEM or not PORTABLE.fullmatch(header):
                    yield f"{name}: only base/os/ may include {header}, unless PORTABLE in check_includes.py lists it"


def main() -> None:
    found = list(faults(Path(sys.argv[1]) if len(sys.argv) > 1 else SOURCE))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
