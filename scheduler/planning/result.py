"""What planning and evaluating return. Nothing here knows a solver."""

from dataclasses import dataclass, field
from typing import Any, Literal

from scheduler.model import Assignment, Roster
from scheduler.rostering.workloads import Workload
from scheduler.staffing.coverage import Coverage

Stop = Literal["proof", "gap", "time limit", "interrupt", "search"]


@dataclass(frozen=True)
class Progress:
    seconds: float  # since the command began
    rounds: int
    cost: float | None  # of the best roster that meets the target
    lower_bound: float | None
    periods_short: int | None  # in the latest roster tried
    is_compiling: bool = False  # the clock stands still meanwhile


@dataclass(frozen=True)
class Baseline:
    """Erlang staffing for each period, covered with shifts under the same rules."""

    cost: float
    people: int
    periods_short: int
    worst_service_level: float


@dataclass(frozen=True)
class Obstacle:
    """A rule that keeps the target out of reach."""

    key: str  # of the model or the people file, such as "max_people"; "--time-limit" if the clock did
    text: str  # a sentence that names the contract, shift or person


@dataclass(frozen=True)
class SetKey:
    """An edit to the model file."""

    table: str  # such as "shift" or "contract"
    entry: str | int | None  # the entry's name, or its index if it has none; None in a plain table
    key: str
    value: Any  # as it would be written in the file; None removes the key


@dataclass(frozen=True)
class DropEntry:
    """An edit to the people file: one of the entries in a person's cell goes."""

    person: str
    column: str
    entry: str


@dataclass(frozen=True)
class AddPeople:
    """An edit to the people file."""

    contract: str
    count: int


@dataclass(frozen=True)
class Remedy:
    """A cure in words, and as the edits that make it."""

    text: str
    edits: tuple[SetKey | DropEntry | AddPeople, ...] = ()


@dataclass(frozen=True)
class Change:
    """A difference from the published roster. A shift that is added has no `before`, one dropped no `after`."""

    before: Assignment | None
    after: Assignment | None


@dataclass(frozen=True, eq=False)
class Plan:
    status: Literal["optimal", "feasible", "short"]
    roster: Roster
    coverage: Coverage
    cost: float
    lower_bound: float | None  # proven: no roster under these rules meets the target for less
    paid_hours: float
    rounds: int
    seconds: dict[str, float]  # total, solver and evaluator; the last two add up over both cores
    stopped_by: Stop
    options: dict[str, Any] = field(default_factory=dict)  # as `plan` was called
    history: tuple[Progress, ...] = ()
    baseline: Baseline | None = None
    workloads: tuple[Workload, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()  # if short
    cures: tuple[str, ...] = ()  # if short: each is enough alone, the smallest first
    changes: tuple[Change, ...] | None = None  # if re-planned
    remedies: tuple[Remedy, ...] = ()  # one for each of the cures
    warnings: tuple[str, ...] = ()  # what the time limit left undone
    found_roster: bool = True  # false if the search was stopped before it had any, even one that falls short
    is_written: bool = False

    @property
    def gap(self) -> float | None:
        """The largest share of the cost that any other roster could save."""
        if self.lower_bound is None or self.status == "short":
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    @property
    def people(self) -> int:
        return len({assignment.person for assignment in self.roster})


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The score of a roster, or of a table of people on duty, which has no `roster` and no `cost`."""

    coverage: Coverage
    paid_hours: float
    seconds: dict[str, float]
    roster: Roster | None = None
    cost: float | None = None
    broken_rules: tuple[str, ...] = ()  # each names the row, the person and the key
    workloads: tuple[Workload, ...] = ()
