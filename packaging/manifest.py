"""Prints the manifest of an installed driver. Usage: manifest.py ICD_JSON LIBRARY_FOLDER MANIFEST_FOLDER"""

import json
import os
import sys
from pathlib import Path


def installed_manifest(template: Path, library_folder: Path, manifest_folder: Path) -> str:
    """The library is named relative to the manifest, so a prefix works wherever it is staged or moved."""
    contents = json.loads(template.read_text(encoding="utf-8"))
    library = library_folder / Path(contents["ICD"]["library_path"]).name
    # The loader takes a path without a slash for a name to search for.
    relative = os.path.relpath(library, manifest_folder)
    contents["ICD"]["library_path"] = relative if "/" in relative else "./" + relative
    # A 32-bit program's loader then passes over the driver instead of failing to open it.
    contents["ICD"]["library_arch"] = "64"
    return json.dumps(contents, indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(installed_manifest(*map(Path, sys.argv[1:])).encode())
