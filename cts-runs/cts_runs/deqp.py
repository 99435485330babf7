"""The user's deqp-vk, the driver under test, and the command line and environment that join them."""
import hashlib
import json
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

from .errors import UserError

SETTING_PREFIXES = ("RETRIEVER_", "LP_", "GALLIVM_", "MESA_")
LOG_DETAILS = ("images", "shader-sources", "decompiled-spirv", "empty-loginfo")


def file_stamp(path: Path) -> str:
    """Changes when the file is rebuilt, without reading it: deqp-vk is hundreds of megabytes."""
    status = path.stat()
    return hashlib.sha256(f"{path.resolve()} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:16]


def existing_file(path: Path, option: str) -> Path:
    if not path.is_file():
        raise UserError(f"{option}: {path} " + ("is not a file" if path.exists() else "does not exist"))
    return Path(os.path.abspath(path))


def driver_library(manifest: Path) -> Path | None:
    """The library that a manifest names, or None where the system's search path is to find it."""
    try:
        name = json.loads(manifest.read_bytes())["ICD"]["library_path"]
        library = manifest.parent / name
    except (ValueError, KeyError, TypeError) as error:
        raise UserError(f"--icd: {manifest} is not a driver manifest (JSON with ICD.library_path)") from error
    if "/" in name:
        if not library.is_file():
            raise UserError(f"{manifest} names {library}, which does not exist: is the driver built?")
        return Path(library)
    # An unpacked package has PREFIX/share/vulkan/icd.d/MANIFEST, and its library under PREFIX/lib.
    if manifest.parent.parts[-3:] == ("share", "vulkan", "icd.d"):
        prefix = manifest.parents[3]
        for folder in (f"lib/{os.uname().machine}-linux-gnu", "lib64", "lib"):
            if (prefix / folder / name).is_file():
                return Path(prefix / folder / name)
    return None


@dataclass(frozen=True)
class Deqp:
    binary: Path
    manifest: Path
    library: Path | None
    loader: Path | None
    full_logs: bool
    extra_arguments: list[str]

    @staticmethod
    def locate(binary: Path, manifest: Path, loader: Path | None, full_logs: bool, extra: list[str]) -> "Deqp":
        binary = existing_file(binary, "--deqp-vk").resolve()
        if not os.access(binary, os.X_OK):
            raise UserError(f"--deqp-vk: {binary} is not executable")
        manifest = existing_file(manifest, "--icd")
        loader = existing_file(loader, "--loader") if loader else None
        return Deqp(binary, manifest, driver_library(manifest), loader, full_logs, extra)

    @property
    def folder(self) -> Path:
        """The CTS finds its data files relative to the working directory."""
        return self.binary.parent

    @staticmethod
    def settings() -> dict[str, str]:
        return {name: value for name, value in sorted(os.environ.items()) if name.startswith(SETTING_PREFIXES)}

    def variables(self) -> dict[str, str]:
        variables = {"VK_DRIVER_FILES": str(self.manifest), "VK_ICD_FILENAMES": str(self.manifest),
                     "VK_LOADER_LAYERS_DISABLE": "~implicit~", **self.settings()}
        if self.library and self.manifest.parent.name == "icd.d":
            folders = [str(self.library.parent), os.environ.get("LD_LIBRARY_PATH", "")]
            variables["LD_LIBRARY_PATH"] = ":".join(filter(None, folders))
        return variables

    def environment(self) -> dict[str, str]:
        return {**os.environ, **self.variables()}

    def command(self, log: Path, shader_cache: Path | None, *arguments: str) -> list[str]:
        command = [str(self.binary), f"--deqp-log-filename={log}", *arguments, *self._driver_arguments()]
        if not self.full_logs:
            command += [f"--deqp-log-{detail}=disable" for detail in LOG_DETAILS]
        if shader_cache is None:
            return [*command, "--deqp-shadercache=disable"]
        return [*command, f"--deqp-shadercache-filename={shader_cache}", "--deqp-shadercache-truncate=disable"]

    def shell_command(self, log: Path) -> str:
        """A line that runs the case whose name is appended to it, with a full log and without the runner."""
        words = ["env", "-C", str(self.folder), *(f"{name}={value}" for name, value in self.variables().items()),
                 str(self.binary), *self._driver_arguments(), f"--deqp-log-filename={log}",
                 "--deqp-shadercache=disable", "-n"]
        return shlex.join(words)

    def _driver_arguments(self) -> list[str]:
        return ([f"--deqp-vk-library-path={self.loader}"] if self.loader else []) + self.extra_arguments
