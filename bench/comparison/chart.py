"""The ratios as an SVG bar chart. Its scale is logarithmic, and a loss is a bar that points left."""
import math
from html import escape

from .drivers import DRIVERS
from .results import Results, Row
from .tables import times

WIDTH = 760
PLOT_LEFT = 190
PLOT_RIGHT = 700
PLOT_TOP = 64
BAR_HEIGHT = 12
ROW_GAP = 10
COLORS = {"retriever": "#b8621b", "avx2": "#3f7cac"}


class Scale:
    """From a power of two at or below 1 to one above every value."""

    def __init__(self, values: list[float]) -> None:
        self.lowest = math.floor(math.log2(min(1, *values)))
        self.highest = math.ceil(math.log2(max(2, *values)))

    def x(self, value: float) -> float:
        share = (math.log2(value) - self.lowest) / (self.highest - self.lowest)
        return round(PLOT_LEFT + share * (PLOT_RIGHT - PLOT_LEFT), 1)


def label(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" {attributes}>{escape(text)}</text>'


def bar(left: float, right: float, top: float, color: str) -> str:
    return f'<rect x="{left:g}" y="{top:g}" width="{right - left:.1f}" height="{BAR_HEIGHT - 1}" fill="{color}"/>'


def grid(scale: Scale, bottom: int) -> list[str]:
    shapes = []
    for power in range(scale.lowest, scale.highest + 1):
        x = scale.x(2.0 ** power)
        shapes.append(f'<path d="M{x} {PLOT_TOP - 6}V{bottom}" stroke="{"#ddd" if power else "#222"}"/>')
        shapes.append(label(x, bottom + 16, f"{2 ** power}x" if power >= 0 else f"1/{2 ** -power}",
                            'text-anchor="middle"'))
    return shapes


def legend(columns: list[str]) -> list[str]:
    shapes = [label(16, 24, "Speed relative to the fastest peer", 'font-size="15" font-weight="bold"')]
    for index, column in enumerate(columns):
        left = 16 + 100 * index
        shapes += [bar(left, left + 12, 35, COLORS[column]), label(left + 17, 45, DRIVERS[column].title)]
    return shapes


def row_shapes(row: Row, columns: list[str], scale: Scale, top: int) -> list[str]:
    shapes = [label(16, top + BAR_HEIGHT * len(columns) / 2 + 4, row.workload.name)]
    for index, column in enumerate(columns):
        y = top + BAR_HEIGHT * index
        speedup = row.speedup(column)
        left, right = sorted((scale.x(1), scale.x(speedup or 1)))
        shapes += [bar(left, right, y, COLORS[column]),
                   label(right + 5, y + BAR_HEIGHT - 3, times(speedup) or "no ratio", 'font-size="10"')]
    return shapes


def svg(results: Results) -> str | None:
    """None where the run has no ratio to show."""
    columns = [column for column in COLORS if column in results.columns]
    rows = [row for row in results.rows if row.workload.timing == "frames" or row.workload.once_in_a_process()]
    speedups = [speedup for row in rows for column in columns if (speedup := row.speedup(column))]
    if not speedups:
        return None
    scale = Scale(speedups)
    pitch = BAR_HEIGHT * len(columns) + ROW_GAP
    bottom = PLOT_TOP + pitch * len(rows)
    height = bottom + 28
    shapes = [f'<rect width="{WIDTH}" height="{height}" fill="#fff"/>', *legend(columns), *grid(scale, bottom)]
    for index, row in enumerate(rows):
        shapes += row_shapes(row, columns, scale, PLOT_TOP + pitch * index)
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
                      f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">',
                      *shapes, "</svg>\n"])
