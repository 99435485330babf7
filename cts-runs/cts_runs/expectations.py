"""The expectations file: the failures that are known, each with its reason."""
import re
from collections.abc import Iterable
from pathlib import Path

from .errors import UserError
from .patterns import PatternSet, is_pattern
from .results import FAILING, Result
from .text_lines import read_lines

FORMAT_VERSION = 1
DEFAULT_FILE = Path(__file__).resolve().parent.parent / "expectations.txt"
OTHER_CAUSE = "other known failures"


class Expectations:
    def __init__(self, path: Path) -> None:
        self._reasons: dict[tuple[str, str], str] = {}
        lines = read_lines(path)
        if not lines or lines[0][1].split("#")[0].lower().split() != ["version", str(FORMAT_VERSION)]:
            found = f"it starts with {lines[0][1]!r}" if lines else "it is empty"
            raise UserError(f"{path}: an expectations file starts with the line 'version {FORMAT_VERSION}'; {found}")
        for number, line in lines[1:]:
            self._add(line, f"{path}:{number}")
        self._patterns = PatternSet(pattern for pattern, _ in self._reasons)

    def _add(self, line: str, place: str) -> None:
        fields = line.split(maxsplit=2)
        if len(fields) < 3 or not is_pattern(fields[0]) or not fields[2].strip("# "):
            raise UserError(f"{place}: write a case or wildcard, a status and the reason, not {line!r}")
        for word in fields[1].split("|"):
            status = next((status for status in FAILING if status.lower() == word.lower()), None)
            if status is None:
                raise UserError(f"{place}: {word!r} is not one of {', '.join(FAILING)}")
            self._reasons[fields[0], status] = fields[2].lstrip("# ")

    def reason(self, result: Result) -> str | None:
        """Why this failure is expected, if it is."""
        if not result.failed:
            return None
        keys = ((pattern, result.status) for pattern in self._patterns.matches(result.case))
        return next((self._reasons[key] for key in keys if key in self._reasons), None)

    def cause(self, result: Result) -> str | None:
        """What the reason of an expected failure opens with in square brackets. Several entries may share a cause."""
        reason = self.reason(result)
        if reason is None:
            return None
        match = re.match(r"\[([^]]*)]", reason)
        return (match and " ".join(match[1].split())) or OTHER_CAUSE

    def is_unexpected(self, result: Result) -> bool:
        return result.failed and self.reason(result) is None

    def stale(self, results: Iterable[Result]) -> list[str]:
        """The entries whose cases ran and no longer fail."""
        passing: set[str] = set()
        failing: set[str] = set()
        for result in results:
            if not result.skipped:
                (failing if result.failed else passing).update(self._patterns.matches(result.case))
        return sorted(passing - failing)
