"""Compiles a shader and writes its words as a C++ array. Usage: embed_shader.py SOURCE HEADER COMPILER [ARGUMENT...]"""

import array
import os
import re
import subprocess
import sys


def main() -> int:
    source, header, *command = sys.argv[1:]
    if "--target-env" not in command:
        command += ["--target-env", "vulkan1.1"]
    # The binary goes to the header's own path, so that the compiler's depfile names the right target.
    status = subprocess.call([*command, "-o", header, source])
    if status != 0:
        return status
    with open(header, "rb") as binary:
        words = array.array("I", binary.read())
    name = re.sub(r"\W", "_", os.path.basename(source))
    with open(header, "w", encoding="ascii") as text:
        text.write("#pragma once\n#include <cstdint>\nnamespace shaders {\n")
        text.write(f"constexpr uint32_t {name}[] = {{{','.join(map(hex, words))}}};\n}}\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
