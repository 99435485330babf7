"""Keeps the CTS's compiled shaders between runs.

The CTS appends to its cache file without a lock, and misreads all that follows a record that a crash cut short.
So each process has a file to itself, which is repaired before use and topped up from the others.
"""
import fcntl
import itertools
import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# A record opens with its size and the hash of its source.
HEADER = struct.Struct("=II")
SMALLEST_RECORD_BYTES = 20
# The CTS holds offsets in 32 bits.
LIMIT_BYTES = 1 << 30


def whole_records(file: BinaryIO, offset: int) -> Iterator[tuple[int, int, int]]:
    """The offset, size and hash of each record, up to the first that is incomplete."""
    end = os.fstat(file.fileno()).st_size
    while len(header := os.pread(file.fileno(), HEADER.size, offset)) == HEADER.size:
        size, source_hash = HEADER.unpack(header)
        if size < SMALLEST_RECORD_BYTES or offset + size > end:
            return
        yield offset, size, source_hash
        offset += size


class ShaderCache:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._hashes: set[int] = set()
        self._size_bytes = 0
        self._borrowed_up_to: dict[int, int] = {}

    def prepare(self) -> Path:
        """Readies the file for the next process."""
        if self._path.exists() and self._path.stat().st_size > LIMIT_BYTES:
            self._path.unlink()
        with open(self._path, "a+b") as file:
            if os.fstat(file.fileno()).st_size < self._size_bytes:
                self._hashes, self._size_bytes = set(), 0
            for offset, size, source_hash in whole_records(file, self._size_bytes):
                self._hashes.add(source_hash)
                self._size_bytes = offset + size
            file.truncate(self._size_bytes)
            for other in sorted(set(self._path.parent.glob("shaders-*.bin")) - {self._path}):
                with suppress(FileNotFoundError), open(other, "rb") as source:
                    self._borrow(source, file)
        return self._path

    def _borrow(self, source: BinaryIO, target: BinaryIO) -> None:
        inode = os.fstat(source.fileno()).st_ino
        for offset, size, source_hash in whole_records(source, self._borrowed_up_to.get(inode, 0)):
            self._borrowed_up_to[inode] = offset + size
            if source_hash not in self._hashes and self._size_bytes < LIMIT_BYTES // 2:
                self._size_bytes += target.write(os.pread(source.fileno(), size, offset))
                self._hashes.add(source_hash)


@contextmanager
def private_shader_cache(folder: Path) -> Iterator[ShaderCache]:
    """The first of the folder's files that no worker of any run is using."""
    for slot in itertools.count():
        with open(folder / f"shaders-{slot}.lock", "w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield ShaderCache(folder / f"shaders-{slot}.bin")
            return
