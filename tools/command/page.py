"""Writes a trace as one page that needs no other file."""

import json
import sys
from pathlib import Path
from typing import Optional

from . import trace
from .checkout import Failure

PARTS = Path(__file__).resolve().parent.parent / "page"


def write(source: Path, output: Optional[Path]) -> Path:
    read = trace.read(source)
    output = output or source.with_suffix(".html")
    if output.exists() and output.samefile(source):
        raise Failure(f"the page would replace the trace {source}: name another with -o")
    for warning in read.warnings:
        print(f"retriever: {warning}", file=sys.stderr)
    data = {"name": source.name, "warnings": read.warnings, "draws": list(read.draws.values())}
    page = (PARTS / "page.html").read_text("utf-8")
    page = page.replace("/*STYLE*/", (PARTS / "page.css").read_text("utf-8"))
    scripts = ("elements.js", "table.js", "geometry.js", "layout.js", "page.js")
    page = page.replace("/*SCRIPT*/", "".join((PARTS / name).read_text("utf-8") for name in scripts))
    # Last, so that nothing in the data is taken for a marker. Without "<", it cannot end its element.
    page = page.replace("/*DATA*/", json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"))
    output.write_text(page, "utf-8")
    return output
