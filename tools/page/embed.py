"""Joins the page's parts into a C++ header. Usage: embed.py HEADER HTML CSS SCRIPT..."""

import base64
import hashlib
import sys
from pathlib import Path


def header(html: str, style: str, *scripts: str) -> str:
    script = '"use strict";\n' + "\n".join(scripts)
    # The page's policy lets this one script run, and no other.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = html.replace("/*DIGEST*/", digest).replace("/*STYLE*/", style).replace("/*SCRIPT*/", script)
    before, after = page.split("/*DATA*/")
    return (f'#pragma once\nconstexpr char page_before_data[] = R"page({before})page";\n'
            f'constexpr char page_after_data[] = R"page({after})page";\n')


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(header(*(Path(name).read_text("utf-8") for name in sys.argv[2:])), "utf-8")
