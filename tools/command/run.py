"""Runs a program on the driver."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Optional

from . import checkout


def status_of(program: list[str], environment: dict[str, str]) -> int:
    """As a shell gives it."""
    try:
        child = subprocess.Popen(program, env=environment, close_fds=False)
    except OSError as error:
        print(f"retriever: cannot run {program[0]}: {error.strerror}", file=sys.stderr)
        return 127 if isinstance(error, FileNotFoundError) else 126
    # The terminal sends its interrupt to the program as well.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for forwarded in signal.SIGTERM, signal.SIGHUP:
        signal.signal(forwarded, lambda number, _: child.send_signal(number))
    status = child.wait()
    return status if status >= 0 else 128 - status


def run_checked(program: list[str], environment: dict[str, str]) -> int:
    """The log also catches the errors of the program's children, and of a process that hides its stderr."""
    environment["RETRIEVER_DEBUG"] = ",".join(filter(None, [environment.get("RETRIEVER_DEBUG"), "check"]))
    with tempfile.TemporaryDirectory(prefix="retriever-") as folder:
        path = Path(environment.get("RETRIEVER_CHECK_LOG") or Path(folder, "check.log")).absolute()
        environment["RETRIEVER_CHECK_LOG"] = str(path)
        with path.open("ab+") as log:
            status = status_of(program, environment)
            errors = sum(line.startswith(b"retriever: error: ") for line in log)
    if errors == 0 or status != 0:
        return status
    print(f"retriever: failing because of {errors} error{'' if errors == 1 else 's'}", file=sys.stderr)
    return 1


def run(program: list[str], manifest: Path, check: bool, trace: Optional[Path], dump: Optional[Path]) -> int:
    checkout.library_of(manifest)
    environment = {**os.environ, **checkout.selecting(manifest)}
    if trace:
        # An older trace must not pass for that of a program that makes no device.
        if not trace.is_fifo():
            trace.write_bytes(b"")
        environment["RETRIEVER_TRACE"] = str(trace.absolute())
    if dump:
        dump.mkdir(parents=True, exist_ok=True)
        environment["RETRIEVER_DUMP"] = str(dump.absolute())
    return run_checked(program, environment) if check else status_of(program, environment)
