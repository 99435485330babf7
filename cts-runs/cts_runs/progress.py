"""The progress bar, redrawn in place on a terminal and printed now and then to a CI log."""
import shutil
import sys
import time

BAR_WIDTH = 24
LOG_INTERVAL_SECONDS = 30


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"


class Progress:
    def __init__(self, total: int, already_done: int) -> None:
        self._total = total
        self._already_done = already_done
        self._start = self._last_shown = time.monotonic()
        self._terminal = sys.stderr.isatty()

    def elapsed_seconds(self) -> float:
        return time.monotonic() - self._start

    def line(self, done: int, unexpected: int) -> str:
        filled = BAR_WIDTH * done // self._total
        left = "?"
        if done > self._already_done:
            left = duration(self.elapsed_seconds() * (self._total - done) / (done - self._already_done))
        return f"[{'#' * filled:.<{BAR_WIDTH}}] {done:,}/{self._total:,}, {unexpected:,} failed, {left} left"

    def show(self, done: int, unexpected: int) -> None:
        if self._terminal:
            line = self.line(done, unexpected)[:shutil.get_terminal_size().columns - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._last_shown >= LOG_INTERVAL_SECONDS:
            self._last_shown = time.monotonic()
            print(self.line(done, unexpected), file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
