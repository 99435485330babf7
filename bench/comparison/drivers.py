"""The columns of a comparison: each is a driver with its settings."""
import json
import os
from dataclasses import dataclass, field
from pathlib import Path

from .errors import UserError


@dataclass(frozen=True)
class Driver:
    title: str
    # Below the checkout: a manifest, or a library whose own manifest points to where it would be installed.
    path: str
    settings: dict[str, str] = field(default_factory=dict)
    # How many run the workload at once.
    processes: int = 1
    # The groups of workloads that it runs only when --drivers names it.
    spared_groups: tuple[str, ...] = ()


CROWD_PROCESSES = 8

DRIVERS = {
    "retriever": Driver("Retriever", "icd.json"),
    "avx2": Driver("Retriever, AVX2", "icd.json", {"RETRIEVER_ISA": "avx2"}),
    "one_thread": Driver("Retriever, one thread", "icd.json", {"RETRIEVER_THREADS": "1", "RETRIEVER_DEBUG": "tasks"}),
    "crowded": Driver("Retriever, crowded", "icd.json", processes=CROWD_PROCESSES),
    "lavapipe": Driver("lavapipe", ".deps/lavapipe/usr/lib/*/libvulkan_lvp.so"),
    "lavapipe-newest": Driver("Newest lavapipe", ".deps/lavapipe-newest/share/vulkan/icd.d/lvp_icd.*.json"),
    "swiftshader": Driver("SwiftShader", ".deps/chromium/usr/lib/chromium/libvk_swiftshader.so",
                          spared_groups=("frames", "stages")),
}
OURS = ("retriever", "avx2", "one_thread", "crowded")
LAVAPIPES = ("lavapipe", "lavapipe-newest")
PEERS = (*LAVAPIPES, "swiftshader")

# The column of a workload in which no driver takes part.
HOST = "host"


def parse_names(text: str) -> list[str]:
    names = text.split(",")
    for name in names:
        if name not in DRIVERS:
            raise UserError(f"there is no driver '{name}'; the choices are {', '.join(DRIVERS)}")
    return [name for name in DRIVERS if name in names]


def parse_manifests(assignments: list[str]) -> dict[str, Path]:
    manifests: dict[str, Path] = {}
    for assignment in assignments:
        name, _, path = assignment.partition("=")
        if name not in ("retriever", *PEERS) or not path:
            raise UserError(f"--manifest takes DRIVER=FILE for retriever, {', '.join(PEERS)}, not '{assignment}'")
        if not Path(path).is_file():
            raise UserError(f"there is no manifest {path}")
        manifests.update(dict.fromkeys(OURS if name == "retriever" else [name], Path(path).absolute()))
    return manifests


def installed(name: str, checkout: Path) -> bool:
    return any(checkout.glob(DRIVERS[name].path))


def find_manifest(name: str, checkout: Path, scratch: Path) -> Path:
    found = next(checkout.glob(DRIVERS[name].path), None)
    if found is None:
        raise UserError(f"{name} is not in .deps/: run `scripts/setup peers`, or use --manifest or --drivers")
    if found.suffix == ".json":
        return found
    manifest = scratch / f"{name}.json"
    manifest.write_text(json.dumps({"file_format_version": "1.0.0",
                                    "ICD": {"library_path": str(found), "api_version": "1.3.0"}}))
    return manifest


def environment(name: str, manifest: Path, empty_folder: str) -> dict[str, str]:
    """One driver, no layers and no disk cache. A cache that ignores its switch still finds nothing."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("VK_")}
    return {**inherited, **DRIVERS[name].settings,
            "VK_DRIVER_FILES": str(manifest), "VK_ICD_FILENAMES": str(manifest),
            "VK_LOADER_LAYERS_DISABLE": "~implicit~",
            "MESA_SHADER_CACHE_DISABLE": "true", "RETRIEVER_CACHE": "off", "XDG_CACHE_HOME": empty_folder}


def inherited_settings() -> list[str]:
    """The caller's own settings, which reach the drivers and so belong in the report."""
    prefixes = ("RETRIEVER_", "LP_", "GALLIVM_")
    return sorted(f"{key}={value}" for key, value in os.environ.items() if key.startswith(prefixes))
