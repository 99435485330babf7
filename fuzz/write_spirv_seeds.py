"""Compiles the project's shaders into a folder. Usage: write_spirv_seeds.py SOURCE_ROOT GLSLANG SPIRV_AS FOLDER"""

import subprocess
import sys
from pathlib import Path

FOLDERS = ["bench/shaders", "demo/shaders", "fuzz/shaders", "tests/icd/shaders", "tests/spirv/shaders"]
# Taken in turn. Unoptimised code keeps its functions and variables; optimised code has phis.
GLSL_FLAGS = [["--target-env", "vulkan1.1"], ["--target-env", "vulkan1.3", "-Os", "-g0"]]


def main() -> None:
    root, glslang, spirv_as, output = sys.argv[1:]
    Path(output).mkdir(exist_ok=True)
    sources = sorted(file for folder in FOLDERS for file in Path(root, folder).rglob("*.*") if file.suffix != ".glsl")
    for number, source in enumerate(sources):
        seed = Path(output, "-".join(source.relative_to(root).parts) + ".spv")
        if seed.exists() and seed.stat().st_mtime >= source.stat().st_mtime:
            continue
        command = [spirv_as] if source.suffix == ".spvasm" else [glslang, "--quiet", *GLSL_FLAGS[number % 2]]
        subprocess.run([*command, "-o", seed, source], check=True)


if __name__ == "__main__":
    main()
