"""A run on disk: run.json describes it, and results.jsonl gains a line for each case as it ends."""
import fcntl
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .errors import UserError
from .results import Result

FORMAT_VERSION = 1
DESCRIPTION = "run.json"
JOURNAL = "results.jsonl"
CSV = "results.csv"
JUNIT = "junit.xml"
FAILURE_LOG = "failures.qpa"
PREVIOUS = "previous"


@dataclass
class Description:
    selectors: list[str]
    # A hash of the cases' names before sharding: shards of one run share it.
    selection: str
    # A hash of all that decides the results: only a run with the same one is resumed.
    identity: str
    shard: list[int]
    case_count: int
    cts_release: str
    device: str
    driver_api_version: str
    used_api_version: str
    settings: dict[str, str]
    rerun_command: str
    jobs: int
    seconds: float = 0


@dataclass
class Run:
    folder: Path
    description: Description
    results: dict[str, Result] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        return len(self.results) >= self.description.case_count

    def sorted_results(self) -> list[Result]:
        return [self.results[case] for case in sorted(self.results)]

    def save_description(self) -> None:
        draft = self.folder / (DESCRIPTION + ".new")
        draft.write_text(json.dumps({"version": FORMAT_VERSION, **asdict(self.description)}, indent=2) + "\n")
        draft.replace(self.folder / DESCRIPTION)

    def save(self) -> None:
        draft = self.folder / (JOURNAL + ".new")
        draft.write_text("".join(map(journal_line, self.results.values())))
        draft.replace(self.folder / JOURNAL)
        self.save_description()


def journal_line(result: Result) -> str:
    return json.dumps(vars(result)) + "\n"


def load_run(folder: Path) -> Run:
    if not (folder / DESCRIPTION).is_file():
        raise UserError(f"{folder} is not the folder of a run: it has no {DESCRIPTION}")
    try:
        fields = json.loads((folder / DESCRIPTION).read_bytes())
        version = fields.pop("version", None)
        if version != FORMAT_VERSION:
            raise UserError(f"{folder} has results of version {version}; this runner reads version {FORMAT_VERSION}")
        run = Run(folder, Description(**fields))
        # What follows the last newline is a line that a killed run left unfinished.
        for line in (folder / JOURNAL).read_bytes().split(b"\n")[:-1]:
            result = Result(**json.loads(line))
            run.results[result.case] = result
    except (ValueError, TypeError, AttributeError, FileNotFoundError) as error:
        raise UserError(f"the run in {folder} is damaged: {error}") from error
    return run


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with open(folder / ".lock", "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise UserError(f"another run is writing to {folder}: give this one its own --output") from error
        yield


def set_aside(folder: Path) -> None:
    """Keeps the folder's run, if it has one, as its subfolder `previous`."""
    if not (folder / DESCRIPTION).exists():
        return
    (folder / PREVIOUS).mkdir(exist_ok=True)
    for name in (DESCRIPTION, JOURNAL, CSV, JUNIT, FAILURE_LOG):
        (folder / PREVIOUS / name).unlink(missing_ok=True)
        if (folder / name).exists():
            (folder / name).replace(folder / PREVIOUS / name)
