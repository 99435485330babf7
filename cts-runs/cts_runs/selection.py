"""Turns selectors (a set, a sample, an earlier run's failures, a wildcard, a file) into sorted case names."""
import re
import zlib
from collections.abc import Iterable
from pathlib import Path

from .case_names import GROUP_DEPTH, CaseNames
from .errors import UserError, warn
from .patterns import ROOT, PatternSet, group_of, is_pattern, is_within, wildcard_regex
from .run_folder import load_run
from .text_lines import read_lines

SETS = Path(__file__).resolve().parent.parent / "sets"
SAMPLE_COUNT = 100


def set_names() -> list[str]:
    return sorted(path.stem for path in SETS.glob("*.txt"))


def read_case_list(path: Path, parents: tuple[Path, ...] = ()) -> list[str]:
    """Also reads deqp-vk's own listings, and must-pass lists, whose lines name further files."""
    if path.resolve() in parents:
        raise UserError(f"{path} includes itself")
    patterns = []
    for number, line in read_lines(path):
        text = line.split("#")[0].removeprefix("TEST:").strip()
        if text.endswith(".txt") and (path.parent / text).is_file():
            patterns += read_case_list(path.parent / text, (*parents, path.resolve()))
        elif is_pattern(text):
            patterns.append(text)
        elif not text.startswith("GROUP:"):
            raise UserError(f"{path}:{number}: {text!r} is not a case name, a wildcard or another list; "
                            f"write one on each line, such as {ROOT}.info.*")
    return patterns


def patterns_of(selector: str) -> list[str]:
    if selector in set_names():
        return read_case_list(SETS / f"{selector}.txt")
    if selector.startswith("failures:"):
        run = load_run(Path(selector.removeprefix("failures:")).expanduser())
        return [result.case for result in run.results.values() if result.failed]
    if is_pattern(selector) and not Path(selector).is_file():
        return [selector]
    if Path(selector).exists():
        return read_case_list(Path(selector))
    raise UserError(f"{selector!r} is not a file, a set ({', '.join(set_names())}), sample:N, failures:RUN "
                    f"or a wildcard that starts with {ROOT}. or *")


def expand(patterns: list[str], names: CaseNames) -> dict[str, list[str]]:
    """The cases of each pattern."""
    found: dict[str, list[str]] = {pattern: [] for pattern in patterns}
    wildcards = [(pattern, group_of(pattern, GROUP_DEPTH), wildcard_regex(pattern))
                 for pattern in found if "*" in pattern]
    for group, cases in names.within(group_of(pattern, GROUP_DEPTH) for pattern in found):
        for case in found.keys() & cases:
            found[case].append(case)
        for pattern, ancestor, regex in wildcards:
            if is_within(group, ancestor):
                found[pattern] += filter(regex.fullmatch, cases)
    return found


def sample(number: str, names: CaseNames) -> list[str]:
    if not re.fullmatch("[0-9]+", number) or int(number) >= SAMPLE_COUNT:
        raise UserError(f"sample:{number}: the samples are numbered from 0 to {SAMPLE_COUNT - 1}")
    remainder = int(number)
    return names.remembered(f"sample:{remainder}", lambda: [case for _, cases in names.within([ROOT]) for case in cases
                                                            if zlib.crc32(case.encode()) % SAMPLE_COUNT == remainder])


def cases_of(selector: str, names: CaseNames) -> list[str]:
    if selector.startswith("sample:"):
        return sample(selector.removeprefix("sample:"), names)
    found = expand(patterns_of(selector), names)
    unmatched = [pattern for pattern, cases in found.items() if not cases]
    if 0 < len(unmatched) < len(found):
        warn(f"{len(unmatched)} of the entries of {selector} match no case of this deqp-vk, such as {unmatched[0]}")
    return [case for cases in found.values() for case in cases]


def pattern_set(selectors: Iterable[str], option: str) -> PatternSet:
    patterns = []
    for selector in selectors:
        if selector.startswith("sample:"):
            raise UserError(f"{option} takes no sample: select {selector}, and give {option} the set or wildcard")
        patterns += patterns_of(selector)
    return PatternSet(patterns)


def select(selectors: Iterable[str], only: list[str], exclusions: Iterable[str], names: CaseNames) -> list[str]:
    wanted, excluded = pattern_set(only, "--only"), pattern_set(exclusions, "--exclude")
    selected: set[str] = set()
    for selector in selectors:
        cases = cases_of(selector, names)
        if not cases:
            hint = f" (for a group, write '{selector}.*')" if is_pattern(selector) and "*" not in selector else ""
            raise UserError(f"{selector} selects no case{hint}")
        selected.update(cases)
    if only and not (selected := set(filter(wanted.matches, selected))):
        raise UserError("--only leaves no case")
    kept = sorted(case for case in selected if not excluded.matches(case))
    if not kept:
        raise UserError("--exclude leaves no case")
    return kept
