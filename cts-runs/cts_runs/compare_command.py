"""Compares two runs. Exits with 1 if a case newly fails, a pass is now unsupported, or the later run is unfinished."""
import argparse
from pathlib import Path

from . import errors
from .run_folder import load_run
from .summary import failure_kind, print_classes, skip_cause


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", type=Path, help="a run's folder")
    parser.add_argument("after", type=Path, help="another run's folder")
    parser.add_argument("--top", type=int, default=15, metavar="N", help="kinds to show; 0 shows all (default: 15)")
    parser.add_argument("--names", action="store_true", help="list every case that changed")
    options = parser.parse_args()
    runs = load_run(options.before), load_run(options.after)
    for run in runs:
        if not run.complete:
            errors.warn(f"{run.folder} is unfinished: it has {len(run.results):,} of {run.description.case_count:,} "
                        "cases, and the rest are not compared")
    before, after = (run.results for run in runs)
    shared = [after[case] for case in sorted(before.keys() & after.keys())]
    if not shared and runs[1].complete:
        raise errors.UserError(f"{options.before} and {options.after} have no case in common")

    passing = [result for result in shared if result.passed and not before[result.case].passed]
    skipped = [result for result in shared if result.skipped and not before[result.case].skipped]
    failing = [result for result in shared if result.failed and not before[result.case].failed]
    if options.names:
        for result in passing + skipped + failing:
            print(f"{result.case} {before[result.case].status} -> {result.status}")
    else:
        print_classes("Newly passing", passing, lambda result: f"was {before[result.case].status}", options.top, True)
        print_classes("Newly unsupported", skipped, skip_cause, options.top, True)
        print_classes("Newly failing", failing, failure_kind, options.top, True)
    print(f"\n{len(shared):,} cases in both: {len(failing):,} newly failing, {len(passing):,} newly passing, "
          f"{len(skipped):,} newly unsupported")
    for folder, results in ((options.before, before), (options.after, after)):
        if len(results) > len(shared):
            print(f"{len(results) - len(shared):,} cases only in {folder}")
    regressed = failing or any(before[result.case].passed for result in skipped)
    return errors.UNEXPECTED_RESULTS if regressed or not runs[1].complete else errors.SUCCESS
