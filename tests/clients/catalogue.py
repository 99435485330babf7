"""The clients of scripts/clients. docs/clients.md says what each one runs."""
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import ffmpeg
import grid
import llama
import opengl
import piglit
import three
import tools
import vkmark
from harness import DEPS, MAX_DIFFERING_SHARE, drivers, npm_version, package_version

NEWEST = ("lavapipe-newest",)
TARGET = {"steady": True, "has_target": True}


@dataclass(frozen=True)
class Client:
    run: Callable  # From a Driver to an Outcome.
    version: Callable
    peers: tuple = drivers.PEERS  # Those that run unless --drivers names others. The longer clients leave some out.
    steady: bool = False  # Whether its time is that of a frame or a token in the steady state, or of a whole run.
    has_target: bool = False
    from_conda_forge: str = ""  # Its folder in .deps/, which is missing without micromamba.
    without_vulkan: Callable | None = None  # The same work by the program's own code for the CPU.
    max_differing_share: float = MAX_DIFFERING_SHARE
    takes_pattern: bool = False

    def is_installed(self):
        return not self.from_conda_forge or (DEPS / self.from_conda_forge / "versions").exists()


def debian(package, run, **details):
    return Client(run, partial(package_version, package), **details)


def conda_forge(package, run, **details):
    return Client(run, partial(package_version, package), from_conda_forge=package, **details)


def npm(package, run, **details):
    return Client(run, partial(npm_version, package), **details)


def llama_client(work):
    # The older lavapipe takes over a minute to compile its shaders.
    return conda_forge("llama.cpp", partial(llama.run, work=work), **TARGET, peers=NEWEST,
                       without_vulkan=partial(llama.run, work=work, vulkan=False))


def three_client(effects):
    # Chromium offers no WebGL 2 on the older lavapipe. Highlights magnify how a driver rounds the filtered normals.
    return npm("three", partial(three.scene, effects=effects), **TARGET, peers=NEWEST, max_differing_share=0.02)


CLIENTS = {
    "llama-prompt": llama_client(llama.PROMPT),
    "llama-generation": llama_client(llama.GENERATION),
    "vkmark-blur": debian("vkmark", partial(vkmark.scene, name="effect2d:kernel=blur"), **TARGET),
    "vkmark-desktop": debian("vkmark", partial(vkmark.scene, name="desktop"), **TARGET),
    "ffmpeg": conda_forge("ffmpeg", ffmpeg.upscale, **TARGET, peers=NEWEST),
    "three-pbr": three_client(effects=False),
    "three-effects": three_client(effects=True),
    "wgpu": conda_forge("deno", grid.wgpu, steady=True, peers=drivers.LAVAPIPES),
    "webgpu": npm("webgpu", grid.dawn, steady=True),
    "vulkaninfo": debian("vulkan-tools", tools.vulkaninfo),
    "vkcube": debian("vulkan-tools", tools.vkcube),
    "validation": debian("vulkan-validationlayers", tools.validation_layer),
    "gfxreconstruct": debian("gfxreconstruct", tools.gfxreconstruct),
    "webgl1": debian("chromium", partial(grid.webgl, version=1)),
    "webgl2": debian("chromium", partial(grid.webgl, version=2)),
    "zink": debian("libgl1-mesa-dri", opengl.versions),
    "glmark2": debian("glmark2-x11", opengl.glmark2),
    "glmark2-es2": debian("glmark2-es2-x11", partial(opengl.glmark2, program="glmark2-es2")),
    "glmark2-scenes": debian("glmark2-x11", opengl.glmark2_scenes),
    "piglit": debian("piglit", partial(piglit.run, find_cases=piglit.vertex_cases), takes_pattern=True),
    "piglit-stages": debian("piglit", partial(piglit.run, find_cases=piglit.stage_cases, share=piglit.STAGE_SHARE),
                            takes_pattern=True, peers=("lavapipe",)),
}
