"""Shares the cases among workers, each of which runs one deqp-vk after another."""
import math
import re
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from pathlib import Path

from .deqp import Deqp
from .errors import UserError
from .process import Process
from .results import Result
from .shader_cache import ShaderCache, private_shader_cache

# A process spends seconds building its groups, so batches are large; they shrink so that the workers end together.
LARGEST_BATCH = 8000
SMALLEST_BATCH = 200
LOG_SECTION = re.compile(rb"^(?=#beginTestCaseResult )", re.MULTILINE)


@dataclass
class Scheduler:
    deqp: Deqp
    cache_folder: Path
    failure_log: Path
    jobs: int
    timeout_seconds: float
    # Called by one worker at a time. A later result for a case replaces the earlier one.
    record: Callable[[Result], None]
    stop: threading.Event
    _waiting: list[str] = field(default_factory=list)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def run(self, cases: list[str], tick: Callable[[], None]) -> None:
        """Returns when every case has a result or `stop` is set. Calls `tick` twice a second."""
        self._waiting = list(cases)
        smallest = min(SMALLEST_BATCH, math.ceil(len(cases) / self.jobs))
        with ThreadPoolExecutor(self.jobs) as pool:
            workers = [pool.submit(self._work, smallest) for _ in range(min(self.jobs, len(cases)))]
            try:
                while True:
                    done, running = wait(workers, 0.5, FIRST_EXCEPTION)
                    for worker in done:
                        worker.result()
                    if not running:
                        return
                    with self._lock:
                        tick()
            except BaseException:
                self.stop.set()
                raise

    def _take_batch(self, smallest: int) -> list[str]:
        with self._lock:
            size = min(LARGEST_BATCH, max(smallest, len(self._waiting) // (2 * self.jobs - 1)))
            batch = self._waiting[:size]
            del self._waiting[:size]
        return batch

    def _record(self, result: Result) -> None:
        with self._lock:
            self.record(result)

    def _work(self, smallest: int) -> None:
        with private_shader_cache(self.cache_folder) as shaders, tempfile.TemporaryDirectory() as scratch:
            batch: list[str] = []
            while not self.stop.is_set() and (batch := batch or self._take_batch(smallest)):
                batch = self._run_process(batch, shaders, Path(scratch))

    def _run_process(self, batch: list[str], shaders: ShaderCache, scratch: Path) -> list[str]:
        """Returns the cases that the process did not reach."""
        case_list, log = scratch / "cases.txt", scratch / "log.qpa"
        case_list.write_text("\n".join(batch) + "\n")
        process = Process(self.timeout_seconds, self.stop, self._record)
        process.run(self.deqp, self.deqp.command(log, shaders.prepare(), f"--deqp-caselist-file={case_list}"))
        self._keep_logs(log, process)
        rest = [case for case in batch if case not in process.results]
        if process.finished:
            for case in rest:
                self._record(Result(case, "Missing", "deqp-vk lists this case but did not run it"))
            return []
        if len(rest) == len(batch) and not self.stop.is_set():
            raise UserError("\n  ".join([f"deqp-vk ended before its first case, {batch[0]} ({process.ending})",
                                         *process.output]))
        return rest

    def _keep_logs(self, log: Path, process: Process) -> None:
        failed = {case.encode() for case, result in process.results.items() if result.failed}
        if not failed or not log.exists():
            return
        sections = LOG_SECTION.split(log.read_bytes())[1:]
        with self._lock, open(self.failure_log, "ab") as file:
            for section in sections:
                if section.split(b"\n", 1)[0].split()[-1] in failed:
                    file.write(section + b"\n")
