"""Prints what a run found: failures by message and group, unsupported cases by cause, and the totals."""
import argparse
import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

from . import errors
from .expectations import DEFAULT_FILE, Expectations
from .patterns import ROOT, group_of
from .probe import version_warning
from .progress import duration
from .results import STATUSES, Result
from .run_folder import Run

GROUP_DEPTH = 3
GROUPS_SHOWN = 4
MESSAGE_WIDTH = 200


def add_expectations_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--expectations", type=Path, default=DEFAULT_FILE, metavar="FILE",
                        help="the known failures (default: expectations.txt beside this command)")


def add_options(parser: argparse.ArgumentParser) -> None:
    add_expectations_option(parser)
    parser.add_argument("--top", type=int, default=15, metavar="N",
                        help="how many kinds of failure and causes to show; 0 shows all (default: 15)")


def failure_kind(result: Result) -> str:
    """The message without the numbers that differ between cases of one fault, and the driver's first line."""
    message = re.sub(r"(?<![\w:.])-?(0x[0-9a-fA-F]+|\d+(\.\d+)?(e[-+]?\d+)?)\b", "N", result.message)
    if result.status in ("Crash", "Timeout"):
        message = result.message
    first_line = re.sub(r"0x[0-9a-fA-F]{6,}", "ADDRESS", result.output.partition("\n")[0])
    kind = f"{result.status}: {message[:MESSAGE_WIDTH]}"
    return f"{kind}\n{'':9}output: {first_line[:MESSAGE_WIDTH]}" if first_line else kind


def skip_cause(result: Result) -> str:
    cause = re.sub(r" at \w+\.\w+:\d+$", "", result.message)
    return re.sub(r"VK_FORMAT_(?!FEATURE)\w+", "VK_FORMAT_*", cause)[:MESSAGE_WIDTH]


def largest_first(results: Iterable[Result], key: Callable[[Result], str]) -> list[tuple[str, list[Result]]]:
    classes = defaultdict(list)
    for result in results:
        classes[key(result)].append(result)
    return sorted(classes.items(), key=lambda item: (-len(item[1]), item[0]))


def print_classes(title: str, results: list[Result], key: Callable[[Result], str], top: int, detail: bool) -> None:
    if not results:
        return
    print(f"\n{title}")
    classes = largest_first(results, key)
    shown = classes[:top] if top > 0 else classes
    for name, members in shown:
        print(f"{len(members):7,}  {name}")
        if detail:
            groups = largest_first(members, lambda result: group_of(result.case, GROUP_DEPTH))
            counts = [f"{group.removeprefix(ROOT + '.')} ({len(cases):,})" for group, cases in groups[:GROUPS_SHOWN]]
            more = f" and {len(groups) - GROUPS_SHOWN} more" if len(groups) > GROUPS_SHOWN else ""
            print(f"{'':9}in {', '.join(counts)}{more}\n{'':9}such as {members[0].case}")
    if hidden := classes[len(shown):]:
        print(f"{sum(len(members) for _, members in hidden):7,}  of {len(hidden)} other kinds (--top 0 shows all)")


def summarise(run: Run, expectations: Expectations, top: int) -> int:
    """Returns the exit status that the run deserves."""
    description, results = run.description, run.sorted_results()
    unexpected = [result for result in results if expectations.is_unexpected(result)]
    expected = [result for result in results if expectations.reason(result)]
    print_classes("Not supported, by cause", [result for result in results if result.skipped], skip_cause, top, False)
    print_classes("Expected failures, by reason", expected, lambda result: expectations.reason(result) or "", top,
                  False)
    print_classes("Expected failures, by cause", expected, lambda result: expectations.cause(result) or "", 0, False)
    print_classes("Unexpected failures, by message", unexpected, failure_kind, top, True)
    if unexpected:
        print(f"\nTo rerun one, with a full log:\n  {description.rerun_command} {shlex.quote(unexpected[0].case)}")
        print(f"To rerun them all, select {shlex.quote(f'failures:{run.folder}')}")

    counts = Counter(result.status for result in results)
    totals = ", ".join(f"{counts[status]:,} {status}" for status in STATUSES if counts[status])
    print(f"\n{description.device}, tested at Vulkan {description.used_api_version} by {description.cts_release}")
    # A run's time is saved when it stops, so one that is under way has none to show.
    time_taken = f" in {duration(description.seconds)}" if run.complete else ""
    print(f"{len(results):,} of {description.case_count:,} cases{time_taken}: "
          f"{totals or 'no results'}; {len(unexpected):,} unexpected. Results: {run.folder}", flush=True)
    if warning := version_warning(description.driver_api_version, description.used_api_version):
        errors.warn(warning)
    for pattern in expectations.stale(results):
        errors.warn(f"{pattern} is expected to fail, but passes")
    if results and all(result.skipped for result in results):
        errors.warn("the driver supports none of these cases, so nothing was tested")
    if not run.complete:
        errors.warn("the run is unfinished: the command that began it resumes it")
    return errors.SUCCESS if run.complete and not unexpected else errors.UNEXPECTED_RESULTS
