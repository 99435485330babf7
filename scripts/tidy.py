"""Runs clang-tidy on every source of a build. A source that has passed is skipped until it or a header changes."""

import functools
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = "clang-tidy-19"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "retriever-tidy"


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


@functools.cache
def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def read_dependencies(build: Path) -> dict[str, list[Path]]:
    """The files that each object was compiled from."""
    dependencies = {}
    for paragraph in output_of("ninja", "-C", str(build), "-t", "deps").strip().split("\n\n"):
        head, *files = paragraph.splitlines()
        dependencies[head.split(": #deps")[0]] = [build / file.strip() for file in files]
    return dependencies


def check(command: dict[str, str], mark: Path) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "compile_commands.json").write_text(json.dumps([command]))
        result = subprocess.run([TIDY, "--quiet", "-p", folder, command["file"]], cwd=command["directory"],
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode == 0:
        mark.touch()
    else:
        print(result.stdout, flush=True)
    return result.returncode == 0


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    ours = {ROOT / name for name in output_of("git", "-C", str(ROOT), "ls-files", "*.cpp").splitlines()}
    # A source that is compiled for each instruction set is checked for the last.
    commands = {(build / command["file"]).resolve(): command
                for command in json.loads((build / "compile_commands.json").read_text())}
    if missing := ours - commands.keys():
        sys.exit("Not part of the build: " + ", ".join(sorted(map(str, missing))))

    dependencies = read_dependencies(build)
    tool = output_of(TIDY, "--version").splitlines()[0].encode() + digest(ROOT / ".clang-tidy")
    PASSED.mkdir(parents=True, exist_ok=True)
    pending = []
    for command in (commands[source] for source in sorted(ours)):
        if command["output"] not in dependencies:
            sys.exit(f"{command['file']} has not been compiled: run scripts/build first")
        key = hashlib.sha256(tool + command["command"].replace(str(ROOT), "").encode())
        for file in dependencies[command["output"]]:
            key.update(digest(file))
        if not (mark := PASSED / key.hexdigest()).exists():
            pending.append((command, mark))

    print(f"clang-tidy: {len(pending)} of {len(ours)} sources have changed", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda job: check(*job), pending))
    if not all(results):
        sys.exit(f"clang-tidy refused {results.count(False)} sources")


if __name__ == "__main__":
    main()
