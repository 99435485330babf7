"""Packs what a finished build would install, as a relocatable tarball and a Debian package.

Usage: package.py BUILD_FOLDER OUTPUT_FOLDER
"""

import gzip
import hashlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from manifest import installed_manifest
from notices import ROOT, notices

NAME = "retriever"
MODULE = "libretriever_orc.so"
MANIFEST = Path("share/vulkan/icd.d/retriever_icd.json")
RUNTIMES = re.compile(r"(libc|libm|libstdc\+\+|libgcc_s|ld-linux[\w-]*)\.so\.\d+")
DESCRIPTION = """\
Vulkan driver for the CPU
 Retriever renders without a GPU, for continuous integration and for debugging
 draws. It gives the same pixels on every machine."""


def run(*command: str | Path, folder: Path | None = None) -> str:
    try:
        result = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"})
    except FileNotFoundError:
        raise SystemExit(f"package: {command[0]} is not installed") from None
    if result.returncode != 0:
        raise SystemExit(f"package: {command[0]} failed: {result.stderr.strip()}")
    return result.stdout.strip()


def introspect(build: Path, topic: str) -> Any:
    return json.loads((build / f"meson-info/intro-{topic}.json").read_text(encoding="utf-8"))


def files_in(tree: Path) -> list[Path]:
    return sorted(path for path in tree.rglob("*") if path.is_file())


def binaries_in(tree: Path) -> list[Path]:
    return [path for path in files_in(tree) if path.suffix == ".so" or path.parent.name == "bin"]


def write(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents)


def check_needs(binary: Path) -> None:
    for kind, name in re.findall(r"\((NEEDED|RPATH|RUNPATH)\).*\[(.*)\]", run("readelf", "--dynamic", binary)):
        if kind != "NEEDED" or not RUNTIMES.fullmatch(name):
            raise SystemExit(f"package: {binary.name} needs {name}, which is not part of the C or C++ runtime")


def stage(build: Path, prefix: Path, libraries: str) -> None:
    """Lays out Meson's plan of installation under `prefix`, whichever folders the build was configured with."""
    folders = {"bindir": "bin", "datadir": "share", "mandir": "share/man", "libdir": libraries,
               "libdir_shared": libraries, "moduledir_shared": libraries}
    for group in introspect(build, "install_plan").values():
        for source, entry in group.items():
            if "subprojects" in Path(os.path.relpath(source, build)).parts[:2] or source.endswith(MANIFEST.name):
                continue
            write(prefix / entry["destination"].format(**folders), Path(source).read_bytes())
    write(prefix / MANIFEST, installed_manifest(ROOT / "icd.json", Path(libraries), MANIFEST.parent).encode())
    write(prefix / "share/doc" / NAME / "copyright", notices().encode())
    # The driver keeps its symbols: GDB finds generated code through them, and they make a backtrace readable.
    run("strip", "--strip-unneeded", prefix / libraries / MODULE, *prefix.glob("bin/*"))
    for binary in binaries_in(prefix):
        check_needs(binary)
    for program in prefix.glob("bin/*"):
        program.chmod(0o755)


def make_tarball(build: Path, work: Path, version: str) -> Path:
    name = f"{NAME}-{version}-linux-{platform.machine()}"
    stage(build, work / name, "lib")
    run("tar", "--create", "--gzip", "--sort=name", "--owner=0", "--group=0", "--numeric-owner",
        "--mtime=@" + os.environ["SOURCE_DATE_EPOCH"], "--file", name + ".tar.gz", name, folder=work)
    return work / (name + ".tar.gz")


def runtime_packages(tree: Path, work: Path) -> str:
    # dpkg-shlibdeps insists on being in a source package.
    write(work / "debian/control", b"")
    return run("dpkg-shlibdeps", "-O", *binaries_in(tree), folder=work).removeprefix("shlibs:Depends=")


def maintainer() -> str:
    """dpkg demands the field, so it is that of whoever builds the package and says so in Debian's variables."""
    name, address = os.environ.get("DEBFULLNAME"), os.environ.get("DEBEMAIL")
    return f"{name} <{address}>" if name and address else address or "unspecified"


def make_deb(build: Path, work: Path, version: str) -> Path:
    architecture = run("dpkg", "--print-architecture")
    tree = work / "deb"
    stage(build, tree / "usr", "lib/" + run("dpkg-architecture", "--query", "DEB_HOST_MULTIARCH"))
    for page in files_in(tree / "usr/share/man"):
        write(page.with_name(page.name + ".gz"), gzip.compress(page.read_bytes(), mtime=0))
        page.unlink()
    files = files_in(tree)
    control = {
        "Package": NAME,
        "Version": version,
        "Architecture": architecture,
        "Maintainer": maintainer(),
        "Installed-Size": sum(-(-path.stat().st_size // 1024) for path in files),
        "Depends": runtime_packages(tree, work) + ", libvulkan1",
        "Recommends": "libwayland-client0, libx11-xcb1, libxcb-shm0, libxcb1",
        "Provides": "vulkan-icd",
        "Section": "libs",
        "Priority": "optional",
        "Description": DESCRIPTION,
    }
    write(tree / "DEBIAN/control", "".join(f"{field}: {value}\n" for field, value in control.items()).encode())
    write(tree / "DEBIAN/triggers", b"activate-noawait ldconfig\n")
    sums = (f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(tree)}\n" for path in files)
    write(tree / "DEBIAN/md5sums", "".join(sums).encode())
    deb = work / f"{NAME}_{version}_{architecture}.deb"
    # A CI job installs it on every run, and gzip unpacks several times as fast as xz.
    run("dpkg-deb", "--build", "--root-owner-group", "-Zgzip", "-z6", tree, deb)
    return deb


def source_date() -> str:
    """The time of the last commit, which dates every file: the same build then packs to the same bytes."""
    if (ROOT / ".git").exists() and shutil.which("git"):
        commit = subprocess.run(["git", "-C", ROOT, "log", "-1", "--format=%ct"], capture_output=True, text=True)
        if commit.returncode == 0:
            return commit.stdout.strip()
    return str(int(time.time()))


def main() -> None:
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    build, output = (Path(argument).resolve() for argument in sys.argv[1:])
    version = introspect(build, "projectinfo")["version"]
    os.environ["SOURCE_DATE_EPOCH"] = os.environ.get("SOURCE_DATE_EPOCH") or source_date()
    os.umask(0o022)
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as work:
        for package in [make(build, Path(work), version) for make in (make_tarball, make_deb)]:
            print("Wrote", shutil.copyfile(package, output / package.name))


if __name__ == "__main__":
    main()
