"""What makes one day differ from another. Each cause is a covariance between days' logarithms, up to its size."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from scheduler.arrays import Bools, Floats, Ints

YEAR, _TWO_MONTHS = 365.25, 62


@dataclass(frozen=True, eq=False)
class Days:
    """Every day from the history's first to the horizon's last."""

    first: date
    open: Bools  # as a rule, or as a holiday
    holidays: tuple[str | None, ...]  # each one's name
    quietness: Floats  # of each of the seven days: the log of the quietest open one's arrivals over its own

    @cached_property
    def is_holiday(self) -> Bools:
        return np.array([name is not None for name in self.holidays])

    @cached_property
    def dates(self) -> np.ndarray:
        return np.datetime64(self.first) + np.arange(len(self.open))

    @cached_property
    def beside_holiday(self) -> tuple[Bools, Bools]:
        """The last ordinary open day before each holiday, and the first after it."""
        ordinary = np.flatnonzero(self.open & ~self.is_holiday)
        following = np.searchsorted(ordinary, np.flatnonzero(self.is_holiday))
        before, after = np.zeros((2, len(self.open)), bool)
        before[ordinary[following[following > 0] - 1]] = True
        after[ordinary[following[following < len(ordinary)]]] = True
        return before, after

    @cached_property
    def in_wake(self) -> Floats:
        """1 on the first ordinary open day after a holiday, and half as much on each of the next few."""
        ordinary, wake = self.open & ~self.is_holiday, np.zeros(len(self.open))
        wake[ordinary] = np.convolve(self.beside_holiday[1][ordinary], 0.5 ** np.arange(4))[: ordinary.sum()]
        return wake

    @cached_property
    def in_month(self) -> tuple[Floats, Ints]:
        """How far through its month each day is, and its place in open days from the nearer turn: -1, 0, 1 and on."""
        month = self.dates.astype("datetime64[M]")
        begin, end = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
        weekdays = (np.arange(len(self.open)) + self.first.weekday()) % 7
        week = np.isin(np.arange(7), weekdays[self.open]).tolist()
        closed = self.dates[self.is_holiday & ~self.open]
        since, left = (np.busday_count(a, b, week, closed) for a, b in [(begin, self.dates), (self.dates, end)])
        return (self.dates - begin) / (end - begin), np.where(since < left, since, -left)


@dataclass(frozen=True, eq=False)
class Cause:
    name: str
    usual_size: float  # a standard deviation, which counts for one observation
    covariance: Floats
    first_guess: Floats | float = 0.0  # its effect on each day, until the history says otherwise
    may_be_large: bool = False  # then its size starts so, or a day that recurs would be taken for a freak


def causes(days: Days, rows: Ints, seen: int) -> list[Cause]:
    """Between the days `rows`, of which the first `seen` are past."""
    apart = np.abs(rows[:, None] - rows)
    lags = np.arange(apart.max() + 1.0)
    same_weekday, years = lags % 7 == 0, (rows - rows[seen - 1]) / YEAR
    by_lag = [
        ("weekday", 0.3, same_weekday * 1.0),
        ("weekday", 0.02, same_weekday * np.exp(-lags / 90)),  # the week's pattern drifts
        ("level", 0.05, (1 + lags / 50) * np.exp(-lags / 50)),  # a trend that holds for some weeks
        ("level", 0.05, np.exp(-lags / 180)),
        ("spell", 0.025, np.exp(-lags / 3)),
        ("day", 0.04, (lags == 0) * 1.0),
    ]
    if (span := int(rows[seen - 1] - rows[0])) > YEAR:
        off_season = np.abs((lags + YEAR / 2) % YEAR - YEAR / 2)
        by_lag += [("season", 0.05, _bell(off_season, 25)), ("season", 0.02, _bell(off_season, 2.5))]
    found = [Cause(name, size, values[apart]) for name, size, values in by_lag]

    share, place = (part[rows] for part in days.in_month)
    waves = np.column_stack([wave(2 * np.pi * k * share) / k for k in (1, 2, 3) for wave in (np.sin, np.cos)])
    day_of_month = (days.dates - days.dates.astype("datetime64[M]"))[rows]
    near_turn = np.exp(-np.abs(place + 0.5) / 4)
    monthly = [
        Cause("month", 0.015, waves @ waves.T),
        Cause("month", 0.005, (day_of_month[:, None] == day_of_month) * 1.0),  # as when bills go out
        Cause("month", 0.03, np.outer(near_turn, near_turn) * np.exp(-np.abs(place[:, None] - place) / 2)),
    ]
    return [
        *found,
        Cause("trend", 0.3, np.outer(years, years)),
        *(replace(cause, may_be_large=span > _TWO_MONTHS) for cause in monthly),
        *(replace(cause, may_be_large=True) for cause in (_holidays(days, rows) if days.is_holiday.any() else [])),
    ]


def _holidays(days: Days, rows: Ints) -> list[Cause]:
    on, before, after = (where[rows] * 1.0 for where in (days.is_holiday, *days.beside_holiday))
    names = [name or f"{day}"[5:] for name, day in zip(days.holidays, days.dates, strict=True)]
    kinds = np.unique(names, return_inverse=True)[1]
    same_holiday, same_eve = (kinds[rows + ahead][:, None] == kinds[rows + ahead] for ahead in (0, 1))
    eve = before * days.is_holiday[rows + 1]
    like_a_weekend, beside = on * days.quietness[rows % 7], np.column_stack([before, after])
    # A closed day's callers come on the next, the more so the busier it would have been.
    after_closure = after * ~days.open[rows - 1] * days.is_holiday[rows - 1]
    same_day, wake = rows[:, None] == rows, days.in_wake[rows]
    return [
        Cause("holiday", 0.15, np.outer(on, on) + 4 * np.outer(like_a_weekend, like_a_weekend), like_a_weekend / 2),
        Cause("holiday", 0.1, np.outer(on, on) * (same_holiday + 0.3 * same_day)),
        Cause("beside", 0.08, beside @ beside.T + np.outer(after_closure, after_closure) + np.outer(wake, wake)),
        Cause("beside", 0.02, np.outer(eve, eve) * same_eve),  # Christmas Eve is not like the others
        Cause("day", 0.05, same_day * np.maximum(before, wake)),
    ]


def _bell(distance: Floats, width: float) -> Floats:
    return np.exp(-0.5 * (distance / width) ** 2)
