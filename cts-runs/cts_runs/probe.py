"""Checks that the driver loads, and finds the Vulkan version at which the CTS tests it."""
import re
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path

from .deqp import Deqp
from .errors import UserError
from .process import Process

VERSION_CASE = "dEQP-VK.api.version_check.version"
TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Probe:
    cts_release: str
    device: str
    driver_api_version: str
    used_api_version: str


def probe(deqp: Deqp) -> Probe:
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log.qpa")
        process = Process(TIMEOUT_SECONDS, threading.Event(), lambda result: None)
        process.run(deqp, deqp.command(log, None, f"--deqp-case={VERSION_CASE}"))
        text = log.read_text(errors="replace") if log.exists() else ""

    def find(pattern: str) -> str:
        match = re.search(pattern, text)
        return match[1].strip('" ') if match else ""

    found = Probe(find(r"#sessionInfo releaseName (.*)"), find(r"#sessionInfo deviceName (.*)"),
                  find(r"deviceVersion: \D*([\d.]+)"), find(r"usedApiVersion: \D*([\d.]+)"))
    if not found.used_api_version or not found.driver_api_version:
        lines = [f"{result.message}\n{result.output}" for result in process.results.values()] + process.output
        raise UserError("\n  ".join([f"the CTS cannot start on the driver of {deqp.manifest} ({process.ending}); "
                                     "VK_LOADER_DEBUG=error,warn makes the loader say more", *lines]))
    return found


def version_warning(driver_version: str, used_version: str) -> str | None:
    def major_minor(version: str) -> list[int]:
        return [int(part) for part in version.split(".")[:2]]

    if major_minor(used_version) >= major_minor(driver_version):
        return None
    return (f"the driver has Vulkan {driver_version} but the CTS uses {used_version}, so cases that need more "
            "are NotSupported: pass a newer libvulkan.so.1 with --loader")
