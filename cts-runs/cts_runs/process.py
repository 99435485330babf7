"""One deqp-vk process: follows its output, and turns a crash or a hang into the verdict on the case at fault."""
import os
import re
import select
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from .deqp import Deqp
from .results import FAILING, STATUSES, Result

CASE_START = re.compile(r"Test case '(.+)'\.\.")
VERDICT = re.compile(rf"  ({'|'.join(STATUSES)}) \((.*?)\)?$")
# Between cases the CTS builds its next group, which takes far longer than a case may.
BETWEEN_CASES_SECONDS = 600
KEPT_OUTPUT_LINES = 20
POLL_SECONDS = 0.2


class Process:
    def __init__(self, timeout_seconds: float, stop: threading.Event, record: Callable[[Result], None]) -> None:
        self.results: dict[str, Result] = {}
        # Whether the CTS went through its whole list.
        self.finished = False
        # The lines since the last case began or ended.
        self.output: list[str] = []
        self.ending = ""
        self._timeout_seconds = timeout_seconds
        self._stop = stop
        self._record = record
        self._case: str | None = None
        self._since = time.monotonic()
        self._exiting = False
        self._aborted = False

    def run(self, deqp: Deqp, command: list[str]) -> None:
        # In a session of its own, Ctrl-C does not reach it and so is never taken for a crash.
        with subprocess.Popen(command, cwd=deqp.folder, env=deqp.environment(), stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True) as child:
            try:
                for line in self._lines(child):
                    self._read(line)
                while child.poll() is None and not self._stop.is_set() and not self._overdue():
                    time.sleep(0.005)
            finally:
                hung = child.poll() is None
                if hung:
                    with suppress(ProcessLookupError):
                        os.killpg(child.pid, signal.SIGKILL)
        if not self._stop.is_set():
            self._judge_ending(hung, child.returncode)

    def _limit_seconds(self) -> float:
        return self._timeout_seconds if self._case or self._exiting else BETWEEN_CASES_SECONDS

    def _overdue(self) -> bool:
        return time.monotonic() - self._since > self._limit_seconds()

    def _lines(self, child: "subprocess.Popen[bytes]") -> Iterator[str]:
        assert child.stdout
        pending = b""
        while not self._stop.is_set() and not self._overdue():
            if select.select([child.stdout], [], [], POLL_SECONDS)[0]:
                data = os.read(child.stdout.fileno(), 1 << 16)
                if not data:
                    break
                *lines, pending = (pending + data).split(b"\n")
                yield from (line.decode(errors="replace").rstrip() for line in lines)
            elif child.poll() is not None:
                break
        yield pending.decode(errors="replace")

    def _read(self, line: str) -> None:
        if start := CASE_START.fullmatch(line):
            self._case, self._since, self.output = start[1], time.monotonic(), []
        elif self._case and (verdict := VERDICT.search(line)):
            self._keep(line[:verdict.start()])
            self._end_case(self._case, verdict[1], verdict[2])
        elif line == "DONE!" and not self._case:
            self._exiting, self._since = True, time.monotonic()
        elif line == "Test run was ABORTED!":
            self._aborted = True
        elif not (self._exiting and re.match(r"Test run totals:|  [\w ]+: +\d+/\d+", line)):
            self._keep(line)

    def _keep(self, line: str) -> None:
        if line.strip():
            self.output.append(line)
            # The first lines tend to name the cause, and the last ones the end.
            if len(self.output) > KEPT_OUTPUT_LINES:
                del self.output[KEPT_OUTPUT_LINES // 2]

    def _end_case(self, case: str, status: str, message: str) -> None:
        output = "\n".join(self.output) if status in FAILING else ""
        self._publish(Result(case, status, message, round(time.monotonic() - self._since, 4), output))
        self._case, self._since, self.output = None, time.monotonic(), []

    def _publish(self, result: Result) -> None:
        self.results[result.case] = result
        self._record(result)

    def _judge_ending(self, hung: bool, exit_status: int) -> None:
        if hung:
            self.ending = f"no progress for {self._limit_seconds():g} s"
        elif exit_status < 0:
            self.ending = signal.strsignal(-exit_status) or f"signal {-exit_status}"
        else:
            self.ending = f"exit status {exit_status}"
        status = "Timeout" if hung else "Crash"
        clean = self._exiting and not hung and exit_status >= 0
        self.finished = clean and not self._aborted
        if self._case:
            self._end_case(self._case, status, self.ending)
        elif not clean and self.results:
            # Tearing down is the driver's work too, and the last case is the best lead that there is.
            last = next(reversed(self.results.values()))
            if not last.failed:
                self._publish(replace(last, status=status, message=f"{self.ending}, after the case had ended",
                                      output="\n".join(self.output)))
