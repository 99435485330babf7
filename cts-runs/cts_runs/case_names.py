"""The names of a deqp-vk's cases. Listing three million takes minutes, so each group is listed once and cached."""
import itertools
import sqlite3
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from .deqp import Deqp
from .errors import UserError
from .patterns import group_of, is_within

CACHE_VERSION = 1
# Deep enough to tell pipeline.monolithic from its siblings, which hold half of all cases.
GROUP_DEPTH = 2
CASE_PREFIX = "TEST: "


def pack(cases: Iterable[str]) -> bytes:
    return zlib.compress("\n".join(cases).encode(), 3)


def unpack(packed: bytes) -> list[str]:
    return zlib.decompress(packed).decode().splitlines()


class CaseNames:
    def __init__(self, deqp: Deqp, cache_folder: Path) -> None:
        self._deqp = deqp
        self._path = cache_folder / f"names-v{CACHE_VERSION}.sqlite"

    def within(self, groups: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
        """The cases below the groups, a subgroup at a time. No group is deeper than GROUP_DEPTH."""
        wanted = sorted(set(groups))
        with self._database() as database:
            self._fill(database, wanted)
            for group, cases in database.execute("SELECT name, cases FROM chunks").fetchall():
                if any(is_within(group, ancestor) for ancestor in wanted):
                    yield group, unpack(cases)

    def remembered(self, name: str, find: Callable[[], list[str]]) -> list[str]:
        """A selection that takes seconds to find among all the names."""
        with self._database() as database:
            for cases, in database.execute("SELECT cases FROM selections WHERE name = ?", (name,)).fetchall():
                return unpack(cases)
            found = find()
            with database:
                database.execute("INSERT OR REPLACE INTO selections VALUES (?, ?)", (name, pack(found)))
            return found

    @contextmanager
    def _database(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path, timeout=600)) as database:
                database.execute("CREATE TABLE IF NOT EXISTS listed (name TEXT PRIMARY KEY)")
                database.execute("CREATE TABLE IF NOT EXISTS chunks (name TEXT, cases BLOB)")
                database.execute("CREATE TABLE IF NOT EXISTS selections (name TEXT PRIMARY KEY, cases BLOB)")
                yield database
        except (sqlite3.Error, zlib.error) as error:
            raise UserError(f"the name cache {self._path} cannot be used ({error}): delete it") from error

    def _fill(self, database: sqlite3.Connection, wanted: list[str]) -> None:
        listed = [name for name, in database.execute("SELECT name FROM listed")]
        missing = [group for group in wanted if not any(is_within(group, ancestor) for ancestor in listed)]
        if not missing:
            return
        print(f"Listing {missing[0]}.*{' and more' if missing[1:] else ''}, once for this deqp-vk",
              file=sys.stderr, flush=True)
        chunks = [(group, pack(cases)) for group, cases in
                  itertools.groupby(self._list(missing), lambda case: group_of(case, GROUP_DEPTH))]
        with database:
            for group in missing:
                database.execute("DELETE FROM chunks WHERE name = ? OR name GLOB ?", (group, group + ".*"))
                database.execute("INSERT OR IGNORE INTO listed VALUES (?)", (group,))
            database.executemany("INSERT INTO chunks VALUES (?, ?)", chunks)

    def _list(self, groups: list[str]) -> Iterator[str]:
        selection = "--deqp-case=" + ",".join(group + ".*" for group in groups)
        started, last_line = False, ""
        with tempfile.TemporaryDirectory() as scratch:
            command = self._deqp.command(Path(scratch, "log.qpa"), None, "--deqp-runmode=stdout-caselist", selection)
            with subprocess.Popen(command, cwd=self._deqp.folder, env=self._deqp.environment(), text=True,
                                  errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT) as process:
                try:
                    for line in process.stdout or ():
                        if line.startswith(CASE_PREFIX):
                            yield line[len(CASE_PREFIX):].rstrip()
                        elif line.strip():
                            started = started or line.startswith("dEQP Core")
                            last_line = line.strip()
                except BaseException:
                    process.kill()
                    raise
        if process.returncode != 0 or not started:
            raise UserError(f"{self._deqp.binary} did not list its cases (exit status {process.returncode}): "
                            f"{last_line or 'it printed nothing'}")
