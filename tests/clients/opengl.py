"""OpenGL through Mesa's Zink: glmark2, and piglit's tests of instancing and vertex attributes."""
import ast
import gzip
import re
from xml.etree import ElementTree

from harness import ROOT, Failure, Outcome, xvfb

# docs/clients.md has the reasons.
ZINK = {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink", "GALLIUM_DRIVER": "zink",
        "mesa_glthread": "false"}
SCREEN = "1024x768x24"
PIGLIT_PROGRAMS = re.compile(r"^(?!egl|glx|ext_image).*(instanc|attrib|vertex-attr|vertex-const|vertex_type|"
                             r"vertex_array|vertex.buffer|base_vertex)|"
                             r"^(draw-(vertices|elements|batch)|array-stride|vao)")


def glmark2(driver, program="glmark2"):
    with xvfb(screen=SCREEN, glx=True) as display:
        process = driver.run(program, "--validate", DISPLAY=display, **ZINK)
    driver.expect_named(re.search("GL_RENDERER: *zink.*|$", process.stdout)[0])
    # A scene without a reference pixel is "Unknown".
    words = {"Success": "pass", "Failure": "fail", "Unknown": "skip", "Unsupported": "skip"}
    scenes = re.findall(r"^(\[.*?): (?:Validation: )?(Success|Failure|Unknown|Unsupported)$", process.stdout, re.M)
    return Outcome(process.seconds, verdicts={scene: words[word] for scene, word in scenes})


def glmark2_scenes(driver):
    """A fixed number of frames of scenes that draw meshes, textures and blurs."""
    scenes = ["build:use-vbo=true", "texture:texture-filter=mipmap", "shading:shading=phong",
              "bump:bump-render=normals", "jellyfish", "shadow", "refract", "desktop:effect=blur"]
    options = [word for scene in scenes for word in ("--benchmark", scene + ":nframes=50:duration=1000")]
    with xvfb(screen=SCREEN, glx=True) as display:
        process = driver.run("glmark2", *options, DISPLAY=display, **ZINK)
    driver.expect_named(re.search("GL_RENDERER: *zink.*|$", process.stdout)[0])
    if process.stdout.count("FPS:") != len(scenes):
        raise Failure(f"a scene did not run: {process.stdout}")
    return Outcome(process.seconds)


def piglit_folder():
    return next(ROOT.glob(".deps/piglit/usr/lib/*/piglit"))


def piglit_cases():
    with gzip.open(piglit_folder() / "tests/opengl.xml.gz") as profile:
        for test in ElementTree.parse(profile).iterfind("Test[@type='gl']"):
            command = ast.literal_eval(test.find("option[@name='command']").get("value"))
            if PIGLIT_PROGRAMS.search(command[0]):
                yield test.get("name"), command


def piglit(driver):
    folder, outcome = piglit_folder(), Outcome(0)
    with xvfb(screen=SCREEN, glx=True) as display:
        variables = {**ZINK, "DISPLAY": display, "PIGLIT_PLATFORM": "glx", "LD_LIBRARY_PATH": str(folder / "lib")}
        driver.expect_named(driver.run(folder / "bin/glinfo", "-auto", **variables).stdout)
        for name, (program, *arguments) in piglit_cases():
            process = driver.start(folder / "bin" / program, *arguments, "-auto", **variables)
            verdict = re.search(r'^PIGLIT: {"result": "(pass|skip)"', process.stdout, re.M)
            outcome.verdicts[name] = verdict[1] if verdict and process.returncode == 0 else "fail"
            outcome.times[name] = process.seconds
    return outcome
