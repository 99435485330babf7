"""Prints the summary of a run, finished or not."""
import argparse
from pathlib import Path

from . import summary
from .expectations import Expectations
from .run_folder import load_run


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", type=Path, help="the run's folder")
    summary.add_options(parser)
    options = parser.parse_args()
    return summary.summarise(load_run(options.run), Expectations(options.expectations), options.top)
