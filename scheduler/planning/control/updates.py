"""What the parts of the search report."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from scheduler.arrays import Ints
from scheduler.model import Roster
from scheduler.planning.result import Baseline, Obstacle, Remedy
from scheduler.queueing import Service

if TYPE_CHECKING:
    from scheduler.rostering.program import Program


@dataclass(frozen=True, eq=False)
class Candidate:
    """A roster that obeys the work rules, and its exact service."""

    roster: Roster
    service: Service
    cost: float
    rank: tuple[float, ...]  # lower is better: how far short it falls, then the goals in their order


@dataclass(frozen=True)
class Effort:
    """All that one stream has spent so far."""

    work: float = 0.0  # roughly seconds, but counted in operations, so that every run counts the same
    rounds: int = 0
    solver: float = 0.0
    evaluator: float = 0.0

    @classmethod
    def of(cls, program: "Program") -> "Effort":
        return cls(program.work, program.solves, program.seconds)

    def __add__(self, other: "Effort") -> "Effort":
        return Effort(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))


@dataclass(frozen=True, eq=False)
class Update:
    effort: Effort
    candidate: Candidate | None = None
    bound: float | None = None  # proven; infinite if no roster can meet the target
    floors: Ints | None = None
    periods_short: int | None = None
    obstacles: tuple[Obstacle, ...] | None = None
    remedies: tuple[Remedy, ...] = ()
    diagnosed: bool = False  # no more obstacles or remedies will follow
    polished: bool = False  # the goals after cost have had their turn
    baseline: Baseline | None = None
