"""Case names and wildcards. As in the CTS, * stands for any characters, dots included."""
import re
from collections.abc import Iterable

ROOT = "dEQP-VK"


def is_pattern(text: str) -> bool:
    return re.fullmatch(rf"({ROOT}\.|({ROOT})?\*)[\w.*-]*", text, re.ASCII) is not None


def wildcard_regex(pattern: str) -> re.Pattern[str]:
    return re.compile(".*".join(re.escape(part) for part in re.split(r"\*+", pattern)))


def group_of(name: str, depth: int) -> str:
    """The group that holds every match of a name or wildcard, at most `depth` levels below the root."""
    return ".".join(name.split("*")[0].split(".")[:-1][:depth + 1]) or ROOT


def is_within(group: str, ancestor: str) -> bool:
    return group == ancestor or group.startswith(ancestor + ".")


class PatternSet:
    """Finds which of many names and wildcards a case matches."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self._names: set[str] = set()
        self._wildcards: dict[str, re.Pattern[str]] = {}
        for pattern in patterns:
            if "*" in pattern:
                self._wildcards[pattern] = wildcard_regex(pattern)
            else:
                self._names.add(pattern)

    def matches(self, case: str) -> list[str]:
        """The case's own name first, then the wildcards in their given order."""
        found = [pattern for pattern, regex in self._wildcards.items() if regex.fullmatch(case)]
        return [case, *found] if case in self._names else found
