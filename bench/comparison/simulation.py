"""Replays the tasks that one thread has logged, as if there were more cores."""
import heapq
from dataclasses import dataclass

LINE_START = "retriever: tasks "
CORE_COUNTS = (4, 16, 64)

# The thread that starts a phase wakes each helper in turn, and at the end waits to hear from the last.
WAKE_NS = 500
JOIN_NS = 5000


@dataclass
class Phase:
    start_ns: int
    task_ns: list[int]


def parse(lines: list[str]) -> list[Phase]:
    numbers = [[int(word) for word in line.split()[2:]] for line in lines if line.startswith(LINE_START)]
    return [Phase(start, tasks) for start, *tasks in numbers]


def phase_ns(phase: Phase, cores: int) -> int:
    """Each task goes to the worker that is free first. A phase too short to share stays on one."""
    free_at = [worker * WAKE_NS for worker in range(min(cores, len(phase.task_ns)))]
    ends = [0]
    for cost in phase.task_ns:
        ends.append(free_at[0] + cost)
        heapq.heapreplace(free_at, ends[-1])
    return min(max(ends) + JOIN_NS, sum(phase.task_ns))


def gains(phases: list[Phase], start_ns: float, total_ns: float) -> list[float]:
    """The time of that span over its simulated time, for each of CORE_COUNTS. What is in no phase is serial."""
    inside = [phase for phase in phases if start_ns <= phase.start_ns < start_ns + total_ns]
    if not inside:
        return []
    serial_ns = max(total_ns - sum(sum(phase.task_ns) for phase in inside), 0)
    return [total_ns / (serial_ns + sum(phase_ns(phase, cores) for phase in inside)) for cores in CORE_COUNTS]
