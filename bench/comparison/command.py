"""The command line of bench/run."""
import argparse
import math
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from . import chart, drivers, publishing, tables
from .errors import UserError
from .measuring import Measurer
from .results import Results, load, save
from .workloads import list_workloads, select

CHECKOUT = Path(__file__).resolve().parents[2]


def seconds(text: str) -> float:
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run", description="Times Retriever beside lavapipe and SwiftShader, and compares pictures.",
        epilog="Exit status: 1 if a workload failed or a picture differs, 2 if the run could not be made.")
    add = parser.add_argument
    add("workloads", nargs="*", metavar="WORKLOAD",
        help="a name, a pattern such as 'mesh*', or a group: basic, frames, stages, standard (those three, the "
             "default), variations or all")
    add("--list", action="store_true", help="list the workloads and stop")
    add("--drivers", metavar="A,B",
        help=f"among {', '.join(drivers.DRIVERS)} (default: all that are installed but crowded, avx2 only on a "
             "processor with AVX-512, and swiftshader not in the groups frames and stages)")
    add("--manifest", action="append", default=[], metavar="DRIVER=FILE", help="use another build of a driver")
    add("--rounds", type=count, default=3, metavar="N", help="turns for each driver (default: %(default)s)")
    add("--seconds", type=seconds, default=0.3, metavar="S", help="timed in each turn (default: %(default)s)")
    add("--warm-up", type=seconds, default=0.2, metavar="S", help="drawn before that (default: %(default)s)")
    add("--timeout", type=seconds, default=600, metavar="S", help="for each process (default: %(default)s)")
    add("--build", type=Path, default=CHECKOUT / "build", metavar="DIR",
        help="where the benchmark program was built (default: build/)")
    add("--output", type=Path, metavar="DIR", help="for the results and the pictures (default: build/bench-results/)")
    add("--load", type=Path, metavar="FILE", help="report an earlier run's results.json instead of measuring")
    add("--publish", type=Path, metavar="PAGE", help="also put the tables and the chart into docs/performance.md, say")
    return parser.parse_intermixed_args()


def built_program(build: Path, target: str) -> Path:
    if not (build / target).is_file():
        raise UserError(f"{build / target} is not built: run scripts/build")
    return (build / target).absolute()


def widest_vectors() -> str | None:
    flags = Path("/proc/cpuinfo").read_text().split()
    return next((name for flag, name in (("avx512f", "AVX-512"), ("avx2", "AVX2")) if flag in flags), None)


def processor_name() -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    widest = widest_vectors()
    return (model[1] if model else platform.machine()) + (f" (up to {widest})" if widest else "")


def choose_columns(names: str | None, given: dict[str, Path]) -> tuple[list[str], list[str]]:
    """The columns, and the peers that are left out. Without AVX-512 the AVX2 column would only repeat the first."""
    if names:
        return drivers.parse_names(names), []
    absent = [name for name in drivers.PEERS if name not in given and not drivers.installed(name, CHECKOUT)]
    return [name for name, driver in drivers.DRIVERS.items()
            if driver.processes == 1 and name not in absent and (name != "avx2" or widest_vectors() == "AVX-512")
            ], absent


def conditions(arguments: argparse.Namespace) -> list[str]:
    lines = [f"Rounds: {arguments.rounds}, each timing {arguments.seconds:g} s after a {arguments.warm_up:g} s warm-up",
             f"Load average at the start: {os.getloadavg()[0]:.1f}"]
    if settings := drivers.inherited_settings():
        lines.append(f"Settings: {' '.join(settings)}")
    return lines


def measure(arguments: argparse.Namespace, output: Path) -> Results:
    program = built_program(arguments.build, "bench/bench")
    workloads = select(list_workloads(program), arguments.workloads)
    given = drivers.parse_manifests(arguments.manifest)
    columns, absent = choose_columns(arguments.drivers, given)
    results = Results(processor_name(), len(os.sched_getaffinity(0)), conditions(arguments), columns, [])
    for name in absent:
        print(f"bench/run: {name} is left out, since it is not in .deps/ (see `scripts/setup peers`)", file=sys.stderr)
        results.conditions.append(f"{drivers.DRIVERS[name].title}: not installed, so left out")
    with tempfile.TemporaryDirectory() as scratch:
        manifests = {name: given.get(name) or drivers.find_manifest(name, CHECKOUT, Path(scratch)) for name in columns}
        measurer = Measurer(program, built_program(arguments.build, "client/compare_pictures"), manifests,
                            output / "pictures", arguments.rounds, arguments.seconds, arguments.warm_up,
                            arguments.timeout, named=bool(arguments.drivers))
        measurer.pictures.mkdir(parents=True, exist_ok=True)
        for workload in workloads:
            row = measurer.measure(workload)
            figures = ", ".join(f"{column} {tables.time_text(cell)}" for column, cell in row.cells.items())
            print(f"{workload.name}: {figures}", file=sys.stderr)
            results.rows.append(row)
            # Saved as it grows, so an interrupted run can still be reported with --load.
            save(results, output / "results.json")
    return results


def report(results: Results, output: Path) -> None:
    output.mkdir(parents=True, exist_ok=True)
    text = tables.markdown(results)
    (output / "results.md").write_text(text, encoding="utf-8")
    (output / "chart.svg").unlink(missing_ok=True)
    if picture := chart.svg(results):
        (output / "chart.svg").write_text(picture, encoding="utf-8")
    print(f"\n{text}\nWrote {output}")


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        return subprocess.call([built_program(arguments.build, "bench/bench"), "--list"])
    if arguments.load and arguments.workloads:
        raise UserError("--load reports a whole run, so it takes no workloads")
    if arguments.publish:
        publishing.split_page(arguments.publish)
    output = arguments.output or arguments.build / "bench-results"
    results = load(arguments.load) if arguments.load else measure(arguments, output)
    report(results, output)
    if arguments.publish:
        publishing.publish(results, arguments.publish)
    return 0 if results.sound() else 1


def main() -> int:
    try:
        return run(parse_arguments())
    except (UserError, OSError, subprocess.CalledProcessError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
