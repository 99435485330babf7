"""Errors that the user can mend, and the exit statuses of the commands."""
import os
import sys
from collections.abc import Callable

SUCCESS = 0
UNEXPECTED_RESULTS = 1
CANNOT_RUN = 2
INTERRUPTED = 130


class UserError(Exception):
    """Its message names the cause and is shown without a traceback."""


def warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr, flush=True)


def exit_status(main: Callable[[], int]) -> int:
    try:
        status = main()
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader has left (`| head`); Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CANNOT_RUN
    except (UserError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return CANNOT_RUN
    except KeyboardInterrupt:
        return INTERRUPTED
