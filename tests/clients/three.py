"""three.js in Chromium, through ANGLE: a PBR scene with shadows, alone or with GTAO, bloom and SMAA."""
import base64
import json

from grid import ANGLE_ON_VULKAN, SCRIPTS
from harness import STEADY_SECONDS, STEADY_STEPS, Browser, Failure, Outcome, expect_picture, npm_package, steady_state


def scene(driver, effects):
    package, page = npm_package("three").as_uri(), driver.folder / "page.html"
    imports = {"three": f"{package}/build/three.module.js", "three/addons/": f"{package}/examples/jsm/",
               "scenes": (SCRIPTS / "three_scenes.mjs").as_uri()}
    page.write_text(f'<!DOCTYPE html><script type="importmap">{json.dumps({"imports": imports})}</script>')
    browser = Browser(gpu_flags=[*ANGLE_ON_VULKAN, "--allow-file-access-from-files"], environment=driver.environment)
    try:
        browser.open(page)
        arguments = json.dumps([effects, STEADY_SECONDS, STEADY_STEPS])
        result = browser.evaluate(f"import('scenes').then((scenes) => scenes.drawScene(...{arguments}))")
    except RuntimeError as error:
        raise Failure(str(error)[:1000]) from None
    finally:
        browser.close()
    driver.expect_named(result["device"])
    if result["error"]:
        raise Failure(f"WebGL reports the error {result['error']}")
    return Outcome(steady_state(result["steps"]), expect_picture(base64.b64decode(result["pixels"])))
