"""Results as Markdown. The columns are padded, so the same text reads well in a terminal."""
import re
import statistics

from .drivers import CROWD_PROCESSES, DRIVERS, HOST, LAVAPIPES, PEERS
from .results import OK, Cell, Results, Row, amdahl_estimates, ratio
from .simulation import CORE_COUNTS

Table = list[list[str]]


def figure(number: float) -> str:
    """Three significant digits, or all the whole ones."""
    return f"{number:,.{0 if number >= 99.95 else 1 if number >= 9.995 else 2}f}"


def times(factor: float | None) -> str:
    return "" if factor is None else f"{figure(factor)}x"


def escape(text: str) -> str:
    return re.sub(r"([\\`*\[\]<>&|])", r"\\\1", " ".join(text.split()))


def render(table: Table) -> str:
    """The first line is the heading. A column or a line without figures is left out."""
    lines = [table[0], *(line for line in table[1:] if any(line[1:]))]
    if len(lines) == 1:
        return ""
    columns = [column for column in zip(*lines) if any(column[1:])]
    widths = [max(3, *map(len, column)) for column in columns]
    padded = [[text.rjust(width) if index else text.ljust(width) for text in column]
              for index, (column, width) in enumerate(zip(columns, widths))]
    for index, (column, width) in enumerate(zip(padded, widths)):
        column.insert(1, "-" * (width - 1) + (":" if index else "-"))
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*padded))


def time_text(cell: Cell | None) -> str:
    if cell is None:
        return ""
    if cell.status != OK:
        return cell.status
    spread = cell.spread()
    return figure(cell.median()) + ("" if spread is None else f" ±{spread:.0%}")


def target_text(results: Results, row: Row, column: str) -> str:
    """A target is a least ratio to the peers, or a greatest time over the limit's."""
    share = results.target_share(column)
    least, most = row.workload.target * share, row.workload.limit_target / share
    if least and (speedup := row.speedup(column)):
        return f"{least:g}x {'met' if speedup >= least else 'missed'}"
    if most and (over_limit := results.over_limit(row, column)):
        return f"limit x {most:.3g} {'met' if over_limit <= most else 'missed'}"
    return ""


def time_table(results: Results, rows: list[Row]) -> Table:
    shown = ["retriever", "avx2", *PEERS]
    table = [["Workload", *(DRIVERS[column].title for column in shown), "Ratio", "Ratio, AVX2", "To lavapipe", "Target",
              "Target, AVX2", "Time over the standard's"]]
    for row in rows:
        ours = row.time("retriever")
        comparable = row.workload.timing == "frames"
        table.append([row.workload.name, *(time_text(row.cells.get(column)) for column in shown),
                      times(row.speedup("retriever")), times(row.speedup("avx2")),
                      times(ratio(row.fastest_time(LAVAPIPES), ours)),
                      target_text(results, row, "retriever"), target_text(results, row, "avx2"),
                      times(ratio(ours, results.time(row.workload.varies, "retriever"))) if comparable else ""])
    return table


def limit_text(results: Results, limit: Row) -> str:
    if limit.time(HOST) is None:
        return ""
    bounded = [f" Retriever's {row.workload.name} takes {times(factor)} that." for row in results.rows
               if row.workload.limit == limit.workload.name and (factor := results.over_limit(row, "retriever"))]
    return f"{limit.workload.name}: {time_text(limit.cells[HOST])}.{''.join(bounded)}"


def group_section(results: Results, group: str) -> list[str]:
    rows = [row for row in results.rows if row.workload.group == group]
    return [render(time_table(results, rows)), *(limit_text(results, row) for row in rows)]


def thread_table(results: Results) -> Table:
    table = [["Workload", "One thread", f"Gain on {results.cores} cores",
              *(f"Simulated, {cores} cores" for cores in CORE_COUNTS),
              "Serial share", "Predicted, 16 cores", "Predicted, 64 cores",
              f"Cost of a frame among {CROWD_PROCESSES} processes"]]
    for row in results.rows:
        ours = row.time("retriever")
        gain = ratio(row.time("one_thread"), ours)
        rounds = row.cells["one_thread"].simulated_gains if row.time("one_thread") else []
        simulated = [times(statistics.median(gains)) for gains in zip(*rounds)] or [""] * len(CORE_COUNTS)
        amdahl = ["", "", ""]
        if gain and results.cores > 1 and row.cells["retriever"].busy_milliseconds:
            share, *predicted = amdahl_estimates(row.cells["retriever"], results.cores)
            amdahl = [f"{share:.1%}", *map(times, predicted)]
        crowding = ratio(row.time("crowded"), ours and ours * CROWD_PROCESSES)
        table.append([row.workload.name, time_text(row.cells.get("one_thread")), times(gain), *simulated, *amdahl,
                      times(crowding)])
    return table


def memory_table(results: Results) -> Table:
    shown = ["retriever", *PEERS]
    table = [["Workload", *(DRIVERS[column].title for column in shown)]]
    for row in results.rows:
        peaks = [row.cells[column].peak_megabytes if column in row.cells else 0 for column in shown]
        table.append([row.workload.name, *(figure(peak) if peak else "" for peak in peaks)])
    return table


def endurance_table(results: Results) -> Table:
    table = [["Workload", "First frame", "A quarter", "Half", "Three quarters", "End"]]
    for row in results.rows:
        for column, cell in row.cells.items():
            if course := cell.resident_megabytes:
                table.append([f"{row.workload.name} on {DRIVERS[column].title}",
                              *(figure(course[(len(course) - 1) * quarter // 4]) for quarter in range(5))])
    return table


def problem_list(results: Results) -> str:
    return "\n".join(f"- {row.workload.name} on {DRIVERS[column].title if column in DRIVERS else 'the host'}: "
                     f"{cell.status} ({escape(cell.reason)})"
                     for row in results.rows for column, cell in row.cells.items() if cell.status != OK)


def condition_list(results: Results) -> str:
    devices = {column: cell.device for row in results.rows for column, cell in row.cells.items() if cell.device}
    lines = [f"Processor: {results.processor}, {results.cores} cores in use", *results.conditions,
             *(f"{DRIVERS[column].title}: {devices[column]}" for column in ("retriever", *PEERS) if column in devices)]
    return "\n".join(f"- {escape(line)}" for line in lines)


def markdown(results: Results) -> str:
    sections = {
        "Time in milliseconds": group_section(results, "basic"),
        "Whole frames, in milliseconds": group_section(results, "frames"),
        "Further stages, in milliseconds": group_section(results, "stages"),
        "Variations, in milliseconds": group_section(results, "variations"),
        "Not compared": [problem_list(results)],
        "Threads": [render(thread_table(results))],
        "Peak resident memory in MB": [render(memory_table(results))],
        "Resident memory through a long run, in MB": [render(endurance_table(results))],
        "Conditions": [condition_list(results)],
    }
    return "\n\n".join("\n\n".join([f"### {title}", *filter(None, parts)])
                       for title, parts in sections.items() if any(parts)) + "\n"
