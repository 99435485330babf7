"""llama.cpp on a generated Q4_K_M model: reading a prompt, and generating."""
import re
from array import array
from dataclasses import dataclass

import llama_model
from harness import DEPS, Failure, Outcome

PROGRAMS = DEPS / "llama.cpp/bin"
# Without being told of a device, llama.cpp passes over one that is a CPU.
VULKAN = {"GGML_VK_VISIBLE_DEVICES": "0", "GGML_VK_DISABLE_COOPMAT": "1", "GGML_VK_DISABLE_COOPMAT2": "1"}
# lavapipe is slow to compile these shaders, so the second program finds those of the first. That is not timed.
MESA_CACHE = {"MESA_SHADER_CACHE_DISABLE": "false"}


@dataclass(frozen=True)
class Work:
    prompt_tokens: int
    generated_tokens: int
    # Whose logits are compared. It is read in batches of the size that is timed, so by the same shaders.
    text: str


PROMPT = Work(128, 0, "0123456789" * 12)
GENERATION = Work(0, 8, "0123456789")


def make_model(driver):
    whole, quantised = driver.folder / "f16.gguf", driver.folder / "q4_k_m.gguf"
    llama_model.write(whole, seed=1)
    driver.run(PROGRAMS / "llama-quantize", whole, quantised, "Q4_K_M")
    return quantised


def expect_offloaded(driver, log):
    driver.expect_named(re.search("using device Vulkan0.*|$", log)[0])
    if not re.search(r"offloaded (\d+)/\1 layers", log):
        raise Failure(f"some layers stayed off the device: {log[-1000:]}")


def run(driver, work, vulkan=True):
    """The seconds of a token, and the logits that follow the text. Without `vulkan`, its own CPU back end runs."""
    options = ["--model", make_model(driver), "--device", "Vulkan0" if vulkan else "none", "--verbose"]
    variables = VULKAN | MESA_CACHE if vulkan else {}
    process = driver.run(PROGRAMS / "llama-debug", *options, "--offline", "--no-warmup", "--flash-attn", "off",
                         "--fit", "off", "--n-gpu-layers", "all", "--ctx-size", "256", "--prompt", work.text,
                         "--ubatch-size", str(work.prompt_tokens or 1), "--save-logits", **variables)
    sizes = ["--n-prompt", str(work.prompt_tokens), "--n-gen", str(work.generated_tokens)]
    seconds, log = driver.time_steps(PROGRAMS / "llama-bench", *options, *sizes, "--progress",
                                     "--repetitions", "1000000", step="/1000000", **variables)
    if vulkan:
        expect_offloaded(driver, log)
        expect_offloaded(driver, process.stdout + process.stderr)
    logits = array("f", (driver.folder / "data/llamacpp-q4_k_m.bin").read_bytes())
    return Outcome(seconds / (work.prompt_tokens + work.generated_tokens), numbers=logits)
