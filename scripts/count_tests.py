"""Adds up the test cases of all the programs in a Meson test log, which itself counts only programs."""

import json
import re
import sys
from pathlib import Path


def count(output: str, succeeded: bool) -> tuple[int, int]:
    """The cases that passed and failed, from the summary of Catch2 or unittest."""
    total, failed = 1, 0
    if found := re.search(r"assertions? in (\d+) test cases?\)|^test cases: *(\d+)|^Ran (\d+) tests?", output, re.M):
        total = int(next(group for group in found.groups() if group))
    if found := re.search(r"^test cases:.*?(\d+) failed|^FAILED \(\w+=(\d+)", output, re.M):
        failed = int(next(group for group in found.groups() if group))
    if not succeeded:
        failed = max(failed, 1)
    return max(total - failed, 0), failed


def main() -> None:
    results = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
    counts = [count(result["stdout"] + result.get("stderr", ""), result["result"] == "OK") for result in results]
    print(f"{sum(passed for passed, _ in counts)} passed, {sum(failed for _, failed in counts)} failed")


if __name__ == "__main__":
    main()
