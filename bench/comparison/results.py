"""What a run measured, the figures that follow from it, and its file."""
import json
import statistics
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .drivers import HOST, PEERS
from .errors import UserError
from .workloads import Workload

FORMAT_VERSION = 2

# With AVX2 alone, this share of each target is wanted.
AVX2_SHARE = 0.75

OK = "ok"
UNSUPPORTED = "unsupported"
FAILED = "failed"
PICTURE_DIFFERS = "picture differs"


@dataclass
class Cell:
    """One workload on one driver, over all rounds."""
    status: str = OK
    reason: str = ""
    device: str = ""
    milliseconds: list[float] = field(default_factory=list)
    peak_megabytes: float = 0
    resident_megabytes: list[float] = field(default_factory=list)
    # Only in files of version 1: what all threads together spent outside the kernel during the timed frames.
    busy_milliseconds: float = 0
    # For each round, one for each of simulation.CORE_COUNTS.
    simulated_gains: list[list[float]] = field(default_factory=list)

    def median(self) -> float:
        return statistics.median(self.milliseconds)

    def spread(self) -> float | None:
        """Half the distance between the quartiles, as a share of the median."""
        if len(self.milliseconds) < 2:
            return None
        lower, _, upper = statistics.quantiles(self.milliseconds, n=4, method="inclusive")
        return (upper - lower) / 2 / self.median()


@dataclass
class Row:
    workload: Workload
    cells: dict[str, Cell]

    def time(self, column: str) -> float | None:
        """Only a measurement with the right picture counts."""
        cell = self.cells.get(column)
        return cell.median() if cell and cell.status == OK else None

    def fastest_time(self, among: tuple[str, ...] = PEERS) -> float | None:
        """Unknown when a peer failed, since that may be the fastest one."""
        peers = [self.time(peer) for peer in among if peer in self.cells and self.cells[peer].status != UNSUPPORTED]
        times = [time for time in peers if time is not None]
        return min(times) if times and len(times) == len(peers) else None

    def speedup(self, column: str) -> float | None:
        return ratio(self.fastest_time(), self.time(column))


@dataclass
class Results:
    processor: str
    cores: int
    # Lines that say what else shaped the figures.
    conditions: list[str]
    columns: list[str]
    rows: list[Row]

    def time(self, workload: str, column: str) -> float | None:
        return next((row.time(column) for row in self.rows if row.workload.name == workload), None)

    def target_share(self, column: str) -> float:
        """On a processor without AVX-512, Retriever's own column stands for the AVX2 one."""
        is_stand_in = "avx2" not in self.columns and self.processor.endswith("(up to AVX2)")
        return AVX2_SHARE if column == "avx2" or is_stand_in else 1

    def over_limit(self, row: Row, column: str) -> float | None:
        return ratio(row.time(column), self.time(row.workload.limit, HOST))

    def sound(self) -> bool:
        """A peer may lack a feature; nothing else may go wrong."""
        return all(cell.status == OK or (cell.status == UNSUPPORTED and column in PEERS)
                   for row in self.rows for column, cell in row.cells.items())


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    return numerator / denominator if numerator and denominator else None


def amdahl_estimates(cell: Cell, cores: int) -> tuple[float, float, float]:
    """What a file of version 1 has instead of a simulation: the serial share, and the gains on 16 and 64 cores."""
    serial = (cores * sum(cell.milliseconds) - cell.busy_milliseconds) / (cores - 1)
    share = min(max(serial / cell.busy_milliseconds, 0), 1)
    return share, 1 / (share + (1 - share) / 16), 1 / (share + (1 - share) / 64)


def save(results: Results, path: Path) -> None:
    path.write_text(json.dumps({"version": FORMAT_VERSION, **asdict(results)}) + "\n")


def workload_of_version_1(fields: dict[str, Any]) -> Workload:
    """That version has no groups, and its one limit is implied."""
    return Workload(**fields, limit="read_limit" if fields["name"] == "fetch_f32" else "", limit_target=0,
                    group="variations" if fields["varies"] else "basic")


def load(path: Path) -> Results:
    try:
        fields = json.loads(path.read_text())
        version = fields.pop("version")
        if version not in (1, FORMAT_VERSION):
            raise UserError(f"{path} has format version {version}; this program reads versions 1 and {FORMAT_VERSION}")
        rows = [Row(workload_of_version_1(row["workload"]) if version == 1 else Workload(**row["workload"]),
                    {column: Cell(**cell) for column, cell in row["cells"].items()})
                for row in fields.pop("rows")]
        return Results(rows=rows, **fields)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise UserError(f"{path} is not a results file of bench/run ({error})") from error
