"""What every rule can do: follow a person from day to day as an automaton, and find the faults in their roster."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model import Assignment

NO_SHIFT = -1  # a day off
OTHER_SHIFT = -2  # one in the previous roster that the model no longer has


class Worked(NamedTuple):
    """One shift of a person's. Times are seconds."""

    day: int
    shift: int
    start: int
    end: int
    clock: int
    paid: int
    assignment: Assignment | None = None


class Choices(NamedTuple):
    """The ways in which a person could spend one day, as arrays with the meanings of `Worked`."""

    day: int
    shift: Ints
    start: Ints
    end: Ints
    clock: Ints
    paid: Ints
    next_start: int  # no shift of a later day starts before this

    @classmethod
    def of_past(cls, day: int, worked: Worked | None) -> "Choices":
        fields = np.array(worked[1:6] if worked else (NO_SHIFT, 0, 0, 0, 0), np.int64)[:, None]
        return cls(day, fields[0], fields[1], fields[2], fields[3], fields[4], 0)

    @property
    def works(self) -> Bools:
        return self.shift != NO_SHIFT


class Fault(NamedTuple):
    blamed: Worked | None
    amount: object = None  # for the rule's `words`
    is_unmet: bool = True  # something is lacking, and not too much; a lenient rule may forgive that


@dataclass(frozen=True)
class Easing:
    """A change to one entry of the model file that loosens a rule."""

    table: str
    name: str
    change: dict[str, Any]
    obstacle: str  # what the key does, such as "keeps shifts apart"
    cure: str


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    """States are whole numbers. Rules that allow the same rosters are equal, whatever they are called."""

    key: str = field(compare=False)
    words: str = field(compare=False)  # for an audit; "{amount}" stands for what was found
    easing: Easing | None = field(default=None, compare=False)
    days: range  # those that it looks at; any before 0 are the previous roster's
    starts: tuple[int, ...] = (0,)  # the states that a person may begin in
    is_lenient: bool = False  # one who can't meet it comes as near as they can
    is_cyclic: bool = False  # it ends in the state that it began in

    is_in_tours: ClassVar[bool] = False  # whether the families of weekly tours keep it by themselves

    @abstractmethod
    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        """For a column of states and a row of choices: the next state, and whether the choice is allowed."""

    @abstractmethod
    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        """`shifts` are all of a person's in order, from the previous roster on. It makes no use of `step`."""

    @abstractmethod
    def letters(self, choices: Choices) -> Ints:
        """Choices with the same letter are alike to this rule."""

    def permits(self, day: Ints, shift: Ints) -> Bools | bool:
        """False for duties that it rules out whatever else is worked."""
        return True

    def binds(self, days: Sequence[Choices]) -> bool:
        """False if it holds whatever is chosen."""
        return True

    def lap(self, states: Ints) -> Ints:
        """States at the end of a cyclic horizon, as its first day sees them."""
        return states

    def by_days_alone(self, days: Sequence[Choices]) -> Self | None:
        """What it implies about the days worked, whichever shifts they have; None if that is nothing."""
        return None

    def within_reach(self, days: Sequence[Choices]) -> Self:
        """A lenient rule, asking for no more than these days plainly offer."""
        return self

    def weaker(self) -> Iterator[Self]:
        """Ever less of a lenient rule. After the last, it is waived."""
        return iter(())

    def after(self, previous: dict[int, Worked]) -> Self:
        """The rule from day 0 on, for someone who worked these days before."""
        if self.days.start >= 0:
            return self
        states = np.array(self.starts)[:, None]
        for day in range(self.days.start, 0):
            states = self.step(states, Choices.of_past(day, previous.get(day)))[0]
        return replace(self, days=range(self.days.stop), starts=tuple(states.ravel().tolist()))

    def text(self, fault: Fault) -> str:
        return self.words.replace("{amount}", str(fault.amount))
