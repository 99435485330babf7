"""The clients' results as Markdown tables, and their place in docs/clients.md."""
import statistics
from dataclasses import dataclass

from harness import ROOT, drivers, tables
from judging import WITHOUT_VULKAN, title

PAGE = ROOT / "docs/clients.md"
START, END = "<!-- scripts/clients --publish writes from here -->\n", "<!-- to here -->\n"
# The targets are ratios to this peer: the least for each client that has one, and for their geometric mean.
TARGET_PEER, TARGET, MEAN_TARGET = "lavapipe-newest", 2.5, 4


@dataclass
class Row:
    name: str
    client: object
    version: str
    result: str
    seconds: dict  # By column. It is None for a peer that failed, and absent for one that was not run.

    def ratio(self, *peers):
        """The least time of these peers over Retriever's."""
        times = [self.seconds[peer] for peer in peers if self.seconds.get(peer)]
        return min(times) / self.seconds["retriever"] if times and self.seconds["retriever"] else None

    def time_text(self, column):
        if column not in self.seconds:
            return ""
        if self.seconds[column] is None:
            return "fails"
        return tables.figure(self.seconds[column] * (1000 if self.client.steady else 1))


def target_text(ratio, target):
    return "" if ratio is None else f"{target:g}x {'met' if ratio >= target else 'missed'}"


def time_table(rows):
    columns = ["retriever", *drivers.PEERS, WITHOUT_VULKAN]
    table = [["Client", *map(title, columns[:-1]), "Its CPU code", "Ratio", "To the newest", "Target"]]
    for row in rows:
        ratio = row.ratio(TARGET_PEER) if row.client.steady else None
        table.append([f"`{row.name}`", *map(row.time_text, columns), tables.times(row.ratio(*drivers.PEERS)),
                      tables.times(ratio), target_text(ratio, TARGET) if row.client.has_target else ""])
    ratios = [row.ratio(TARGET_PEER) for row in rows if row.client.has_target]
    if len(ratios) > 1 and all(ratios):
        mean = statistics.geometric_mean(ratios)
        table.append([f"Mean of the {len(ratios)} with a target", *[""] * (len(columns) + 1), tables.times(mean),
                      target_text(mean, MEAN_TARGET)])
    return tables.render(table)


def markdown(rows):
    results = [f"| `{row.name}` | {row.version} | {row.result} |" for row in rows]
    sections = {
        "Steady state, in milliseconds for a frame or a token": time_table([row for row in rows if row.client.steady]),
        "Whole runs, in seconds": time_table([row for row in rows if not row.client.steady]),
        "What came out": "\n".join(["| Client | Version | Result |", "|---|---|---|", *results]) if rows else "",
    }
    return "\n".join(f"### {heading}\n\n{body}\n" for heading, body in sections.items() if body)


def publish(rows, page=PAGE):
    before, rest = page.read_text().split(START)
    page.write_text(f"{before}{START}\n{markdown(rows)}\n{END}{rest.split(END)[1]}")
