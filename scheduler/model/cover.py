"""The place's rules: how many must be at work, and what each hour costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from scheduler.arrays import Bools, Floats, Ints

from .limits import MOST_FACTOR, MOST_PEOPLE
from .timeline import Timeline
from .units import DAY, Name, Section
from .when import Times, overlapping

NO_LIMIT = 10**9  # the most, where a cover sets none


class Cover(Section):
    min: int | None = Field(default=None, ge=0, le=MOST_PEOPLE)
    max: int | None = Field(default=None, ge=0, le=MOST_PEOPLE)
    when: Times | None = None
    skill: Name | None = None
    shift: Name | None = None
    file: str | None = None

    @property
    def whom(self) -> str:
        """Such as `senior on night`."""
        if self.shift:
            return f"{self.skill} on {self.shift}" if self.skill else f"on {self.shift}"
        return f"{self.skill} at work" if self.skill else "at work"

    @property
    def text(self) -> str:
        """Such as `at least 1 senior at work, Mon-Fri`."""
        least = f"those in {self.file}" if self.file else self.min
        limits = [f"at least {least}"] * (least is not None) + [f"at most {self.max}"] * (self.max is not None)
        return f"{' and '.join(limits)} {self.whom}" + (f", {self.when.text}" if self.when else "")


class Premium(Section):
    when: Times
    factor: float = Field(ge=1, le=MOST_FACTOR)


@dataclass(frozen=True, eq=False)
class CoverLimits:
    """A cover on the timeline: by day if it counts a shift, and otherwise by period."""

    number: int  # in the model file, from 1
    rule: Cover
    applies: Bools
    least: Ints  # 0 where it does not apply
    most: Ints  # NO_LIMIT there

    @classmethod
    def of(cls, number: int, rule: Cover, applies: Bools, least: Ints | int) -> "CoverLimits":
        most = NO_LIMIT if rule.max is None else rule.max
        return cls(number, rule, applies, np.where(applies, least, 0), np.where(applies, most, NO_LIMIT))

    @property
    def by_day(self) -> bool:
        return self.rule.shift is not None

    @property
    def label(self) -> str:
        return f"cover {self.number} ({self.rule.text})"


def premium_factors(premiums: Sequence[Premium], timeline: Timeline, cyclic: bool) -> Floats:
    """The mean factor on pay in each period, to two days past the horizon."""
    spans = [premium.when.spans(timeline, cyclic) for premium in premiums]
    step = math.gcd(timeline.period, *(edge for own in spans for span in own for edge in span))
    factors = np.ones((timeline.length + 2 * DAY) // step)
    for premium, own in zip(premiums, spans, strict=True):
        factors = np.maximum(factors, premium.factor * overlapping(own, step, len(factors)))
    return factors.reshape(-1, timeline.period // step).mean(axis=1)
