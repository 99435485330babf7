"""Runs cases of the Vulkan CTS on a driver. Repeat the command to resume an interrupted run."""
import argparse
import hashlib
import os
import re
import signal
import sys
import threading
from pathlib import Path

from . import errors, run_folder, summary
from .case_names import CaseNames
from .deqp import Deqp, file_stamp
from .expectations import Expectations
from .exports import export
from .probe import probe, version_warning
from .progress import Progress
from .results import Result
from .run_folder import Description, Run
from .scheduler import Scheduler
from .selection import select, set_names

OWN_MANIFEST = Path(__file__).resolve().parents[2] / "icd.json"
RESULTS_FOLDER = Path("cts-results")


def positive(text: str) -> int:
    if not re.fullmatch("0*[1-9][0-9]*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def shard(text: str) -> list[int]:
    match = re.fullmatch("([0-9]+)/([0-9]+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not K/N with K from 1 to N")
    return [int(match[1]), int(match[2])]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("selectors", nargs="+", metavar="SELECTOR",
        help=f"a set ({', '.join(set_names())}), sample:N, failures:RUN, a case, a wildcard or a case-list file")
    add("--deqp-vk", type=Path, required=True, metavar="PATH", help="the CTS's program, beside its data folder")
    add("--icd", type=Path, default=OWN_MANIFEST, metavar="PATH", help="the driver's manifest (default: Retriever's)")
    add("--loader", type=Path, metavar="PATH", help="the libvulkan.so.1 to use (default: the system's)")
    add("-o", "--output", type=Path, metavar="FOLDER", help=f"default: {RESULTS_FOLDER}/ and the first selector")
    add("-j", "--jobs", type=positive, default=len(os.sched_getaffinity(0)), metavar="N",
        help="processes at a time (default: one for each core)")
    add("--only", action="append", default=[], metavar="SELECTOR", help="keep only these; may be repeated")
    add("--exclude", action="append", default=[], metavar="SELECTOR", help="leave these out; may be repeated")
    add("--every", type=positive, default=1, metavar="N", help="run one in N of the selected cases, for a quick look")
    add("--shard", type=shard, default=[1, 1], metavar="K/N", help="run part K of N, counted from 1")
    add("--timeout", type=positive, default=60, metavar="SECONDS", help="for each case (default: 60)")
    add("--max-failures", type=positive, metavar="N", help="stop after N unexpected failures")
    add("--fresh", action="store_true", help="start again instead of resuming")
    add("--list", action="store_true", help="print the selected cases and run nothing")
    add("--full-logs", action="store_true", help=f"keep images and shaders in {run_folder.FAILURE_LOG}")
    add("--deqp-arg", action="append", default=[], metavar="ARGUMENT",
        help="passed on, as in --deqp-arg=--deqp-validation=enable; may be repeated")
    add("--cache", type=Path, metavar="FOLDER", help="for case names and shaders (default: ~/.cache/retriever/cts)",
        default=Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "retriever", "cts"))
    summary.add_options(parser)
    return parser.parse_intermixed_args()


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def default_output(selector: str, part: list[int]) -> Path:
    name = "failures" if selector.startswith("failures:") else re.sub(r"[^\w.]+", "-", Path(selector).name)
    RESULTS_FOLDER.mkdir(exist_ok=True)
    (RESULTS_FOLDER / ".gitignore").write_text("*\n")
    return RESULTS_FOLDER / ((name.strip("-.")[:200] or "all") + (f"-{part[0]}of{part[1]}" if part[1] > 1 else ""))


def describe(options: argparse.Namespace, deqp: Deqp, selected: list[str], count: int, folder: Path) -> Description:
    found = probe(deqp)
    stamps = [file_stamp(path) for path in (deqp.binary, deqp.manifest, deqp.library, deqp.loader) if path]
    selection = digest(selected)
    identity = digest((selection, options.shard, stamps, found, deqp.settings(), deqp.extra_arguments))
    return Description(options.selectors, selection, identity, options.shard, count, found.cts_release, found.device,
                       found.driver_api_version, found.used_api_version, deqp.settings(),
                       deqp.shell_command(folder.resolve() / "rerun.qpa"), options.jobs)


def begin_or_resume(folder: Path, description: Description, fresh: bool) -> Run:
    run = Run(folder, description)
    if not fresh and (folder / run_folder.DESCRIPTION).exists():
        earlier = run_folder.load_run(folder)
        if not earlier.complete and earlier.description.identity == description.identity:
            print(f"Resuming after {len(earlier.results):,} cases", file=sys.stderr)
            run = earlier
        elif not earlier.complete:
            errors.warn(f"the unfinished run in {folder} had other cases, settings or binaries: starting again")
    if not run.results:
        run_folder.set_aside(folder)
    run.save()
    return run


def execute(run: Run, cases: list[str], deqp: Deqp, cache: Path, expectations: Expectations,
            options: argparse.Namespace) -> bool:
    """Returns whether a signal interrupted the run."""
    stop = threading.Event()
    signals = []

    def interrupt(number: int, _frame: object) -> None:
        signals.append(number)
        stop.set()

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # What the caller ignores (nohup) stays ignored.
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, interrupt)
    progress = Progress(len(cases), len(run.results))
    earlier = sum(map(expectations.is_unexpected, run.results.values()))
    unexpected = 0
    with open(run.folder / run_folder.JOURNAL, "a", buffering=1) as journal:
        def record(result: Result) -> None:
            nonlocal unexpected
            run.results[result.case] = result
            journal.write(run_folder.journal_line(result))
            unexpected += expectations.is_unexpected(result)
            if unexpected == options.max_failures:
                stop.set()

        scheduler = Scheduler(deqp, cache, run.folder / run_folder.FAILURE_LOG, options.jobs, options.timeout,
                              record, stop)
        try:
            scheduler.run([case for case in cases if case not in run.results],
                          lambda: progress.show(len(run.results), earlier + unexpected))
        finally:
            progress.clear()
            run.description.seconds = round(run.description.seconds + progress.elapsed_seconds(), 1)
            run.save_description()
            export(run, expectations)
    return bool(signals)


def main() -> int:
    options = parse_options()
    deqp = Deqp.locate(options.deqp_vk, options.icd, options.loader, options.full_logs, options.deqp_arg)
    expectations = Expectations(options.expectations)
    cache = options.cache.resolve() / file_stamp(deqp.binary)
    cache.mkdir(parents=True, exist_ok=True)
    selected = select(options.selectors, options.only, options.exclude, CaseNames(deqp, cache))[::options.every]
    cases = selected[options.shard[0] - 1::options.shard[1]]
    if not cases:
        raise errors.UserError(f"shard {options.shard[0]} is empty: only {len(selected)} cases are selected")
    if options.list:
        print("\n".join(cases))
        return errors.SUCCESS

    folder = options.output or default_output(options.selectors[0], options.shard)
    description = describe(options, deqp, selected, len(cases), folder)
    print(f"Running {len(cases):,} cases on {description.device}, {options.jobs} at a time", file=sys.stderr)
    if warning := version_warning(description.driver_api_version, description.used_api_version):
        errors.warn(warning)
    with run_folder.claimed(folder):
        run = begin_or_resume(folder, description, options.fresh)
        interrupted = execute(run, cases, deqp, cache, expectations, options)
    status = summary.summarise(run, expectations, options.top)
    return errors.INTERRUPTED if interrupted else status
