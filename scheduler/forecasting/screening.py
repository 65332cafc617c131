"""Which of the history there is to learn from, and when the place will be open."""

from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats

from .calendar import Calendar, closed_holidays
from .causes import Days
from .history import History, by_week, ratio
from .hours import before_opening, opening_hours
from .outages import blackouts, outages, usual_rates


@dataclass(frozen=True, eq=False)
class Screened:
    history: History
    days: Days
    hours: Bools  # for each of the seven days and each slot
    exposure: Floats  # the history's, but 0 in all that is closed or set aside
    lost: Bools  # the slots set aside as outages, bursts or missing rows
    unprecedented: Bools  # for each of `days`: a holiday, with none before it to go by

    @property
    def counts(self) -> Floats:
        return np.where(self.exposure > 0, self.history.arrivals, 0)

    @property
    def is_holiday(self) -> Bools:
        return self.days.is_holiday[: self.history.days]


def screen(history: History, calendar: Calendar, length: int) -> Screened:
    """`length` is the number of days from the history's first to the horizon's last."""
    dates, past = [history.date(day) for day in range(length)], history.days
    names = tuple(map(calendar.holidays.get, dates))
    is_holiday = np.array([name is not None for name in names[:past]])[:, None]
    missing = blackouts(history)[:, None]
    heeded = history.exposure * np.array([day not in calendar.ignored for day in dates[:past]])[:, None]
    ordinary = heeded * ~missing * ~is_holiday

    hours = opening_hours(history, ordinary)
    within = np.tile(hours, (past // 7, 1)) & ~before_opening(history, ordinary)
    lost = outages(history, ordinary * within)
    ordinary = ordinary * within * ~lost
    usual = usual_rates(history.arrivals, ordinary)
    on_holidays = heeded * ~missing * is_holiday * within
    closed, unprecedented = closed_holidays(history, calendar, (usual * on_holidays).sum(axis=1), length)

    typical = by_week(usual.sum(axis=1)).mean(axis=0)
    quietness = np.log(ratio(typical[typical > 0].min(initial=np.inf), typical, 1))
    days = Days(
        history.first, np.isin(np.arange(length) % 7, np.flatnonzero(hours.any(axis=1))) & ~closed, names, quietness
    )
    exposure = ordinary + on_holidays * ~closed[:past, None]
    return Screened(history, days, hours, exposure, lost | (missing & within & (heeded > 0)), unprecedented)
