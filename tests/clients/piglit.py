"""piglit's tests through Zink: those of instancing and vertex attributes, and those of the further stages."""
import ast
import gzip
import os
import re
import subprocess
import zlib
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

from harness import DEPS, Failure, Outcome
from opengl import expect_zink, zink

VERTEX_PROGRAMS = re.compile(r"^(?!egl|glx|ext_image).*(instanc|attrib|vertex-attr|vertex-const|vertex_type|"
                             r"vertex_array|vertex.buffer|base_vertex)|"
                             r"^(draw-(vertices|elements|batch)|array-stride|vao)")
STAGE_NAMES = re.compile(r"geom|\bgs-|tess|transform.feedback|xfb")
# Thousands of generated cases only repeat a built-in function in each stage. These try the stages' own inputs.
GENERATED_STAGE_CASES = re.compile(r"/t[ce]s-input/")
STAGE_SHARE = 2
CASE_TIMEOUT_SECONDS = 120


def folder():
    return next(DEPS.glob("piglit/usr/lib/*/piglit"))


def profile(name):
    """The command of each case, by its name."""
    with gzip.open(folder() / f"tests/{name}.xml.gz") as file:
        return {test.get("name"): ast.literal_eval(test.find("option[@name='command']").get("value"))
                for test in ElementTree.parse(file).iterfind("Test") if test.get("type") in ("gl", "shader")}


def vertex_cases():
    return {name: command for name, command in profile("opengl").items() if VERTEX_PROGRAMS.search(command[0])}


def stage_cases():
    # Programs that only sample a texture in a given stage are left out too.
    programs = {name: command for name, command in profile("opengl").items() if not command[0].startswith("tex")}
    shaders = {name: [runner, folder() / path] for name, (runner, path) in profile("shader").items()
               if path.startswith("tests/") or GENERATED_STAGE_CASES.search(path)}
    # Mesa has no GL_ARB_geometry_shader4.
    return {name: command for name, command in {**programs, **shaders}.items()
            if STAGE_NAMES.search(name) and "@arb_geometry_shader4@" not in name}


def run_case(driver, program, *arguments, **variables):
    """Its verdict and its seconds."""
    try:
        process = driver.start(folder() / "bin" / program, *arguments, "-auto", timeout=CASE_TIMEOUT_SECONDS,
                               **variables)
    except subprocess.TimeoutExpired:
        return "fail", CASE_TIMEOUT_SECONDS
    verdict = re.search(r'^PIGLIT: {"result": "(pass|skip)"', process.stdout, re.M)
    return verdict[1] if verdict and process.returncode == 0 else "fail", process.seconds


def run_in_turn(driver, cases):
    with zink(driver) as variables:
        variables.update(PIGLIT_PLATFORM="glx", PIGLIT_SOURCE_DIR=str(folder()), LD_LIBRARY_PATH=str(folder() / "lib"))
        expect_zink(driver, driver.run(folder() / "bin/glinfo", "-auto", **variables).stdout)
        return {name: run_case(driver, *command, **variables) for name, command in cases}


def run(driver, find_cases, share=1, pattern=None):
    """Runs the cases that `pattern` finds, or else those whose name's CRC-32 is a multiple of `share`.

    Each core runs cases on a display of its own, since windows that overlap would spoil each other's pixels.
    """
    cases = [(name, command) for name, command in sorted(find_cases().items())
             if (pattern.search(name) if pattern else zlib.crc32(name.encode()) % share == 0)]
    if not cases:
        raise Failure("no case matches")
    cores, outcome = len(os.sched_getaffinity(0)), Outcome(0)
    with ThreadPoolExecutor(cores) as pool:
        for results in pool.map(lambda core: run_in_turn(driver, cases[core::cores]), range(min(cores, len(cases)))):
            for name, (verdict, seconds) in results.items():
                outcome.verdicts[name], outcome.times[name] = verdict, seconds
    return outcome
