"""The days that are unlike others, as the planner names them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from scheduler.arrays import Bools, Floats

from .history import History

_ENOUGH_TO_TELL = 4  # arrivals that were due; with fewer, a silent day may well have been open
_AS_IF_CLOSED = 0.05  # of the weekday's usual arrivals: some people call a closed office


@dataclass(frozen=True)
class Calendar:
    holidays: Mapping[date, str] = field(default_factory=dict)  # a name is the same in every year, or else empty
    ignored: frozenset[date] = frozenset()


def closed_holidays(history: History, calendar: Calendar, usual: Floats, days: int) -> tuple[Bools, Bools]:
    """For each of `days` from the history's first: whether it is a closed holiday, and one with none to go by.

    `usual` is what an ordinary day would have brought in place of each past one; 0 where that says nothing.
    A coming holiday goes as it last did under the same name, or else as most holidays did.
    """
    closed, unprecedented = np.zeros((2, days), bool)
    earlier: list[bool] = []
    by_name: dict[str, bool] = {}
    for day in range(days):
        if (name := calendar.holidays.get(history.date(day))) is None:
            continue
        if day < history.days and usual[day] >= _ENOUGH_TO_TELL:
            closed[day] = by_name[name] = history.arrivals[day].sum() <= _AS_IF_CLOSED * usual[day]
            earlier.append(closed[day])
        else:
            closed[day] = by_name[name] if name and name in by_name else 2 * sum(earlier) > len(earlier)
            unprecedented[day] = not earlier
    return closed, unprecedented
