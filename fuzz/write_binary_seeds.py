"""Writes a stored shader binary, without its hash, as a seed. Usage: write_binary_seeds.py HEX_FILE FOLDER"""

import sys
from pathlib import Path

HASH_BYTES = 16

if __name__ == "__main__":
    folder = Path(sys.argv[2])
    folder.mkdir(exist_ok=True)
    (folder / "stored").write_bytes(bytes.fromhex(Path(sys.argv[1]).read_text("ascii"))[:-HASH_BYTES])
