"""A history to the demand of a horizon."""

import math
from dataclasses import dataclass

import numpy as np

from scheduler.arrays import Bools, Floats, Ints
from scheduler.errors import InputError
from scheduler.forecasting import History, Outlook, count_range, outlook
from scheduler.model import Demand, Forecast, Settings, Timeline
from scheduler.model.demand_settings import DemandSettings
from scheduler.model.forecast import Basis, Intervals
from scheduler.model.limits import MOST_STEPS
from scheduler.model.units import DAY, duration_text
from scheduler.reading.demand.series import Series
from scheduler.reading.findings import Findings
from scheduler.reading.zones import origin_of, walls_of

from .calendar import calendar_of
from .merging import Exports
from .remarks import check_span, tell
from .table import as_table, rows_before

_WEEKS_SHOWN = 12


@dataclass(frozen=True, eq=False)
class _Steps:
    """The horizon, cut wherever a period or one of the history's slots begins."""

    length: int
    times: Ints
    day: Ints
    slot: Ints
    begins_slot: Bools


def forecast_demand(
    exports: Exports, settings: Settings, timeline: Timeline, source: str, findings: Findings, until: int = 0
) -> tuple[Demand, Forecast]:
    """The mean demand and its error, from the rows before the time `until`. `demand.scale` is yet to be applied."""
    given, origin, shape = settings.demand, origin_of(timeline), (timeline.periods, -1)
    known = rows_before(exports.series, origin + until)
    check_span(known, exports, timeline.start, findings)
    history = as_table(known, timeline.timezone)
    steps = _steps(timeline, history.interval, known.file)
    ahead = _outlook(history, given, timeline, source)
    tell(known, history, ahead, settings, findings)

    is_open = ahead.open[steps.day, steps.slot]
    if not is_open.any() and settings.operation.open is None:
        raise InputError(
            f"{known.file}: by this history the place is closed from {timeline.start} to "
            f"{timeline.date(timeline.days - 1)}; change demand.start or demand.days"
        )
    has_come = steps.times < known.instant[-1] + known.length[-1] - origin
    past = steps.day[has_come] + (timeline.start - history.first).days, steps.slot[has_come]
    per_slot = ahead.arrivals[steps.day, steps.slot]
    per_slot[has_come] = history.arrivals[past] / np.maximum(history.exposure[past], 1)
    arrivals = per_slot * is_open * steps.length / history.interval
    by_day = ahead.error if given.forecast_error is None else np.full(timeline.days, given.forecast_error)
    error = by_day[timeline.day_of_period] * ~has_come.reshape(shape).all(axis=1)
    handle_time, handle_time_error = _handle_times(ahead, steps, given, known)

    slot_error = np.hypot(error[steps.times // timeline.period], ahead.slot_error)
    intervals = _intervals(steps, is_open, has_come, arrivals * given.scale, slot_error, handle_time)
    recent = history.arrivals[-7 * _WEEKS_SHOWN :]
    first_shown = history.date(history.days - len(recent))
    basis = Basis(exports.paths, known.first_day, known.last_day, until, intervals, ahead.lessons, first_shown, recent)
    demand = Demand(arrivals.reshape(shape), handle_time.reshape(shape), is_open.reshape(shape).sum(axis=1) > 0)
    return demand, Forecast(demand.arrivals, error, ahead.hour_error, handle_time_error, basis)


def _steps(timeline: Timeline, interval: int, file: str) -> _Steps:
    step = math.gcd(timeline.period, interval)
    if timeline.length // step > MOST_STEPS:
        raise InputError(
            f"{file}: its rows and operation.period cut the horizon into steps of {duration_text(step)}, and "
            f"the limit is {MOST_STEPS:,} of them; use fewer demand.days or longer rows"
        )
    times = np.arange(0, timeline.length, step)
    days, clocks = np.divmod(walls_of(times + origin_of(timeline), timeline.timezone), DAY)
    return _Steps(step, times, days - days[0], clocks // interval, (clocks % interval == 0) | (times == 0))


def _outlook(history: History, given: DemandSettings, timeline: Timeline, source: str) -> Outlook:
    calendar = calendar_of(given, history.first, timeline.date(timeline.days), source)
    busy = set(map(history.date, np.flatnonzero(history.arrivals.any(axis=1)).tolist()))
    if not busy - calendar.ignored - calendar.holidays.keys():
        raise InputError(f"{source}: demand.ignore and demand.holidays leave no day to learn from; name fewer dates")
    return outlook(history, calendar, timeline.start, timeline.days)


def _handle_times(ahead: Outlook, steps: _Steps, given: DemandSettings, known: Series) -> tuple[Floats, float]:
    """For each step, and the error of a day's."""
    if given.handle_time and given.handle_time.mean:
        return np.full(len(steps.times), given.handle_time.mean), 0.0
    if ahead.handle_times is None:
        raise InputError(f'{known.file}: no handle time up to {known.last_day}; set demand.handle_time, as in "4 min"')
    return ahead.handle_times.mean[steps.day, steps.slot], ahead.handle_times.error


def _intervals(
    steps: _Steps, is_open: Bools, has_come: Bools, arrivals: Floats, error: Floats, handle_time: Floats
) -> Intervals:
    """The steps, added up to the history's own slots again."""
    firsts = np.flatnonzero(steps.begins_slot)
    mean, count = np.add.reduceat(arrivals, firsts), np.diff(np.r_[firsts, len(arrivals)])
    shown = is_open[firsts]
    firsts, mean, count = firsts[shown], mean[shown], count[shown]
    low, high = (np.where(has_come[firsts], mean, end) for end in count_range(mean, error[firsts]))
    return Intervals(steps.times[firsts], count * steps.length, mean, low, high, handle_time[firsts])
