"""Prints the counts of one or more runs for each group of cases, and their failures by cause, as Markdown tables."""
import argparse
import re
from collections import Counter, defaultdict
from pathlib import Path

from . import errors, summary
from .expectations import OTHER_CAUSE, Expectations
from .patterns import ROOT, PatternSet, group_of
from .progress import duration
from .run_folder import Run, load_run
from .selection import patterns_of, set_names

COLUMNS = ("pass", "fail", "unsupported")
UNEXPECTED = "not in the expectations"


def labelled_run(text: str) -> tuple[str, Run]:
    label, _, folder = text.partition("=")
    if not folder or Path(text).is_dir():
        label, folder = Path(text).resolve().name, text
    return label.replace("|", "\\|"), load_run(Path(folder))


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |")


def print_causes(runs: list[tuple[str, Run]], expectations: Expectations) -> None:
    """Divides the `fail` columns, if any of their cases is an expected failure."""
    counts = [Counter(expectations.cause(result) or UNEXPECTED for result in run.results.values() if result.failed)
              for _, run in runs]
    causes = {cause for count in counts for cause in count} - {UNEXPECTED}
    if not causes:
        return
    print_row(["Cause of failure", *(label for label, _ in runs)])
    print_row(["---", *["---:"] * len(runs)])
    for cause in [*sorted(causes, key=lambda cause: (cause == OTHER_CAUSE, cause)), UNEXPECTED]:
        print_row([re.sub(r"[\\`*_<>|&[]", r"\\\g<0>", cause), *(f"{count[cause]:,}" for count in counts)])
    print()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", metavar="[LABEL=]RUN", help="a run's folder, with its columns' heading")
    parser.add_argument("--depth", type=int, metavar="N", help="make rows of the groups N levels down (default: the "
                        "wildcards of the first run's set, or else 1)")
    summary.add_expectations_option(parser)
    options = parser.parse_args()
    expectations = Expectations(options.expectations)
    runs = [labelled_run(text) for text in options.runs]
    sets = [name for name in runs[0][1].description.selectors if name in set_names() and options.depth is None]
    wildcards = PatternSet(pattern for name in sets for pattern in patterns_of(name))

    rows: dict[str, list[str]] = defaultdict(list)
    cases = sorted({case for _, run in runs for case in run.results})
    for case in cases:
        group = (wildcards.matches(case) or [group_of(case, options.depth or 1)])[0]
        rows[f"`{group.removeprefix(ROOT + '.').removesuffix('.*')}`"].append(case)
    for label, run in runs:
        if len(run.results) < len(cases) or not run.complete:
            errors.warn(f"{label} is unfinished, or lacks cases that another run has")

    print_row(["Group", "Cases", *(f"{label} {column}" for label, _ in runs for column in COLUMNS)])
    print_row(["---", *["---:"] * (1 + len(COLUMNS) * len(runs))])
    for title, members in [*sorted(rows.items()), ("**Total**", cases)]:
        cells = [title, f"{len(members):,}"]
        for _, run in runs:
            results = (run.results[case] for case in members if case in run.results)
            counts = Counter("pass" if result.passed else "fail" if result.failed else "unsupported"
                             for result in results)
            cells += [f"{counts[column]:,}" for column in COLUMNS]
        print_row(cells)
    print()
    print_causes(runs, expectations)
    for label, run in runs:
        description = run.description
        settings = "".join(f", `{name}={value}`" for name, value in description.settings.items())
        print(f"- {label}: {description.device}, Vulkan {description.used_api_version}, {description.cts_release}, "
              f"`--jobs {description.jobs}`{settings}, {duration(description.seconds)}")
    return errors.SUCCESS
