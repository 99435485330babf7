"""Fills a row: one process for each driver and round, and then the check of the pictures."""
import json
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from . import drivers, simulation
from .drivers import DRIVERS, HOST, OURS, PEERS
from .results import FAILED, OK, PICTURE_DIFFERS, UNSUPPORTED, Cell, Row
from .workloads import Workload

UNSUPPORTED_STATUS = 3

# A whole frame has a dozen shaders, which a driver may go on compiling in the background after the first frame.
WARM_UP_FACTORS = {"frames": 10}

# A peer that is this slow, and this far behind another, cannot decide a ratio. It would only make the run long.
OUTRUN_MILLISECONDS = 1000
OUTRUN_FACTOR = 2


@dataclass
class Measurer:
    program: Path
    compare_pictures: Path
    manifests: dict[str, Path]
    pictures: Path
    rounds: int
    seconds: float
    warm_up_seconds: float
    timeout_seconds: float
    # Whether the drivers were named, and so also run the groups that they are otherwise spared.
    named: bool
    shown_messages: set[str] = field(default_factory=set)

    def measure(self, workload: Workload) -> Row:
        """The drivers take turns, so a slow spell of the machine does not fall on one of them alone."""
        row = Row(workload, {column: Cell() for column in self.columns(workload)})
        for column in row.cells:
            self.picture(workload, column).unlink(missing_ok=True)
        for _ in range(1 if workload.timing == "endurance" else self.rounds):
            for column in [column for column in row.cells if not outrun(row, column)]:
                self.take_turn(workload, column, row.cells[column])
        self.check_pictures(row)
        return row

    def columns(self, workload: Workload) -> list[str]:
        if not workload.has_driver():
            return [HOST]
        if workload.timing == "endurance":
            return list(self.manifests)[:1]
        return [column for column in self.manifests
                if (workload.timing == "frames" or DRIVERS[column].processes == 1)
                and (self.named or workload.group not in DRIVERS[column].spared_groups)]

    def picture(self, workload: Workload, column: str) -> Path:
        return self.pictures / f"{workload.name}.{column}.png"

    def take_turn(self, workload: Workload, column: str, cell: Cell) -> None:
        """A process gives one start-up time, so those workloads start as many as fit in the turn."""
        count = DRIVERS[column].processes if column in DRIVERS else 1
        end = time.monotonic() + self.seconds
        while cell.status == OK:
            with ThreadPoolExecutor(count) as pool:
                list(pool.map(lambda index: self.run_process(workload, column, cell, index, count), range(count)))
            if not workload.once_in_a_process() or time.monotonic() >= end:
                break

    def run_process(self, workload: Workload, column: str, cell: Cell, index: int, count: int) -> None:
        """One of several processes gets that much longer, since it has that much less of the machine."""
        command = [str(self.program), workload.name, "--json", "--seconds", str(self.seconds * count),
                   "--warm-up", str(self.warm_up_seconds * count * WARM_UP_FACTORS.get(workload.group, 1))]
        if index == 0 and not cell.milliseconds:
            command += ["--picture", str(self.picture(workload, column))]
        with tempfile.TemporaryDirectory() as cache:
            environment = None if column == HOST else drivers.environment(column, self.manifests[column], cache)
            try:
                process = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace",
                                         timeout=self.timeout_seconds)
            except subprocess.TimeoutExpired:
                cell.status, cell.reason = FAILED, f"no result within {self.timeout_seconds:g} s"
                return
        messages = process.stderr.splitlines()
        phases = simulation.parse(messages)
        messages = [message for message in messages if not message.startswith(simulation.LINE_START)]
        if process.returncode == 0:
            add_measurement(cell, process.stdout, phases)
        elif process.returncode < 0:
            cell.status, cell.reason = FAILED, signal.strsignal(-process.returncode) or "ended by a signal"
        else:
            cell.status = UNSUPPORTED if process.returncode == UNSUPPORTED_STATUS else FAILED
            cell.reason = messages.pop().removeprefix("bench: ") if messages else f"exit status {process.returncode}"
        for message in messages:
            if message not in self.shown_messages:
                self.shown_messages.add(message)
                print(f"{column}: {message}", file=sys.stderr)

    def check_pictures(self, row: Row) -> None:
        """Retriever's pictures must be identical, and agree with each peer's within rounding."""
        drawn = {column: self.picture(row.workload, column) for column, cell in row.cells.items()
                 if cell.status == OK and column != HOST}
        if not drawn:
            return
        first = next(iter(drawn))
        twins = [first]
        for column in (column for column in drawn if column in OURS and column != first):
            if drawn[column].read_bytes() == drawn[first].read_bytes():
                twins.append(column)
            else:
                reject(row.cells[column], f"not identical to that of {DRIVERS[first].title}")
        for peer in (column for column in drawn if column in PEERS and column != first):
            process = subprocess.run([self.compare_pictures, drawn[first], drawn[peer]], capture_output=True, text=True)
            if process.returncode != 0:
                detail = (process.stdout + process.stderr).strip().removeprefix("differ: ")
                for column in twins:
                    reject(row.cells[column], f"against {DRIVERS[peer].title}, {detail}")


def outrun(row: Row, column: str) -> bool:
    medians = {peer: cell.median() for peer, cell in row.cells.items()
               if peer in PEERS and cell.status == OK and cell.milliseconds}
    return column in medians and medians[column] > max(OUTRUN_MILLISECONDS, OUTRUN_FACTOR * min(medians.values()))


def reject(cell: Cell, reason: str) -> None:
    cell.status = PICTURE_DIFFERS
    cell.reason = f"{cell.reason}; {reason}" if cell.reason else reason


def add_measurement(cell: Cell, output: str, phases: list[simulation.Phase]) -> None:
    """The measurement is the last line: a driver may print before it."""
    try:
        measurement = json.loads(output.splitlines()[-1])
    except (IndexError, ValueError):
        cell.status, cell.reason = FAILED, "the program printed no measurement"
        return
    cell.device = measurement["device"]
    cell.milliseconds += measurement["milliseconds"]
    if gains := simulation.gains(phases, measurement["start_seconds"] * 1e9, sum(measurement["milliseconds"]) * 1e6):
        cell.simulated_gains.append(gains)
    cell.resident_megabytes = measurement["resident_megabytes"]
    cell.peak_megabytes = max(cell.peak_megabytes, measurement["peak_megabytes"])
