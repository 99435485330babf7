"""Writes seeds for the trace reader. Usage: write_trace_seeds.py TRACE FOLDER"""

import json
import sys
from pathlib import Path


def seeds(trace: str) -> dict[str, bytes]:
    header, *lines = trace.splitlines(keepends=True)
    found = {"whole": trace.encode(), "torn": trace[:-9].encode()}
    # The shortest trace that has each record: the header, its draw and itself.
    draw = ""
    for number, line in enumerate(lines):
        is_draw = json.loads(line)["type"] == "draw"
        draw = line if is_draw else draw
        found[f"record-{number}"] = (header + draw + ("" if is_draw else line)).encode()
    later = {**json.loads(draw), "last_stage": "geometry"}
    primitive = {"type": "primitive", "draw": later["draw"], "view": 0, "positions": [[0, 1, 0.5, 1], ["nan", 0, 0, 1]]}
    found["primitive"] = f"{header}{json.dumps(later)}\n{json.dumps(primitive)}\n".encode()
    for encoding in "utf-8-sig", "utf-16", "utf-16-be":
        found[encoding] = (header + draw).replace("\n", "\r\n").encode(encoding)
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    folder.mkdir(exist_ok=True)
    for name, contents in seeds(Path(sys.argv[1]).read_text("utf-8")).items():
        (folder / name).write_bytes(contents)
