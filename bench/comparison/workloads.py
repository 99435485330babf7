"""The workloads that the benchmark program lists, and the choice among them."""
import fnmatch
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .errors import UserError


@dataclass(frozen=True)
class Workload:
    """The fields are those of bench/workloads.hpp."""
    name: str
    summary: str
    varies: str
    target: float
    timing: str


def list_workloads(program: Path) -> list[Workload]:
    listing = subprocess.run([program, "--list", "--json"], stdout=subprocess.PIPE, text=True, check=True).stdout
    return [Workload(**json.loads(line)) for line in listing.splitlines()]


def select(workloads: list[Workload], patterns: list[str]) -> list[Workload]:
    """A pattern is a name with shell wildcards, or the name of a group. The order stays that of `workloads`."""
    groups = {"standard": [one for one in workloads if not one.varies],
              "variations": [one for one in workloads if one.varies],
              "all": workloads}
    chosen: set[Workload] = set()
    for pattern in patterns or ["standard"]:
        matches = groups.get(pattern) or [one for one in workloads if fnmatch.fnmatchcase(one.name, pattern)]
        if not matches:
            raise UserError(f"no workload matches '{pattern}'; --list names them")
        chosen.update(matches)
    return [one for one in workloads if one in chosen]
