"""OpenGL through Mesa's Zink: the versions that it offers, and glmark2."""
import contextlib
import re

from harness import Failure, Outcome, xvfb

# The versions of OpenGL and OpenGL ES that Zink offers on each driver. They also switch its GL thread.
ZINK_VERSIONS = {
    "retriever": (4.6, 3.2),
    "lavapipe": (4.6, 3.2),
    "lavapipe-newest": (4.6, 3.2),
    "swiftshader": (2.1, 2.0),
}


@contextlib.contextmanager
def zink(driver):
    """Yields the variables that put OpenGL on a driver, with a new display. docs/clients.md has the reasons."""
    _, es_version = ZINK_VERSIONS[driver.name]
    with xvfb(screen="1024x768x24", glx=True) as display:
        yield {"DISPLAY": display, "LIBGL_ALWAYS_SOFTWARE": "1", "MESA_LOADER_DRIVER_OVERRIDE": "zink",
               "GALLIUM_DRIVER": "zink", "mesa_glthread": "true" if es_version >= 3 else "false"}


def expect_zink(driver, text):
    """Without Zink, Mesa draws with its own llvmpipe, which has lavapipe's name."""
    driver.expect_named(re.search(r"\bzink \(.*|$", text)[0])


def versions(driver):
    with zink(driver) as variables:
        process = driver.run("glxinfo", "-B", **variables)
    expect_zink(driver, process.stdout)
    # Where there is a core profile, its version comes first.
    patterns = r"^OpenGL (?:core profile )?version string: (\d\.\d)", r"version string: OpenGL ES (\d\.\d)"
    offered = tuple(float(re.search(pattern, process.stdout, re.M)[1]) for pattern in patterns)
    if offered != ZINK_VERSIONS[driver.name]:
        raise Failure(f"Zink offers OpenGL and ES {offered}, but ZINK_VERSIONS has {ZINK_VERSIONS[driver.name]}")
    return Outcome(process.seconds, remark="{}, ES {}".format(*offered))


def glmark2(driver, program="glmark2"):
    with zink(driver) as variables:
        process = driver.run(program, "--validate", **variables)
    expect_zink(driver, process.stdout)
    # A scene without a reference pixel is "Unknown".
    words = {"Success": "pass", "Failure": "fail", "Unknown": "skip", "Unsupported": "skip"}
    scenes = re.findall(r"^(\[.*?): (?:Validation: )?(Success|Failure|Unknown|Unsupported)$", process.stdout, re.M)
    return Outcome(process.seconds, verdicts={scene: words[word] for scene, word in scenes})


def glmark2_scenes(driver):
    """A fixed number of frames of scenes that draw meshes, textures and blurs."""
    scenes = ["build:use-vbo=true", "texture:texture-filter=mipmap", "shading:shading=phong",
              "bump:bump-render=normals", "jellyfish", "shadow", "refract", "desktop:effect=blur"]
    options = [word for scene in scenes for word in ("--benchmark", scene + ":nframes=50:duration=1000")]
    with zink(driver) as variables:
        process = driver.run("glmark2", *options, **variables)
    expect_zink(driver, process.stdout)
    if process.stdout.count("FPS:") != len(scenes):
        raise Failure(f"a scene did not run: {process.stdout}")
    return Outcome(process.seconds)
