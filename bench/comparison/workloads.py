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
    limit: str
    limit_target: float
    group: str

    def has_driver(self) -> bool:
        return self.timing not in ("read_limit", "copy_limit")

    def once_in_a_process(self) -> bool:
        return self.timing in ("start_up", "first_frame")


def list_workloads(program: Path) -> list[Workload]:
    listing = subprocess.run([program, "--list", "--json"], stdout=subprocess.PIPE, text=True, check=True).stdout
    return [Workload(**json.loads(line)) for line in listing.splitlines()]


def select(workloads: list[Workload], patterns: list[str]) -> list[Workload]:
    """A pattern is a name with shell wildcards, or the name of a group. A workload brings its limit with it.

    The order stays that of `workloads`.
    """
    groups = {"standard": [one for one in workloads if not one.varies], "all": workloads}
    for workload in workloads:
        groups.setdefault(workload.group, []).append(workload)
    chosen: set[Workload] = set()
    for pattern in patterns or ["standard"]:
        matches = groups.get(pattern) or [one for one in workloads if fnmatch.fnmatchcase(one.name, pattern)]
        if not matches:
            raise UserError(f"no workload matches '{pattern}'; --list names them")
        chosen.update(matches)
    limits = {one.limit for one in chosen}
    return [one for one in workloads if one in chosen or one.name in limits]
