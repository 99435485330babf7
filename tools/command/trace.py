"""Reads a trace into the compact form that the page holds."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .checkout import Failure

VERSION = 1
Record = dict[str, Any]


@dataclass
class Trace:
    draws: dict[int, Record] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add(self, record: Record) -> None:
        """Records and members of kinds that it does not know are ignored: a version may gain them."""
        kind = record["type"]
        if kind == "draw":
            for name in "labels", "bindings", "attributes":
                if not isinstance(record[name], list):
                    raise TypeError(name)
            self.draws[record["draw"]] = {**record, "rows": [], "order": [], "messages": []}
        elif kind == "vertex":
            draw = self.draws[record["draw"]]
            fetches = [[one["element"], one["offset"], one["bytes"], list(one["value"]), one.get("fault", "")]
                       for one in record["attributes"]]
            if len(fetches) != len(draw["attributes"]) or len(record["position"]) != 4:
                raise ValueError("the vertex does not suit its draw")
            draw["rows"].append([record["instance"], record["vertex"], record["view"], record["position"], fetches])
        elif kind == "indices":
            self.draws[record["draw"]]["order"] += record["vertices"]
        elif kind == "message":
            self.draws[record["draw"]]["messages"].append([record["severity"], record["text"], record["rule"]])
        elif kind == "cut":
            self.warnings.append(f"The trace was cut at {record['limit_bytes'] >> 20} MiB: its last draw may be "
                                 "incomplete, and later ones are missing.")


def refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not JSON")


def check_header(path: Path, line: bytes) -> None:
    try:
        header = json.loads(line)
        version = header["version"] if header["type"] == "retriever-trace" else None
    except (ValueError, KeyError, TypeError, RecursionError):
        version = None
    if version is None:
        raise Failure(f"{path} is not a trace" if line else f"{path} is empty: did the program create a device?")
    if version != VERSION:
        raise Failure(f"{path} has version {version!r} of the format, but this command reads version {VERSION}")


def read(path: Path) -> Trace:
    trace = Trace()
    decoder = json.JSONDecoder(parse_constant=refuse_constant)
    with path.open("rb") as file:
        check_header(path, file.readline(4096).removeprefix(b"\xef\xbb\xbf"))
        for number, line in enumerate(file, 2):
            try:
                if line.strip():
                    trace.add(decoder.decode(line.decode()))
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
                if line.endswith(b"\n"):
                    raise Failure(f"{path}:{number}: the record is damaged ({error!r})") from error
                trace.warnings.append("The trace ends inside a record: the program was stopped while it was written.")
    return trace
