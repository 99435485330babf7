"""The command line."""

import argparse
import sys
from pathlib import Path

from . import checkout, info, page, run


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="retriever", description="Debug draws on the Retriever Vulkan driver.",
                                     allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"retriever {checkout.version()}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, text: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False)

    running = add("run", "run a program on the driver, and pass on its exit status")
    running.add_argument("--check", action="store_true", help="check every draw, and fail if an error is found")
    running.add_argument("--trace", type=Path, metavar="FILE", help="write what each vertex fetched")
    running.add_argument("--dump", type=Path, metavar="DIR", help="write each pass's attachments as PNG")
    running.add_argument("program", nargs=argparse.REMAINDER, metavar="-- PROGRAM", help="with its arguments")

    viewing = add("view", "turn a trace into one HTML page")
    viewing.add_argument("trace", type=Path, metavar="FILE")
    viewing.add_argument("-o", "--output", type=Path, metavar="PAGE", help="default: FILE with the suffix .html")

    describing = add("info", "show the build, the CPU path and the settings, or why the driver does not load")
    for command in running, describing:
        command.add_argument("--icd", type=Path, default=checkout.MANIFEST, metavar="FILE",
                             help="the driver's manifest (default: this checkout's)")
    return parser


def main() -> int:
    parser = make_parser()
    given = parser.parse_args()
    try:
        if given.command == "run":
            program = given.program[1:] if given.program[:1] == ["--"] else given.program
            if not program:
                parser.error("run needs a program, as in: retriever run --check -- ./game")
            return run.run(program, given.icd, given.check, given.trace, given.dump)
        if given.command == "view":
            print(page.write(given.trace, given.output))
        else:
            info.show(given.icd)
        return 0
    except (checkout.Failure, OSError) as error:
        sys.stdout.flush()
        print(f"retriever: {error}", file=sys.stderr)
        return 2
