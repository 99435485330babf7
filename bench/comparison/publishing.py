"""Puts a run's tables into a page, between two marker lines, and its chart beside the page."""
from pathlib import Path

from . import chart, tables
from .errors import UserError
from .results import Results

START = "<!-- bench/run --publish writes from here -->\n"
END = "<!-- to here -->\n"


def split_page(page: Path) -> tuple[str, str]:
    """The text before the results and the text after them, each with its marker."""
    before, start, rest = page.read_text(encoding="utf-8").partition(START)
    _, end, after = rest.partition(END)
    if not end:
        raise UserError(f"{page} needs the lines '{START.strip()}' and '{END.strip()}'")
    return before + start, end + after


def publish(results: Results, page: Path) -> None:
    before, after = split_page(page)
    body = tables.markdown(results)
    if picture := chart.svg(results):
        chart_path = page.with_suffix(".svg")
        chart_path.write_text(picture, encoding="utf-8")
        body = f"![Speed relative to the fastest peer]({chart_path.name})\n\n{body}"
    page.write_text(f"{before}\n{body}\n{after}", encoding="utf-8")
