"""Where the driver is, and the environment that selects it."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MANIFEST = ROOT / "icd.json"


class Failure(Exception):
    """Ends the command with one line."""


def version() -> str:
    found = re.search(r"\bversion: '([^']+)'", (ROOT / "meson.build").read_text())
    return found[1] if found else "unknown"


def library_of(manifest: Path) -> Path:
    try:
        library: Path = manifest.parent / json.loads(manifest.read_bytes())["ICD"]["library_path"]
    except OSError as error:
        raise Failure(f"cannot read the manifest {manifest}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError) as error:
        raise Failure(f"{manifest} is not a driver's manifest") from error
    if not library.is_file():
        raise Failure(f"{library} does not exist: build it with scripts/build")
    return library.resolve()


def selecting(manifest: Path) -> dict[str, str]:
    """Older loaders know only the second name."""
    return dict.fromkeys(("VK_DRIVER_FILES", "VK_ICD_FILENAMES"), str(manifest.absolute()))
