"""Joins the shards of a run into one, and judges it as `run` would."""
import argparse
from dataclasses import replace
from pathlib import Path

from . import run_folder, summary
from .errors import UserError
from .expectations import Expectations
from .exports import export
from .run_folder import Run


def check_shards(shards: list[Run]) -> None:
    first = shards[0]
    for shard in shards:
        for aspect in ("selection", "cts_release", "used_api_version", "settings"):
            if getattr(shard.description, aspect) != getattr(first.description, aspect):
                raise UserError(f"{shard.folder} and {first.folder} are not shards of one run: they differ in {aspect}")
        if not shard.complete:
            raise UserError(f"{shard.folder} is unfinished: resume it first")
    count = first.description.shard[1]
    parts = sorted(shard.description.shard for shard in shards)
    if parts != [[number, count] for number in range(1, count + 1)]:
        given = ", ".join(f"{number}/{total}" for number, total in parts)
        raise UserError(f"each of the {count} shards is needed once, but these are {given}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shards", type=Path, nargs="+", metavar="SHARD", help="a shard's folder")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER")
    summary.add_options(parser)
    options = parser.parse_args()
    expectations = Expectations(options.expectations)
    shards = [run_folder.load_run(folder) for folder in options.shards]
    check_shards(shards)

    results = {case: result for shard in shards for case, result in shard.results.items()}
    description = replace(shards[0].description, shard=[1, 1], identity="", case_count=len(results),
                          seconds=sum(shard.description.seconds for shard in shards))
    logs = [shard.folder / run_folder.FAILURE_LOG for shard in shards]
    failure_log = b"".join(log.read_bytes() for log in logs if log.exists())
    merged = Run(options.output, description, results)
    with run_folder.claimed(merged.folder):
        run_folder.set_aside(merged.folder)
        merged.save()
        export(merged, expectations)
        if failure_log:
            (merged.folder / run_folder.FAILURE_LOG).write_bytes(failure_log)
    return summary.summarise(merged, expectations, options.top)
