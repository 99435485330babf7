"""Runs programs that others wrote on Retriever and on its peers, compares the results, and prints tables."""
import argparse
import contextlib
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import judging
import report
from catalogue import CLIENTS
from harness import ROOT, Driver, Failure, UserError, drivers

# Unless --rounds is given, a driver repeats a client only while its runs have taken less than this.
ROUNDS, REPEAT_SECONDS = 3, 4


def say(text):
    print(text, file=sys.stderr, flush=True)


@contextlib.contextmanager
def fresh_driver(name, options):
    with tempfile.TemporaryDirectory() as folder:
        yield Driver(name, Path(folder), options.manifests.get(name))


def run_everywhere(client, options):
    """The outcomes by column. A peer that fails has none."""
    run = partial(client.run, pattern=options.cases) if client.takes_pattern else client.run
    runners = {name: (name, run) for name in ("retriever", *drivers.PEERS)
               if name in options.available and (name == "retriever" or options.drivers or name in client.peers)}
    if client.without_vulkan:
        runners[judging.WITHOUT_VULKAN] = "retriever", client.without_vulkan
    outcomes, spent = {column: [] for column in runners}, Counter()
    for _ in range(options.rounds or ROUNDS):
        for column, (name, runner) in list(runners.items()):
            start = time.perf_counter()
            try:
                with fresh_driver(name, options) as driver:
                    outcomes[column].append(runner(driver))
            except (Failure, subprocess.TimeoutExpired) as failure:
                if column == "retriever":
                    raise Failure(failure) from None
                say(f"  on {column}: {failure}")
                outcomes[column].clear()
            spent[column] += time.perf_counter() - start
            if not outcomes[column] or not options.rounds and spent[column] >= REPEAT_SECONDS:
                del runners[column]
    return outcomes


def measure(name, options):
    client = CLIENTS[name]
    outcomes = run_everywhere(client, options)
    finished = {column: runs for column, runs in outcomes.items() if runs}
    peers = {column: runs[0] for column, runs in finished.items()}
    ours = peers.pop("retriever")
    if len(outcomes) > 1 and not peers:
        raise Failure("every peer failed, so there is nothing to compare with")
    reasons = judging.read_explanations(judging.EXPLANATIONS.read_text())
    for case, verdict in judging.shortfalls(ours, peers).items():
        say(f"  {verdict}, though a peer passes: {case}" + (f" ({reasons[case]})" if case in reasons else ""))
    with fresh_driver("retriever", options) as driver:
        result = judging.judge(driver, ours, peers, client.max_differing_share)
    return report.Row(name, client, client.version(), result, dict.fromkeys(outcomes) | judging.median_times(finished))


def parse_options():
    parser = argparse.ArgumentParser(prog="scripts/clients", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CLIENT", help=f"of {', '.join(CLIENTS)}; by default all")
    parser.add_argument("--rounds", type=int, help=f"runs on each driver, of which the median is given; by default "
                        f"{ROUNDS}, but no more once a driver has spent {REPEAT_SECONDS} s on the client")
    parser.add_argument("--drivers", metavar="NAME,...", help=f"the peers to run, of {', '.join(drivers.PEERS)}; by "
                        "default those that suit each client")
    parser.add_argument("--manifest", action="append", default=[], metavar="DRIVER=FILE",
                        help="takes a driver from elsewhere")
    parser.add_argument("--cases", metavar="REGEX", help="runs all of piglit's cases whose names match, and no others")
    parser.add_argument("--publish", action="store_true",
                        help="rewrites the tables of docs/clients.md, if every client passes")
    options = parser.parse_args()
    if unknown := set(options.names) - set(CLIENTS):
        parser.error(f"there is no client '{min(unknown)}'; the choices are {', '.join(CLIENTS)}")
    if options.rounds is not None and options.rounds < 1:
        parser.error("--rounds takes a positive number")
    try:
        options.cases = options.cases and re.compile(options.cases)
        options.manifests = drivers.parse_manifests(options.manifest)
        peers = drivers.parse_names(options.drivers) if options.drivers else drivers.PEERS
    except (re.error, UserError) as error:
        parser.error(str(error))
    options.available = {"retriever", *peers}
    leave_out_the_missing(options)
    is_whole = set(options.names) == set(CLIENTS) and options.available >= set(drivers.PEERS) and not options.cases
    if options.publish and not is_whole:
        parser.error("--publish needs every client, case and peer")
    return options


def leave_out_the_missing(options):
    names = options.names or list(CLIENTS)
    missing = [name for name in names if not CLIENTS[name].is_installed()]
    missing += sorted(name for name in options.available - set(options.manifests) if not drivers.installed(name, ROOT))
    if missing:
        say(f"Not installed, and so left out: {', '.join(missing)}. `scripts/setup peers clients` says what they need.")
    options.names = [name for name in names if name not in missing]
    options.available -= set(missing)


def main():
    options, rows = parse_options(), []
    for name in options.names:
        say(f"{name} ...")
        try:
            rows.append(measure(name, options))
        except Failure as failure:
            say(f"{name} failed: {failure}")
    print(report.markdown(rows), end="")
    if not rows or len(rows) < len(options.names):
        return 1
    if options.publish:
        report.publish(rows)
    return 0


if __name__ == "__main__":
    sys.exit(main())
