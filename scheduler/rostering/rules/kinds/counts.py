"""A sum over some of a person's days lies between two limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from scheduler.arrays import Bools, Ints
from scheduler.model.units import HOUR

from .rule import Choices, Fault, Rule, Worked


@dataclass(frozen=True, kw_only=True)
class Count(Rule):
    """It counts shifts unless told otherwise. The state is twice the sum, plus 1 in an occasion already counted."""

    least: int = 0
    most: int | None = None
    shift: int | None = None  # only this one counts
    is_paid_time: bool = False  # in seconds
    occasions: tuple[int, ...] = ()  # by day, or -1: count the runs of equal numbers in which there is any work
    price: float = 0.0  # if set, the sum may pass `most`, at so much for each unit
    or_none: bool = False  # a sum of 0 will do as well

    def letters(self, choices: Choices) -> Ints:
        """What each choice adds."""
        counts = choices.works if self.shift is None else choices.shift == self.shift
        is_occasion = not self.occasions or self.occasions[choices.day] >= 0
        return counts * (choices.paid if self.is_paid_time else 1) * is_occasion

    def step(self, states: Ints, choices: Choices) -> tuple[Ints, Bools]:
        day, added = choices.day, self.letters(choices) * (1 - states % 2)
        total = states // 2 + added
        allowed = np.ones(total.shape, bool)
        if self.most is not None and not self.price:
            allowed &= (total <= self.most) | (added == 0)
        if day == self.days[-1]:
            allowed &= (total >= self.least) | (self.or_none & (total == 0))
        goes_on = len(self.occasions) > day + 1 and self.occasions[day] == self.occasions[day + 1]
        return 2 * np.minimum(total, max(self.least, self.most or 0)) + goes_on * ((added > 0) | states % 2), allowed

    def charge(self, states: Ints, choices: Choices) -> np.ndarray:
        return self.price * np.maximum(states // 2 + self.letters(choices) - (self.most or 0), 0)

    def binds(self, days: Sequence[Choices]) -> bool:
        return self.least > 0 or (self.most is not None and self.most < self.largest(days))

    def largest(self, days: Sequence[Choices]) -> int:
        return sum(int(self.letters(days[day]).max(initial=0)) for day in self.days)

    def by_days_alone(self, days: Sequence[Choices]) -> Self | None:
        if not self.is_paid_time:
            return None
        paid = [seconds for day in self.days for seconds in days[day].paid[days[day].works].tolist()]
        most = None if self.most is None else self.most // min(paid)
        return replace(self, is_paid_time=False, least=-(-self.least // max(paid)), most=most)

    def within_reach(self, days: Sequence[Choices]) -> Self:
        return replace(self, least=min(self.least, self.largest(days)))

    def weaker(self) -> Iterator[Self]:
        step = max(HOUR, self.least // 20) if self.is_paid_time else 1
        return (replace(self, least=least) for least in range(self.least - step, 0, -step))

    def faults(self, shifts: Sequence[Worked]) -> Iterator[Fault]:
        counted = [worked for worked in shifts if worked.day in self.days and self.shift in (None, worked.shift)]
        if self.occasions:
            counted = list({self.occasions[w.day]: w for w in counted if self.occasions[w.day] >= 0}.values())
        total = sum(worked.paid for worked in counted) if self.is_paid_time else len(counted)
        is_over = self.most is not None and total > self.most and not self.price
        if is_over or total < self.least:
            amount = f"{total / HOUR:g}" if self.is_paid_time else total
            yield Fault(counted[-1] if counted else None, amount, is_unmet=not is_over)
