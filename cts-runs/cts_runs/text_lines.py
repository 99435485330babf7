"""Reads the files that people write: any line ending, a byte-order mark, comments and blank lines."""
import codecs
import re
from pathlib import Path

from .errors import UserError

# UTF-32's marks begin with UTF-16's, so they come first.
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
# Marks in the middle of concatenated files, zero-width spaces from web pages, and DOS's end of file.
INVISIBLE = re.compile("[\ufeff\u200b\x1a]")


def read_lines(path: Path) -> list[tuple[int, str]]:
    """Each line that says something, trimmed, with its number."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), "utf-8")
    # Case names are ASCII, so a byte of another code page can only spoil a comment or a reason.
    text = INVISIBLE.sub("", data.decode(encoding, errors="replace"))
    if "\0" in text:
        raise UserError(f"{path} is not text, or is UTF-16 without a byte-order mark: save it as UTF-8")
    lines = (line.strip() for line in re.split(r"\r*\n|\r", text))
    return [(number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("#")]
