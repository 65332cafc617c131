"""A history to the demand of a horizon, and what the planner should know of it."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from scheduler.errors import InputError
from scheduler.forecasting import CAUTIOUS_ERROR, History, Outlook, count_range, outlook
from scheduler.model import Demand, Forecast, Settings, Timeline
from scheduler.model.forecast import Basis, Intervals
from scheduler.model.limits import MOST_STEPS
from scheduler.model.units import DAY, duration_text
from scheduler.reading.demand.grid import warn_of_doubts
from scheduler.reading.demand.series import Series
from scheduler.reading.findings import Findings
from scheduler.reading.zones import origin_of, walls_of

from .calendar import calendar_of
from .table import as_table, rows_before

_FEWEST_DAYS = 5  # a week of an office that closes at weekends
_STALE, _TOO_OLD = 21, 366  # days from the history's end to the horizon
_WEEKS_SHOWN = 12
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Exports:
    """All the rows of a history, also those that a forecast may not see."""

    paths: tuple[Path, ...]
    series: Series

    @property
    def next_monday(self) -> date:
        return self.series.last_day + timedelta(7 - self.series.last_day.weekday())


def forecast_demand(
    exports: Exports, settings: Settings, timeline: Timeline, source: str, findings: Findings, until: int = 0
) -> tuple[Demand, Forecast]:
    """The mean demand and its error, from the rows before the time `until`. Neither is yet scaled."""
    given, origin = settings.demand, origin_of(timeline)
    known = rows_before(exports.series, origin + until)
    _check_span(known, exports, timeline.start, findings)
    history = as_table(known, timeline.timezone)
    calendar = calendar_of(given, history.first, timeline.date(timeline.days), source)
    learnt = [
        day for day in map(history.date, np.flatnonzero(history.arrivals.any(axis=1))) if day not in calendar.ignored
    ]
    if all(day in calendar.holidays for day in learnt):
        raise InputError(f"{source}: demand.ignore and demand.holidays leave no day to learn from; name fewer dates")
    ahead = outlook(history, calendar, timeline.start, timeline.days)

    step = int(np.gcd(timeline.period, history.interval))
    if timeline.length // step > MOST_STEPS:
        raise InputError(
            f"{known.file}: its rows and operation.period cut the horizon into steps of {duration_text(step)}, and "
            f"the limit is {MOST_STEPS:,} of them; use fewer demand.days or longer rows"
        )
    times = np.arange(0, timeline.length, step)
    walls = walls_of(times + origin, timeline.timezone)
    day, slot = walls // DAY - walls[0] // DAY, walls % DAY // history.interval
    is_open, arrivals = ahead.open[day, slot], ahead.arrivals[day, slot] * step / history.interval
    if not is_open.any() and settings.operation.open is None:
        raise InputError(
            f"{known.file}: by this history the place is closed from {timeline.start} to "
            f"{timeline.date(timeline.days - 1)}; change demand.start or demand.days"
        )
    if given.handle_time and given.handle_time.mean:
        handle_time, handle_time_error = np.full(len(times), given.handle_time.mean), 0.0
    elif ahead.handle_times:
        handle_time, handle_time_error = ahead.handle_times.mean[day, slot], ahead.handle_times.error
    else:
        raise InputError(f'{known.file}: no handle time before {timeline.start}; set demand.handle_time, as in "4 min"')

    # What has come is no longer in doubt.
    seen_until = int(known.instant[-1] + known.length[-1]) - origin
    has_come = times < seen_until
    place = (day[has_come] + (timeline.start - history.first).days).clip(max=history.days - 1), slot[has_come]
    arrivals[has_come] = history.arrivals[place] / np.maximum(history.exposure[place], 1) * step / history.interval
    arrivals *= is_open
    by_day = ahead.error if given.forecast_error is None else np.full(timeline.days, given.forecast_error)
    shape = (timeline.periods, -1)
    error = by_day[timeline.day_of_period] * ~has_come.reshape(shape).all(axis=1)

    firsts = np.flatnonzero(np.r_[True, walls[1:] % history.interval == 0])
    shown = is_open[firsts]
    mean = (np.add.reduceat(arrivals, firsts) * given.scale)[shown]
    starts, lengths = times[firsts][shown], np.diff(np.r_[times[firsts], timeline.length])[shown]
    low, high = count_range(mean, np.hypot(error[starts // timeline.period], ahead.slot_error))
    low, high = (np.where(starts < seen_until, mean, end) for end in (low, high))
    intervals = Intervals(starts, lengths, mean, low, high, handle_time[firsts][shown])

    recent = history.arrivals[-7 * _WEEKS_SHOWN :]
    first_shown = history.date(history.days - len(recent))
    basis = Basis(exports.paths, known.first_day, known.last_day, until, intervals, ahead.lessons, first_shown, recent)
    _tell(known, history, ahead, settings, findings)
    demand = Demand(arrivals.reshape(shape), handle_time.reshape(shape), is_open.reshape(shape).any(axis=1))
    return demand, Forecast(demand.arrivals, error, ahead.hour_error, handle_time_error, basis)


def _check_span(known: Series, exports: Exports, start: date, findings: Findings) -> None:
    whole = exports.series
    later = f"set demand.start later, or leave it out to plan from {exports.next_monday}"
    if not len(known.wall):
        raise InputError(
            f"{whole.file}: no rows before demand.start, {start}, as it begins on {whole.first_day}; {later}"
        )
    if (days := (known.last_day - known.first_day).days + 1) < _FEWEST_DAYS:
        cure = later if whole.last_day > known.last_day else "export at least one, and better eight or more"
        raise InputError(
            f"{whole.file}: only {days} day{'s' * (days > 1)} of history before {start}, and a forecast needs a week; "
            f"{cure}. To plan on these very rows, name them as demand.file"
        )
    if not known.arrivals.any():
        raise InputError(
            f"{whole.file}: no arrivals at all before {start}; check demand.arrivals_column and demand.queue"
        )
    gap = (start - known.last_day).days - 1
    stale = f"{whole.file}: the history ends on {known.last_day}, {gap:,} days before demand.start"
    cure = "add a newer export to demand.history, or correct demand.start"
    if gap > _TOO_OLD:
        raise InputError(f"{stale}, which is too long ago to forecast from; {cure}")
    if gap > _STALE:
        findings.warnings.append(f"{stale}, so the forecast is less sure and takes more staff; {cure}")


def _tell(known: Series, history: History, ahead: Outlook, settings: Settings, findings: Findings) -> None:
    lessons, file, stated = ahead.lessons, known.file, settings.demand.forecast_error
    first, errors = max(known.first_day, history.first), ahead.error[ahead.open.any(axis=1)]
    error = stated if stated is not None else float(np.median(errors if len(errors) else ahead.error))
    hours = "" if settings.operation.open else f" Open {lessons.hours}, as in recent weeks."
    findings.notes += [
        f"Forecast from the rows of {first} to {known.last_day}. A day's rate is typically off by {error:.1%}"
        f"{', as demand.forecast_error says' * (stated is not None)}.{hours}",
        *lessons.holidays,
    ]
    warn_of_doubts(known, int(known.wall[0]), int(known.wall[-1]), findings)
    if aside := lessons.set_aside:
        more = f"; and {len(aside) - _MOST_NAMED:,} earlier" * (len(aside) > _MOST_NAMED)
        findings.notes.append(f"Set aside {'; '.join(aside[:_MOST_NAMED])}{more}.")
    if ahead.is_cautious:
        taken = f", so it is taken to be at least {CAUTIOUS_ERROR:.0%}" * (stated is None)
        findings.warnings.append(
            f"{file}: under three weeks of history are too few to measure the forecast's error{taken}; "
            "export eight weeks or more"
        )
    findings.warnings += [
        f"{file}: {holiday} is a holiday, and the history has none to learn from, so it is forecast as open, with a "
        "wide error; if the place is closed then, add the date to operation.closed"
        for holiday in lessons.guessed_holidays
    ]
